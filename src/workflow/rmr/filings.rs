//! Filing a month's actual costs, and correcting them.

use std::{collections::BTreeMap, ops::RangeInclusive};

use serde::Serialize;
use serde_json::json;
use utoipa::ToSchema;

use super::{months, opening, unit::Unit};
use crate::{
    platform::error::{Error, Fault, Result},
    rules::{
        accounts::access::Permission,
        claims::{Claim, deadlines::end_of},
        mail::Topic,
        rmr::{
            RmrFiling,
            costs::{CostCategory, CostLine, MOST_LINES, Totals},
            filing::{DueDays, DueFor, Edition},
            records::FuelApproval,
        },
    },
    storage::{
        self,
        claims::records,
        db::Page,
        market::holidays,
        rmr::{EVER, filings},
    },
    values::{Day, Labelled, Month, ResourceName},
    workflow::{
        action::{Effect, Tx},
        claims::{self, Target, assign},
        mail::mailroom,
    },
};

pub fn list(tx: &mut Tx, resource: Option<&ResourceName>, before: Option<i64>, size: u16) -> Result<Page<RmrFiling>> {
    filings::list(tx.db, (tx.actor.scope()?, resource), before, size)
}

/// Those of these months that the actor may see, and that are owed.
pub fn of_months(tx: &mut Tx, name: &ResourceName, months: RangeInclusive<Month>) -> Result<Vec<RmrFiling>> {
    let (scope, mut all) = (tx.actor.scope()?, filings::of_unit(tx.db, name, months)?);
    all.retain(|it| !it.record.void && scope.is_none_or(|own| *own == it.qse));
    Ok(all)
}

/// Fills the QSE's filing of the month, which it opens if need be. Other costs than before replace them.
pub fn file(tx: &mut Tx, name: &ResourceName, month: Month, costs: Vec<CostLine>) -> Result<(Effect, RmrFiling)> {
    let unit = Unit::load(tx, name, Permission::Submit)?;
    let qse = tx.actor.qse()?;
    let Some(&first) = unit.days_by_qse(month).first().and_then(|(_, days)| days.first()) else {
        let message = format!("{qse} has no day under an RMR Agreement for {name} in {}.", month.long());
        return Err(Error::conflict("no_agreement", message));
    };
    check(&costs, month, unit.agreement_on(first)?.0.month() == month)?;
    if tx.now.day() < first {
        return Err(Error::conflict("month_not_begun", format!("There are no actual costs before {first}.")));
    }
    let standing = months::filing_of(tx, &unit, qse, month)?;
    if let Some(same) = standing.as_ref().filter(|it| it.costs() == costs) {
        return Ok((Effect::Unchanged, same.clone()));
    }
    let by_the_rules = end_of(DueDays::of(month, &*tx.rulebook()?, &holidays::calendar(tx.db)?).true_up);
    let close = standing.as_ref().map_or(by_the_rules, |it| it.due_for(DueFor::TrueUp));
    if tx.now > close {
        let message = format!(
            "The costs of {} were due for the True-Up by {}. Only a deviation that ERCOT grants moves that.",
            month.long(),
            close.long()
        );
        return Err(Error::conflict("documents_closed", message));
    }
    let before = standing.map_or_else(|| opening::open(tx, qse, name, month), Ok)?;
    add_edition(tx, &before, costs)
}

/// Like [`file`], from the filing's own page.
pub fn refile(tx: &mut Tx, target: Target, costs: Vec<CostLine>) -> Result<(Effect, RmrFiling)> {
    let filing: RmrFiling = claims::authorise(tx, target, Permission::Submit)?;
    file(tx, &filing.resource, filing.month(), costs)
}

fn add_edition(tx: &mut Tx, before: &RmrFiling, costs: Vec<CostLine>) -> Result<(Effect, RmrFiling)> {
    let mut record = before.record.clone();
    let (effect, verb) = if record.editions.is_empty() {
        (Effect::New, tx.app.words("Filed", "Entered"))
    } else {
        (Effect::Changed, "Corrected")
    };
    if let Some(replaced) = record.editions.last_mut() {
        replaced.completed_at = before.completed_at();
    }
    let detail = json!({ "edition": record.editions.len() + 1, "costs": costs });
    record.editions.push(Edition { costs, filed_by: tx.actor.name().to_owned(), filed_at: tx.now, completed_at: None });
    (record.decided, record.void) = (false, false);
    filings::update(tx.db, before.number, &record)?;
    if before.attestation.is_some() {
        records::void_attestation(tx.db, before.key)?;
        tx.record_on(before, "attestation.voided", "The affidavit is void, because the costs changed", ())?;
    }
    let summary = format!("{verb} the costs of {}, edition {}", before.month().long(), record.editions.len());
    let filing = claims::conclude(tx, before, "rmr.costs_filed", summary, detail)?;
    let owed = filing.lacks().unwrap_or_default();
    assign::tell_validator(
        tx,
        &filing,
        Topic::Rmr,
        &format!("{} has sent edition {}.", filing.qse, record.editions.len()),
    )?;
    if filing.is_in_house() {
        return Ok((effect, filing));
    }
    let news = format!("the costs are received. They count as filed once ERCOT also has {owed}.");
    mailroom::tell_owner(tx, &filing, Topic::Rmr, &news).map(|()| (effect, filing))
}

fn check(costs: &[CostLine], month: Month, is_first_month: bool) -> Result<()> {
    if !(1..=MOST_LINES).contains(&costs.len()) {
        let why = format!("give 1 to {MOST_LINES} lines; for a month with no costs, give one of 0.00");
        return Err(Error::invalid("costs", why));
    }
    let fault = |(index, line)| Some(Fault::new(format!("costs[{index}].day"), misdated(line, month, is_first_month)?));
    let faults: Vec<_> = costs.iter().enumerate().filter_map(fault).collect();
    if faults.is_empty() { Ok(()) } else { Err(Error::Invalid(faults)) }
}

fn misdated(line: &CostLine, month: Month, is_first_month: bool) -> Option<String> {
    // Protocol 3.14.1.17(2)(b) allows for a test before the Agreement begins.
    let is_early_test = |day: Day| is_first_month && line.category == CostCategory::TestFuel && day.month() < month;
    match line.day {
        None if line.category.needs_leave() => Some(format!(
            "give the day on which “{}” was burned: {} counts only if it was approved beforehand",
            line.description,
            line.category.label().to_lowercase()
        )),
        Some(day) if day.month() != month && !is_early_test(day) => {
            Some(format!("“{}” is dated {day}, which is not in {}", line.description, month.long()))
        }
        _ => None,
    }
}

#[derive(Serialize, ToSchema)]
#[schema(as = RmrFinding)]
pub struct Finding {
    pub code: &'static str,
    pub message: String,
}

/// What a validator should know of the present costs.
pub struct Examined {
    /// The most that can be approved.
    pub eligible: Totals,
    pub left_out: Vec<CostLine>,
    pub findings: Vec<Finding>,
}

pub fn examine(tx: &mut Tx, filing: &RmrFiling) -> Result<Examined> {
    let approvals: BTreeMap<_, FuelApproval> = storage::rmr::by_day(tx.db, &filing.resource, EVER)?;
    let (counted, left_out): (Vec<_>, Vec<_>) = filing.costs().iter().partition(|it| it.counts(&approvals));
    let unapproved = left_out.iter().map(|line| Finding {
        code: "not_approved_beforehand",
        message: format!(
            "“{}”, ${}, is left out: ERCOT had not approved {} for its day, Protocol 3.14.1.17(2).",
            line.description,
            line.amount,
            line.category.label().to_lowercase()
        ),
    });
    let lacking = filing.lacks().map(|owed| Finding { code: "incomplete", message: format!("Still owed: {owed}.") });
    let late = filing.completed_at().filter(|at| *at > filing.due_for(DueFor::Final)).map(|at| Finding {
        code: "late_for_final",
        message: format!(
            "These costs were complete at {}, too late for the Final. They wait for the True-Up.",
            at.long()
        ),
    });
    Ok(Examined {
        eligible: Totals::of_lines(counted),
        findings: lacking.into_iter().chain(unapproved).chain(late).collect(),
        left_out: left_out.into_iter().cloned().collect(),
    })
}
