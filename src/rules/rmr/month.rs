//! One QSE's contracted days of a month, which are trued up together.

use itertools::Itertools;
use rust_decimal::Decimal;

use super::{
    DayInputs,
    costs::{Basis, CostCategory},
    energy::{Amounts, TrueUp},
    records::BalancingEnergy,
    standby::{Standby, StandbyCosts, StandbyHour},
};
use crate::values::{quotient_to_cents, to_cents};

/// Gives each of the `days`, which come on estimates and in order, its place in the month.
pub fn settle(days: &mut [DayInputs], basis: &Basis, balancing: Option<BalancingEnergy>) {
    let contracted_hours = days.iter().map(|it| it.standby.hours.len()).sum();
    let costs = basis.costs();
    let actual = costs.as_ref().map(|costs| StandbyCosts {
        non_capital: costs.of(CostCategory::NonCapital),
        passed_through: costs.passed_through(),
        contracted_hours,
    });
    let mut true_up = costs.map(|costs| {
        let (known, unknown): (Vec<_>, _) =
            days.iter().map(|it| total(it.energy.estimates(it.day)).map_err(|_| it.day)).partition_result();
        TrueUp {
            approved: costs.fuel(),
            balancing,
            estimates: to_cents(-known.into_iter().sum::<Decimal>()),
            mwh: days.iter().map(|it| it.energy.mwh()).sum(),
            earlier_mwh: Decimal::ZERO,
            contracted_hours,
            earlier_hours: 0,
            unknown,
        }
    });
    let mut earlier = Decimal::ZERO;
    for day in days {
        day.paid_on = basis.paid_on();
        (day.standby.actual, day.standby.earlier) = (actual, earlier);
        earlier += day.standby.exact();
        day.energy.true_up.clone_from(&true_up);
        if let Some(next) = &mut true_up {
            next.earlier_mwh += day.energy.mwh();
            next.earlier_hours += day.standby.hours.len();
        }
    }
}

fn total(amounts: Amounts) -> Result<Decimal, Vec<String>> {
    amounts.map(|hours| hours.iter().map(|(_, amount)| amount).sum())
}

/// The sums of some days' lines, signed as on a statement. One that is `None` is withheld.
#[derive(Debug, Clone)]
pub struct Figures {
    pub standby_estimate: Decimal,
    pub standby: Decimal,
    pub energy_estimate: Option<Decimal>,
    pub energy: Option<Decimal>,
    /// In $/MWh. Zero on estimates, and none for actual costs with no generation.
    pub variable_cost_component: Option<Decimal>,
    pub adjustment: Option<Decimal>,
    pub misconduct: Decimal,
    pub incentive_earned: Decimal,
    pub incentive_lost: Decimal,
    pub contracted_hours: usize,
    /// Rolling, at the last hour, in percent.
    pub availability: Decimal,
    pub mwh: Decimal,
    pub gaps: Vec<String>,
}

impl Figures {
    pub fn of(days: &[&DayInputs]) -> Self {
        let mut gaps = Vec::new();
        let mut sum = |amounts: fn(&DayInputs) -> Amounts| {
            let (known, missing): (Vec<_>, Vec<_>) = days.iter().map(|it| total(amounts(it))).partition_result();
            let whole = missing.is_empty().then(|| to_cents(known.into_iter().sum()));
            gaps.extend(missing.into_iter().flatten());
            whole
        };
        let energy_estimate = sum(|it| it.energy.estimates(it.day));
        let energy = sum(|it| it.energy.amounts(it.day));
        let adjustment = sum(|it| it.adjustment.amounts(it.day));
        let misconduct = sum(DayInputs::misconduct_amounts).unwrap_or_default();
        let standby = sum(|it| Ok(it.standby.amounts())).unwrap_or_default();

        let mwh: Decimal = days.iter().map(|it| it.energy.mwh()).sum();
        let variable_cost_component = if days.iter().all(|it| it.energy.true_up.is_none()) {
            Some(Decimal::ZERO)
        } else {
            energy_estimate.zip(energy).and_then(|(estimate, paid)| (estimate - paid).checked_div(mwh))
        };
        let on_estimates = |it: &&DayInputs| Standby { actual: None, ..it.standby.clone() }.exact();
        let hours = days.iter().flat_map(|it| it.standby.worked()).collect_vec();
        let incentive_earned: Decimal = hours.iter().map(|it| it.incentive_earned).sum();
        let most = incentive_earned + hours.iter().map(|it| it.incentive_lost).sum::<Decimal>();
        Self {
            standby_estimate: quotient_to_cents(-days.iter().map(on_estimates).sum::<Decimal>()),
            standby,
            energy_estimate,
            energy,
            variable_cost_component: variable_cost_component.map(quotient_to_cents),
            adjustment,
            misconduct,
            incentive_earned: quotient_to_cents(incentive_earned),
            incentive_lost: to_cents(quotient_to_cents(most) - quotient_to_cents(incentive_earned)),
            contracted_hours: hours.len(),
            availability: hours.last().map(StandbyHour::availability_percent).unwrap_or_default(),
            mwh: mwh.normalize(),
            gaps: gaps.into_iter().unique().collect(),
        }
    }
}
