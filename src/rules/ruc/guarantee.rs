//! The RUC Guarantee, the Make-Whole Payment and the Clawback Charge, Protocol 5.7.1 and 5.7.2.
//!
//! With G an interval's metered MWh, L a quarter of LSL, and P the Settlement Point Price:
//!
//! ```text
//! guarantee              = Σ starts + Σ minimum-energy price × min(L, G) + grants
//! minimum-energy revenue = Σ P × min(L, G)
//! revenue above LSL      = max(0, Σ (P − energy cap) × max(0, G − L))
//! clawback-hour revenue  = max(0, Σ P × G − minimum-energy price × min(L, G) − energy cap × max(0, G − L))
//! ```

use std::collections::BTreeSet;

use itertools::Itertools;
use rust_decimal::Decimal;

use super::{HourInputs, Known, Readings, RucInputs, commitment::CommittedBy};
use crate::{
    rules::settlement::charge::{Charge, ChargeType, Withheld, spread},
    values::{hours_ending, quotient_to_cents},
};

/// Exact sums. One that lacks an input is `None`.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Figures {
    /// With a train's changes of configuration.
    pub starts: Option<Decimal>,
    pub minimum_energy_cost: Option<Decimal>,
    pub guarantee: Option<Decimal>,
    pub minimum_energy_revenue: Option<Decimal>,
    pub revenue_above_lsl: Option<Decimal>,
    pub clawback_hour_revenue: Option<Decimal>,
    /// What is lacking, each in a sentence.
    pub gaps: Vec<String>,
}

impl Figures {
    /// Of a day with no RUC-committed hour.
    pub const NOTHING: Self = {
        let zero = Some(Decimal::ZERO);
        Self {
            starts: zero,
            minimum_energy_cost: zero,
            guarantee: zero,
            minimum_energy_revenue: zero,
            revenue_above_lsl: zero,
            clawback_hour_revenue: zero,
            gaps: Vec::new(),
        }
    };

    pub fn revenue(&self) -> Option<Decimal> {
        sum([self.minimum_energy_revenue, self.revenue_above_lsl, self.clawback_hour_revenue])
    }

    /// In cents, and never above zero.
    pub fn make_whole(&self) -> Option<Decimal> {
        self.surplus().map(|it| quotient_to_cents(it.min(Decimal::ZERO)))
    }

    /// In cents, and never below zero.
    pub fn clawback(&self) -> Option<Decimal> {
        self.surplus().map(|it| quotient_to_cents(it.max(Decimal::ZERO)))
    }

    fn surplus(&self) -> Option<Decimal> {
        self.revenue()?.checked_sub(self.guarantee?)
    }
}

/// One hour's part of each sum.
pub struct HourFigures {
    pub up_to_lsl: Option<Decimal>,
    pub minimum_energy_cost: Option<Decimal>,
    pub minimum_energy_revenue: Option<Decimal>,
    /// Less the energy cap, and with any other revenue.
    pub margin_above_lsl: Option<Decimal>,
}

fn sum(parts: impl IntoIterator<Item = Option<Decimal>>) -> Option<Decimal> {
    parts.into_iter().try_fold(Decimal::ZERO, |sum, part| sum.checked_add(part?))
}

/// No energy needs no price.
fn times(energy: Option<Decimal>, price: Option<Decimal>) -> Option<Decimal> {
    energy.and_then(|energy| if energy.is_zero() { Some(energy) } else { energy.checked_mul(price?) })
}

impl HourInputs {
    pub fn figures(&self) -> HourFigures {
        let lsl = self.interval_at_lsl();
        let (low, high) =
            (self.metered.map(|it| Some(it?.min(lsl))), self.metered.map(|it| Some((it? - lsl).max(Decimal::ZERO))));
        let earned = |energy: Readings| {
            sum(energy.into_iter().zip(self.prices).map(|(energy, price)| energy?.checked_mul(price?)))
        };
        let capped = times(sum(high), self.energy_cap.clone().ok());
        let other = Some(self.other_revenue.into_iter().flatten().sum());
        HourFigures {
            up_to_lsl: sum(low),
            minimum_energy_cost: times(sum(low), self.minimum_energy.price().ok()),
            minimum_energy_revenue: earned(low),
            margin_above_lsl: sum([earned(high), capped.map(|it| -it), other]),
        }
    }

    fn start_costs(&self) -> impl Iterator<Item = Known> {
        self.start.iter().map(|it| it.cost()).chain(self.transitions.iter().map(|it| it.cost()))
    }
}

impl RucInputs {
    pub fn figures(&self) -> Figures {
        let of = |by| self.hours.iter().filter(move |it| it.by == by).map(HourInputs::figures).collect_vec();
        let (ruc, own) = (of(CommittedBy::Ruc), of(CommittedBy::QseClawback));
        let starts = sum(self.ruc_hours().flat_map(HourInputs::start_costs).map(Result::ok));
        let minimum_energy_cost = sum(ruc.iter().map(|it| it.minimum_energy_cost));
        let own_margin =
            |it: &HourFigures| [it.minimum_energy_revenue, it.margin_above_lsl, it.minimum_energy_cost.map(|it| -it)];
        let figures = Figures {
            starts,
            minimum_energy_cost,
            guarantee: sum([starts, minimum_energy_cost, Some(self.granted)]),
            minimum_energy_revenue: sum(ruc.iter().map(|it| it.minimum_energy_revenue)),
            revenue_above_lsl: sum(ruc.iter().map(|it| it.margin_above_lsl)).map(|it| it.max(Decimal::ZERO)),
            clawback_hour_revenue: sum(own.iter().flat_map(own_margin)).map(|it| it.max(Decimal::ZERO)),
            gaps: Vec::new(),
        };
        if figures.surplus().is_some() { figures } else { Figures { gaps: self.gaps(), ..figures } }
    }

    fn gaps(&self) -> Vec<String> {
        let lacking = |what: &str, readings: fn(&HourInputs) -> Readings| {
            let hours = self.hours.iter().filter(|it| readings(it).contains(&None)).map(|it| it.hour).collect_vec();
            (!hours.is_empty()).then(|| format!("{what} is missing in {}.", hours_ending(self.day, hours)))
        };
        let readings =
            [lacking("Metered generation", |it| it.metered), lacking("The Settlement Point Price", |it| it.prices)];
        let caps =
            self.hours.iter().flat_map(|it| it.start_costs().chain([it.minimum_energy.price(), it.energy_cap.clone()]));
        let caps: BTreeSet<_> = caps.filter_map(Result::err).collect();
        let gaps = caps.into_iter().chain(readings.into_iter().flatten()).collect_vec();
        if gaps.is_empty() { vec!["The figures are too large to work out; check the inputs.".to_owned()] } else { gaps }
    }

    /// The day's payment or charge, spread evenly over its RUC-committed hours.
    pub fn charges(&self) -> (Vec<Charge>, Vec<Withheld>) {
        let (figures, mut charges, mut withheld) = (self.figures(), Vec::new(), Vec::new());
        for (charge_type, total) in
            [(ChargeType::MakeWhole, figures.make_whole()), (ChargeType::Clawback, figures.clawback())]
        {
            match total {
                Some(total) if total.is_zero() => {}
                Some(total) => {
                    let hours = self.ruc_hours().zip(spread(total, self.ruc_hours().count()));
                    charges.extend(hours.map(|(it, amount)| Charge {
                        charge_type,
                        resource: it.resource.clone(),
                        hour: it.hour,
                        amount,
                    }));
                }
                None => {
                    let resources = self.ruc_hours().map(|it| &it.resource).unique().cloned();
                    withheld.extend(resources.map(|resource| Withheld {
                        charge_type,
                        resource,
                        gaps: figures.gaps.clone(),
                    }));
                }
            }
        }
        (charges, withheld)
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::{
        rules::ruc::Capped,
        values::{OperatingHour, p, seeded},
    };

    /// Each hour's price in cents and its readings in thousandths. The caps end in thirds, which no decimal holds.
    fn day(hours: &[(i64, [i64; 4], bool)], granted: i64) -> RucInputs {
        let third = |whole: i64| Ok(Decimal::from(whole) / Decimal::from(3));
        let hour = |(at, &(price, metered, is_own)): (OperatingHour, &(i64, [i64; 4], bool))| HourInputs {
            hour: at.hour(),
            resource: p("UNIT"),
            by: if is_own && at.hour() != p("1") { CommittedBy::QseClawback } else { CommittedBy::Ruc },
            lsl: p("40"),
            minimum_energy: Capped { offer: None, cap: third(146) },
            energy_cap: third(104),
            prices: [Some(Decimal::new(price, 2)); 4],
            metered: metered.map(|mwh| Some(Decimal::new(mwh, 3))),
            other_revenue: [None; 4],
            start: None,
            transitions: Vec::new(),
            fuel: Default::default(),
        };
        RucInputs {
            qse: p("QSE"),
            name: p("UNIT"),
            resources: vec![p("UNIT")],
            day: p("2026-11-01"),
            is_other: false,
            rests_on_ppa: false,
            granted: Decimal::new(granted, 2),
            hours: OperatingHour::all(p("2026-11-01")).zip(hours).map(hour).collect(),
        }
    }

    fn net(inputs: &RucInputs) -> Decimal {
        inputs.charges().0.iter().map(|it| it.amount).sum()
    }

    proptest! {
        #![proptest_config(seeded())]

        #[test]
        fn a_day_is_paid_or_charged_its_hours_add_up_and_a_grant_never_costs_the_qse(
            hours in prop::collection::vec((-3000..9000_i64, prop::array::uniform4(-500..25_000_i64), any::<bool>()), 1..=25),
            granted in 0..5_000_000_i64,
        ) {
            let (plain, with_grant) = (day(&hours, 0), day(&hours, granted));
            let (make_whole, clawback) = (plain.figures().make_whole().unwrap(), plain.figures().clawback().unwrap());
            prop_assert!(make_whole <= Decimal::ZERO && clawback >= Decimal::ZERO && (make_whole * clawback).is_zero());
            prop_assert_eq!(net(&plain), make_whole + clawback);
            prop_assert!(net(&with_grant) <= net(&plain));
        }
    }
}
