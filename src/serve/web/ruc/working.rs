//! A RUC-committed day's working, with its own numbers in the formulas.

use askama::{Template, filters::HtmlSafe};
use itertools::Itertools;
use rust_decimal::Decimal;

use crate::{
    rules::{
        caps::shown,
        ruc::{Capped, HourInputs, Known, RucInputs, commitment::CommittedBy, guarantee::Figures},
        settlement::intervals::AN_HOUR,
    },
    serve::web::frame::chart::Chart,
    values::{Labelled, OperatingHour, padded, quotient_to_cents},
};

#[derive(Template)]
#[template(path = "ruc/working.html")]
pub struct Working<'a> {
    inputs: &'a RucInputs,
    figures: Figures,
    output: Chart,
    price: Chart,
}

impl HtmlSafe for Working<'_> {}

/// A line of a sum.
struct Term {
    what: String,
    working: String,
    amount: Option<Decimal>,
}

/// As exact as it is, with at least cents.
fn exact(value: Option<Decimal>) -> String {
    value.map_or("?".to_owned(), |it| padded(shown(it), 2).to_string())
}

fn cents(value: &Option<Decimal>) -> Option<Decimal> {
    value.map(quotient_to_cents)
}

fn known(value: &Known) -> String {
    exact(value.as_ref().ok().copied())
}

fn lesser(price: &Capped) -> String {
    match price.offer {
        Some(offer) => format!("min(offer {}, cap {})", exact(Some(offer)), known(&price.cap)),
        None => format!("cap {}", known(&price.cap)),
    }
}

fn energy(value: Option<Decimal>) -> String {
    value.map_or("?".to_owned(), |it| it.normalize().to_string())
}

impl<'a> Working<'a> {
    pub fn new(inputs: &'a RucInputs) -> Self {
        let span = inputs.hours.first().zip(inputs.hours.last()).map(|(first, last)| first.hour..=last.hour);
        let hours = OperatingHour::all(inputs.day)
            .map(OperatingHour::hour)
            .filter(|hour| span.iter().any(|it| it.contains(hour)));
        let intervals = hours.cartesian_product(0..AN_HOUR).collect_vec();
        let slots = intervals.iter().map(|(hour, index)| format!("{hour}.{}", index + 1)).collect_vec();
        let series = |value: fn(&HourInputs, usize) -> Option<Decimal>| {
            intervals
                .iter()
                .map(|&(hour, index)| value(inputs.hours.iter().find(|it| it.hour == hour)?, index))
                .collect_vec()
        };
        let output = vec![
            ("Output", "operational", series(|it, index| Some((*it.metered.get(index)?)? * Decimal::from(AN_HOUR)))),
            ("LSL", "validated", series(|it, _| Some(it.lsl.get()))),
        ];
        let price = vec![
            ("Settlement Point Price", "operational", series(|it, index| *it.prices.get(index)?)),
            ("Minimum-energy price", "validated", series(|it, _| it.minimum_energy.price().ok())),
            ("Energy cap", "baseline", series(|it, _| it.energy_cap.clone().ok())),
        ];
        let along = "Hour ending, and interval";
        Self {
            inputs,
            figures: inputs.figures(),
            output: Chart::stepped("Output against LSL".to_owned(), (along, "MW"), &slots, output),
            price: Chart::stepped("Price against the caps".to_owned(), (along, "$/MWh"), &slots, price),
        }
    }

    fn starts(&self) -> Vec<Term> {
        let mut terms = Vec::new();
        for hour in &self.inputs.hours {
            terms.extend(hour.start.iter().map(|it| {
                let share = it
                    .generators
                    .map(|(online, all)| format!(", for {online} of {all} generators"))
                    .unwrap_or_default();
                let working = match it.failed_cost {
                    _ if !it.counts() => format!("{}; Protocol 5.6.2", it.eligibility.label()),
                    Some(cost) => {
                        format!("It failed: its actual cost, {}, at most the offer or else the cap", exact(Some(cost)))
                    }
                    None => format!("{}{share}", lesser(&it.price)),
                };
                Term {
                    what: format!("{} start in hour {}", it.warmth.label(), hour.hour),
                    working,
                    amount: it.cost().ok(),
                }
            }));
            terms.extend(hour.transitions.iter().map(|it| {
                let [(ruc, dearer), (other, cheaper)] = &it.configurations;
                let working = format!("max(0, {} − {})", lesser(dearer), lesser(cheaper));
                Term {
                    what: format!("Change between {other} and {ruc}, hour {}", hour.hour),
                    working,
                    amount: it.cost().ok(),
                }
            }));
        }
        terms
    }

    /// Hours at one price share a line.
    fn minimum_energy(&self) -> Vec<Term> {
        let hours = self.inputs.ruc_hours().collect_vec();
        let term = |run: &[&HourInputs]| {
            let figures = run.iter().map(|it| it.figures()).collect_vec();
            let mwh = figures.iter().map(|it| it.up_to_lsl).sum();
            Some(Term {
                what: format!(
                    "Minimum energy, {}",
                    crate::values::hours_ending(self.inputs.day, run.iter().map(|it| it.hour))
                ),
                working: format!("{} × {} MWh", lesser(&run.first()?.minimum_energy), energy(mwh)),
                amount: figures.iter().map(|it| it.minimum_energy_cost).sum(),
            })
        };
        hours.chunk_by(|a, b| a.minimum_energy == b.minimum_energy).filter_map(term).collect()
    }

    fn guarantee(&self) -> Vec<Term> {
        let granted = Some(self.inputs.granted).filter(|it| !it.is_zero());
        let granted = granted.map(|it| Term {
            what: "Granted on disputes".to_owned(),
            working: "Protocol 9.14.7".to_owned(),
            amount: Some(it),
        });
        self.starts().into_iter().chain(self.minimum_energy()).chain(granted).collect()
    }

    fn outcome(&self) -> Vec<Term> {
        let it = &self.figures;
        let margins = self.inputs.ruc_hours().map(|it| it.figures().margin_above_lsl).sum();
        let revenues =
            [it.minimum_energy_revenue, it.revenue_above_lsl, it.clawback_hour_revenue].map(exact).join(" + ");
        let guarantee = exact(it.guarantee);
        let has_own_hours = self.inputs.hours.iter().any(|it| it.by == CommittedBy::QseClawback);
        let own = if has_own_hours {
            "max(0, Σ revenue − cost), in the QSE's own hours"
        } else {
            "No QSE Clawback Interval"
        };
        let terms = [
            (
                "Minimum-energy revenue",
                "Σ P × min(L, G), from the table of intervals".to_owned(),
                it.minimum_energy_revenue,
            ),
            (
                "Revenue above LSL",
                format!("max(0, Σ (P − energy cap) × max(0, G − L)) = max(0, {})", exact(margins)),
                it.revenue_above_lsl,
            ),
            ("Clawback-hour revenue", own.to_owned(), it.clawback_hour_revenue),
            ("Make-Whole Payment, 5.7.1", format!("−max(0, {guarantee} − ({revenues}))"), it.make_whole()),
            ("Clawback Charge, 5.7.2", format!("max(0, ({revenues}) − {guarantee})"), it.clawback()),
        ];
        terms.into_iter().map(|(what, working, amount)| Term { what: what.to_owned(), working, amount }).collect()
    }

    fn each(readings: &[Option<Decimal>], show: fn(Option<Decimal>) -> String) -> String {
        readings.iter().copied().map(show).join(" · ")
    }

    fn metered(hour: &HourInputs) -> String {
        Self::each(&hour.metered, energy)
    }

    fn prices(hour: &HourInputs) -> String {
        Self::each(&hour.prices, exact)
    }

    fn other_revenue(hour: &HourInputs) -> Option<Decimal> {
        hour.other_revenue.into_iter().flatten().reduce(|a, b| a + b)
    }
}
