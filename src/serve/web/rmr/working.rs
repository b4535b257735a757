//! The working of an RMR unit's lines on one day's statement.

use askama::{Template, filters::HtmlSafe};
use itertools::Itertools;
use rust_decimal::Decimal;

use crate::{
    rules::{
        caps::shown,
        rmr::{
            DayInputs,
            agreement::AgreementForm,
            energy::{Amounts, EstimatedPrice},
        },
    },
    values::{Hour, Labelled, hour_runs, padded, to_cents},
};

#[derive(Template)]
#[template(path = "rmr/working.html")]
pub struct Working<'a> {
    it: &'a DayInputs,
    standby: Vec<StandbyRun>,
    standby_total: Decimal,
    energy: Section<EnergyRow>,
    adjustment: Section<AdjustmentRow>,
}

impl HtmlSafe for Working<'_> {}

/// Neighbouring hours with the same figures.
struct StandbyRun {
    hours: String,
    availability: Decimal,
    factor: Decimal,
    hourly: Decimal,
    amount: Decimal,
}

struct Section<R> {
    rows: Vec<R>,
    total: Decimal,
    gaps: Vec<String>,
}

struct EnergyRow {
    hour: Hour,
    metered: String,
    start_fuel: Decimal,
    running_fuel: Decimal,
    estimate: Option<Decimal>,
    amount: Decimal,
}

struct AdjustmentRow {
    hour: Hour,
    metered: String,
    prices: String,
    revenue: Decimal,
    ruc: Decimal,
    amount: Decimal,
}

impl<R> Section<R> {
    fn of(amounts: Amounts, row: impl Fn(Hour, Decimal) -> Option<R>) -> Self {
        let (amounts, gaps) = amounts.map_or_else(|gaps| (Vec::new(), gaps), |amounts| (amounts, Vec::new()));
        let total = to_cents(amounts.iter().map(|(_, amount)| amount).sum());
        Self { rows: amounts.into_iter().filter_map(|(hour, amount)| row(hour, amount)).collect(), total, gaps }
    }
}

fn listed(figures: &[Option<Decimal>]) -> String {
    figures.iter().map(|it| it.map_or("–".to_owned(), |it| it.normalize().to_string())).join(", ")
}

impl<'a> Working<'a> {
    pub fn new(it: &'a DayInputs) -> Self {
        let hours = it.standby.worked().zip(it.standby.amounts());
        let runs = hours.chunk_by(|(hour, _)| (hour.availability_percent(), shown(hour.factor), shown(-hour.pay)));
        let standby = runs.into_iter().map(|((availability, factor, hourly), run)| {
            let (hours, amounts): (Vec<Hour>, Vec<Decimal>) = run.map(|(_, line)| line).unzip();
            let (hourly, amount) = (padded(hourly, 2), to_cents(amounts.into_iter().sum()));
            StandbyRun { hours: hour_runs(it.day, hours), availability, factor, hourly, amount }
        });
        let standby = standby.collect_vec();
        let estimates = it.energy.estimates(it.day).unwrap_or_default();
        let energy = Section::of(it.energy.amounts(it.day), |hour, amount| {
            let instructed = it.energy.hours.iter().find(|it| it.hour == hour);
            Some(EnergyRow {
                hour,
                metered: instructed.map_or("–".to_owned(), |it| listed(&it.metered)),
                start_fuel: instructed.map(|it| shown(it.start_fuel)).unwrap_or_default(),
                running_fuel: instructed.map(|hour| shown(it.energy.running_fuel(hour))).unwrap_or_default(),
                estimate: estimates.iter().find(|it| it.0 == hour).map(|it| it.1),
                amount,
            })
        });
        let adjustment = Section::of(it.adjustment.amounts(it.day), |hour, amount| {
            let market = it.adjustment.hours.iter().find(|it| it.hour == hour)?;
            let (metered, prices) = (listed(&market.metered), listed(&market.prices));
            let (revenue, ruc) = (padded(shown(market.revenue()), 2), to_cents(market.ruc));
            Some(AdjustmentRow { hour, metered, prices, revenue, ruc, amount })
        });
        Self { it, standby_total: to_cents(standby.iter().map(|it| it.amount).sum()), standby, energy, adjustment }
    }

    fn is_zonal(&self) -> bool {
        self.it.standby.form == AgreementForm::Zonal
    }

    fn capacity_factor(&self) -> Decimal {
        shown(self.it.standby.capacity_factor())
    }

    /// "FIP $3.00 × 100% + adder $0.50 = $3.50"
    fn fuel_price(&self) -> String {
        match &self.it.energy.price {
            EstimatedPrice::Agreed(price) => format!("the agreed estimate, ${price}"),
            EstimatedPrice::Indexed { mix, adder } => {
                let shares = mix.iter().map(|it| match it.price {
                    Some(price) => format!("{} ${price} × {}%", it.index, it.percent),
                    None => format!("{} × {}%", it.index, it.percent),
                });
                let sum = self.it.energy.fuel_price().map(|it| format!(" = ${}", padded(it, 2))).unwrap_or_default();
                format!("{} + adder ${adder}{sum}", shares.format(" + "))
            }
        }
    }

    fn heat_rate(&self) -> String {
        let [_, b, c, d] = self.it.energy.curve;
        match self.it.energy.heat_rate {
            Some(rate) => format!("the agreed estimate, {rate} MMBtu/MWh"),
            None => format!("the curve's slope, {b} + 2 × {c} × x + 3 × {d} × x², at x = 4 × the interval's MWh"),
        }
    }

    fn variable_cost_component(&self) -> Option<Decimal> {
        self.it.energy.true_up.as_ref()?.variable_cost_component().map(|it| padded(shown(it), 2))
    }
}
