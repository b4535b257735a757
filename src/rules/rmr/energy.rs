//! The Payment for Energy, Protocol 6.6.6.2 and zonal 6.8.3.3.

use itertools::Itertools;
use rust_decimal::Decimal;
use serde::{Deserialize, Serialize};

use super::{
    agreement::{Coefficient, slope},
    records::BalancingEnergy,
};
use crate::{
    rules::settlement::{charge::round_together, intervals::AN_HOUR},
    values::{
        Adder, Day, FuelPrice, HeatRate, Hour, OperatingHour, Percent, hours_ending, quotient_to_cents, to_cents,
    },
};

/// An amount for each hour, or else what is missing, in sentences.
pub type Amounts = Result<Vec<(Hour, Decimal)>, Vec<String>>;

/// One Operating Day's inputs.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct EnergyInputs {
    pub price: EstimatedPrice,
    pub curve: [Coefficient; 4],
    /// A zonal Agreement's, in the curve's place.
    pub heat_rate: Option<HeatRate>,
    pub hours: Vec<InstructedHour>,
    pub true_up: Option<TrueUp>,
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub enum EstimatedPrice {
    Indexed {
        mix: Vec<FuelShare>,
        adder: Adder,
    },
    /// In a zonal Agreement, or revised since.
    Agreed(FuelPrice),
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct FuelShare {
    /// "FIP"
    pub index: String,
    pub percent: Percent,
    pub price: Option<FuelPrice>,
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct InstructedHour {
    pub hour: Hour,
    /// In MWh.
    pub metered: [Option<Decimal>; AN_HOUR],
    /// Its equal share of the fuel of its block's start, in MMBtu.
    pub start_fuel: Decimal,
}

/// What a day needs to know of its month, to take its share of the actual cost.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct TrueUp {
    pub approved: Decimal,
    pub balancing: Option<BalancingEnergy>,
    /// The sum of the days' estimates, above zero.
    pub estimates: Decimal,
    pub mwh: Decimal,
    pub earlier_mwh: Decimal,
    pub contracted_hours: usize,
    pub earlier_hours: usize,
    /// The days that have no estimate.
    pub unknown: Vec<Day>,
}

impl TrueUp {
    /// What the month pays.
    pub fn cost(&self) -> Decimal {
        quotient_to_cents(self.balancing.map_or(self.approved, |it| it.rest_of(self.approved)))
    }

    /// Exact, in $/MWh. A month with no generation has none.
    pub fn variable_cost_component(&self) -> Option<Decimal> {
        (self.cost() - self.estimates).checked_div(self.mwh).filter(|_| self.unknown.is_empty())
    }
}

impl InstructedHour {
    /// An interval in which the unit drew power made nothing.
    fn made(&self) -> impl Iterator<Item = Decimal> {
        self.metered.iter().flatten().map(|mwh| (*mwh).max(Decimal::ZERO))
    }

    pub fn mwh(&self) -> Decimal {
        self.made().sum()
    }
}

impl EnergyInputs {
    pub fn mwh(&self) -> Decimal {
        self.hours.iter().map(InstructedHour::mwh).sum()
    }

    /// With the adder, in $/MMBtu.
    pub fn fuel_price(&self) -> Option<Decimal> {
        match &self.price {
            EstimatedPrice::Agreed(price) => Some(price.get()),
            EstimatedPrice::Indexed { mix, adder } => {
                mix.iter().try_fold(adder.get(), |sum, it| Some(sum + it.percent.of(it.price?.get())))
            }
        }
    }

    /// Σ heat rate × G, in MMBtu.
    pub fn running_fuel(&self, hour: &InstructedHour) -> Decimal {
        let heat_rate =
            |mwh| self.heat_rate.map_or_else(|| slope(self.curve, mwh * Decimal::from(AN_HOUR)), HeatRate::get);
        hour.made().map(|mwh| heat_rate(mwh) * mwh).sum()
    }

    fn gaps(&self, day: Day) -> Vec<String> {
        let unread = self.hours.iter().filter(|it| it.metered.contains(&None)).map(|it| it.hour).collect_vec();
        let mut gaps = Vec::from_iter(unmetered(day, unread));
        if let EstimatedPrice::Indexed { mix, .. } = &self.price
            && !self.hours.is_empty()
        {
            let unpriced = mix.iter().filter(|it| it.price.is_none());
            gaps.extend(unpriced.map(|it| format!("There is no {} for {day} or an earlier day.", it.index)));
        }
        gaps
    }

    /// As on an Initial statement.
    pub fn estimates(&self, day: Day) -> Amounts {
        let gaps = self.gaps(day);
        if !gaps.is_empty() {
            return Err(gaps);
        }
        // Only a day with no instructed hour gets here without a price.
        let price = self.fuel_price().unwrap_or_default();
        let exact = self.hours.iter().map(|it| -price * (it.start_fuel + self.running_fuel(it)));
        Ok(self.hours.iter().map(|it| it.hour).zip(round_together(exact)).collect())
    }

    /// As on a statement.
    pub fn amounts(&self, day: Day) -> Amounts {
        let Some(month) = &self.true_up else { return self.estimates(day) };
        // Nothing is owed however it would be spread, so no reading is needed.
        if month.cost().is_zero() && (!month.unknown.is_empty() || month.mwh.is_zero()) {
            return Ok(self.hours.iter().map(|it| (it.hour, to_cents(Decimal::ZERO))).collect());
        }
        let estimates = self.estimates(day)?;
        if !month.unknown.is_empty() && (!self.hours.is_empty() || month.mwh.is_zero()) {
            let days = month.unknown.iter().join(", ");
            return Err(vec![format!("The true-up needs the whole month's estimates, and there is none for {days}.")]);
        }
        if month.mwh.is_zero() {
            let hours = OperatingHour::all(day).map(OperatingHour::hour).collect_vec();
            let each = hours.iter().map(|_| Decimal::ONE);
            let shares = shares(-month.cost(), month.contracted_hours.into(), month.earlier_hours.into(), each);
            return Ok(hours.iter().copied().zip(shares).collect());
        }
        let each = self.hours.iter().map(InstructedHour::mwh);
        let shares = shares(month.estimates - month.cost(), month.mwh, month.earlier_mwh, each);
        Ok(estimates
            .into_iter()
            .zip(shares)
            .map(|((hour, estimate), share)| (hour, to_cents(estimate + share)))
            .collect())
    }
}

pub(super) fn unmetered(day: Day, hours: Vec<Hour>) -> Option<String> {
    (!hours.is_empty()).then(|| format!("A meter reading is missing in {} of {day}.", hours_ending(day, hours)))
}

/// Parts of an `amount` by weight. Each is a step in the rounded running total, so that all the days add up to it.
fn shares(amount: Decimal, whole: Decimal, earlier: Decimal, weights: impl Iterator<Item = Decimal>) -> Vec<Decimal> {
    let up_to = |weight: Decimal| quotient_to_cents(amount * weight.checked_div(whole).unwrap_or_default());
    let step = |so_far: &mut Decimal, weight| {
        let before = up_to(*so_far);
        *so_far += weight;
        Some(to_cents(up_to(*so_far) - before))
    };
    weights.scan(earlier, step).collect()
}
