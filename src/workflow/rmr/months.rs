//! An RMR unit's month: for its statements, and on today's inputs.

use itertools::Itertools;

use super::{inputs, unit::Unit};
use crate::{
    platform::error::{Error, Result},
    rules::{
        claims::{Claim, deadlines::end_of},
        rmr::{
            DayInputs, RmrFiling,
            costs::Basis,
            filing::{DueDays, DueFor},
            month::{self, Figures},
            records::BalancingEnergy,
        },
        settlement::runs::Run,
    },
    storage::{
        market::{facts, holidays},
        rmr::filings,
    },
    values::{Day, Instant, Month, QseCode},
    workflow::action::Tx,
};

/// One QSE's contracted days of a month. A unit that changes hands has two.
pub struct Part {
    pub qse: QseCode,
    pub filing: Option<RmrFiling>,
    pub basis: Basis,
    pub final_due: Instant,
    pub true_up_due: Instant,
    pub days: Vec<DayInputs>,
}

impl Part {
    /// Whether the QSE has yet to file in full.
    pub fn is_owed(&self) -> bool {
        self.filing.as_ref().is_none_or(|it| !it.is_complete())
    }
}

/// Of what the actor may see, on today's inputs.
pub struct UnitMonth {
    pub month: Month,
    pub parts: Vec<Part>,
    pub figures: Figures,
}

impl UnitMonth {
    /// In order.
    pub fn days(&self) -> Vec<&DayInputs> {
        in_order(&self.parts)
    }
}

fn in_order(parts: &[Part]) -> Vec<&DayInputs> {
    parts.iter().flat_map(|it| &it.days).sorted_by_key(|it| it.day).collect()
}

pub(super) fn filing_of(tx: &mut Tx, unit: &Unit, qse: &QseCode, month: Month) -> Result<Option<RmrFiling>> {
    Ok(filings::of_unit(tx.db, &unit.name, month..=month)?.into_iter().find(|it| it.qse == *qse))
}

fn settled(
    tx: &mut Tx,
    unit: &Unit,
    (qse, days): (&QseCode, &[Day]),
    basis: &Basis,
    wanted: impl Fn(Day) -> bool,
) -> Result<Vec<DayInputs>> {
    let zonal = days.iter().find(|day| unit.agreements.on(**day).is_some_and(|(_, it)| it.is_zonal()));
    let balancing = zonal.map(|day| facts::on::<BalancingEnergy>(tx.db, &unit.name, day.month().first_day()));
    let balancing = balancing.transpose()?.flatten();
    let mut inputs = inputs::estimated(tx, unit, (qse, days), wanted)?;
    month::settle(&mut inputs, basis, balancing);
    Ok(inputs)
}

/// For the statements of one Operating Day: every unit that is under an Agreement then.
pub fn inputs_of_day(tx: &mut Tx, day: Day, run: Run) -> Result<Vec<DayInputs>> {
    let mut all = Vec::new();
    for unit in Unit::every(tx)? {
        let Some((qse, mut days)) = unit.days_by_qse(day.month()).into_iter().find(|(_, days)| days.contains(&day))
        else {
            continue;
        };
        let unfiled = if matches!(run, Run::Initial | Run::Final) { Basis::Estimates } else { Basis::Unfiled };
        let basis = filing_of(tx, &unit, &qse, day.month())?.map_or(unfiled, |it| it.basis(run));
        if basis == Basis::Estimates {
            // An estimate owes nothing to the days after it.
            days.retain(|it| *it <= day);
        }
        all.extend(settled(tx, &unit, (&qse, &days), &basis, |it| it == day)?.into_iter().find(|it| it.day == day));
    }
    Ok(all)
}

pub fn today(tx: &mut Tx, unit: &Unit, month: Month) -> Result<UnitMonth> {
    let rules = DueDays::of(month, &*tx.rulebook()?, &holidays::calendar(tx.db)?);
    let mut parts = Vec::new();
    for (qse, days) in unit.days_by_qse(month) {
        let filing = filing_of(tx, unit, &qse, month)?;
        let due = |statement, day| filing.as_ref().map_or(end_of(day), |it| it.due_for(statement));
        let (final_due, true_up_due) = (due(DueFor::Final, rules.r#final), due(DueFor::TrueUp, rules.true_up));
        let unfiled = if tx.now > true_up_due { Basis::Unfiled } else { Basis::Estimates };
        let basis = filing.as_ref().map_or(unfiled, |it| it.basis_at(tx.now));
        let days = settled(tx, unit, (&qse, &days), &basis, |_| true)?;
        parts.push(Part { qse, filing, basis, final_due, true_up_due, days });
    }
    if parts.is_empty() {
        return Err(Error::NotFound("month under an RMR Agreement"));
    }
    let figures = Figures::of(&in_order(&parts));
    Ok(UnitMonth { month, parts, figures })
}
