//! Up to twelve months of an RMR unit side by side. Here a payment is above zero, as the budget is.

use itertools::Itertools;
use rust_decimal::Decimal;

use crate::{
    platform::error::Result,
    rules::{
        rmr::{
            RmrFiling,
            agreement::Budget,
            costs::{CostCategory, PaidOn, Totals},
        },
        settlement::runs::Run,
    },
    serve::web::frame::chart::Chart,
    values::{Month, to_cents},
    workflow::{
        action::Tx,
        rmr::{
            months::{self, UnitMonth},
            unit::Unit,
        },
    },
};

const MONTHS: usize = 12;
const NON_FUEL: [CostCategory; 3] = [CostCategory::NonCapital, CostCategory::Capital, CostCategory::FirmFuel];

pub struct Year {
    /// Those that have begun, and the one that is shown.
    pub rows: Vec<Row>,
    pub chart: Chart,
}

pub struct Row {
    pub month: Month,
    pub paid_on: Vec<PaidOn>,
    pub fuel_budget: Option<Decimal>,
    pub energy_estimate: Option<Decimal>,
    /// Once it is no longer the estimate.
    pub energy: Option<Decimal>,
    pub non_fuel_budget: Option<Decimal>,
    pub standby_estimate: Decimal,
    /// These three once the costs are no longer estimates.
    pub non_fuel: Option<Decimal>,
    pub incentive_earned: Option<Decimal>,
    pub incentive_lost: Option<Decimal>,
    pub availability: Decimal,
    pub target: Decimal,
}

pub fn paid(on_statement: Decimal) -> Decimal {
    to_cents(-on_statement)
}

impl Row {
    fn of(unit: &Unit, it: &UnitMonth) -> Self {
        let (days, figures) = (it.days(), &it.figures);
        let dates = days.iter().map(|it| it.day).collect_vec();
        let costs = it.parts.iter().filter_map(|part| part.basis.costs()).collect_vec();
        let actual = |figure: Decimal| (!costs.is_empty()).then_some(figure);
        Self {
            month: it.month,
            paid_on: it.parts.iter().map(|part| part.basis.paid_on()).unique().collect(),
            fuel_budget: unit.agreements.budget(&dates, &[CostCategory::Fuel]),
            energy_estimate: figures.energy_estimate.map(paid),
            energy: figures.energy.map(paid).and_then(actual),
            non_fuel_budget: unit.agreements.budget(&dates, &NON_FUEL),
            standby_estimate: paid(figures.standby_estimate),
            non_fuel: actual(to_cents(costs.iter().map(|it| it.sum() - it.fuel()).sum())),
            incentive_earned: actual(figures.incentive_earned),
            incentive_lost: actual(figures.incentive_lost),
            availability: figures.availability,
            target: days.last().map(|it| it.standby.target.get()).unwrap_or_default(),
        }
    }
}

impl Year {
    /// The twelve of `months` that end with the present one, or failing that those that hold the one `shown`.
    pub fn of(tx: &mut Tx, unit: &Unit, months: &[Month], shown: &UnitMonth) -> Result<Self> {
        let present = tx.now.day().month();
        let begun = months.iter().copied().filter(|it| *it <= present || *it == shown.month).collect_vec();
        let year = begun.rchunks(MONTHS).find(|year| year.contains(&shown.month)).unwrap_or_default();
        let (mut rows, mut points) = (Vec::new(), Vec::new());
        for &month in year {
            let other = (month != shown.month).then(|| months::today(tx, unit, month)).transpose()?;
            let it = other.as_ref().unwrap_or(shown);
            rows.push(Row::of(unit, it));
            points.extend(it.days().into_iter().filter(|it| it.day <= tx.now.day()).map(|it| {
                let rolling = it.standby.worked().last().map(|hour| hour.availability_percent());
                (it.day.date().format("%b %-d").to_string(), rolling, Some(it.standby.target.get()))
            }));
        }
        let (days, rolling, target): (Vec<_>, _, _) = points.into_iter().multiunzip();
        let series = vec![("Rolling availability", "operational", rolling), ("Target", "validated", target)];
        let title = format!("Rolling availability of {} at each contracted day's end", unit.name);
        Ok(Self { rows, chart: Chart::stepped(title, ("Contracted day", "%"), &days, series) })
    }
}

/// One category of an Agreement's budget.
pub struct Spending {
    pub category: CostCategory,
    pub budget: Option<Decimal>,
    pub approved: Decimal,
}

impl Spending {
    pub fn is_over(&self) -> bool {
        self.budget.is_some_and(|budget| self.approved > budget)
    }

    /// By what the `filings` are paid on.
    pub fn of(budget: Budget, filings: &[RmrFiling]) -> Vec<Self> {
        let costs = filings.iter().filter_map(|it| it.basis(Run::TrueUp).costs()).collect_vec();
        let line = |category| {
            let of = |it: &Totals| if category == CostCategory::Fuel { it.fuel() } else { it.of(category) };
            let approved = to_cents(costs.iter().map(of).sum());
            Self { category, budget: budget.of(category).map(|it| to_cents(it.get())), approved }
        };
        [CostCategory::Fuel].into_iter().chain(NON_FUEL).map(line).collect()
    }
}
