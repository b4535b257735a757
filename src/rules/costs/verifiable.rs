//! What the cap needs to know of a Resource: its verifiable costs and its offer.

use std::collections::BTreeMap;

use rust_decimal::Decimal;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::startup::{QuickStart, Season, StartFuel, StartupCosts};
use crate::{
    platform::error::{self, Fault},
    rules::rulebook::standard_om::Starts,
    values::{Adder, BadValue, Cost, HeatRate, Megawatts, Percent, VariableOm},
};

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
pub struct HeatRatePoint {
    pub mw: Megawatts,
    pub heat_rate: HeatRate,
}

/// An incremental heat rate curve: 2 to 10 points, output rising, heat rate never falling.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(try_from = "Vec<HeatRatePoint>")]
pub struct HeatRateCurve(Vec<HeatRatePoint>);

impl HeatRateCurve {
    pub const MOST_POINTS: usize = 10;

    /// The heat rate of the step that holds `output`, or of the last step.
    pub fn at(&self, output: Megawatts) -> Option<HeatRate> {
        self.0.iter().find(|point| point.mw >= output).or(self.0.last()).map(|point| point.heat_rate)
    }

    pub fn points(&self) -> &[HeatRatePoint] {
        &self.0
    }
}

impl TryFrom<Vec<HeatRatePoint>> for HeatRateCurve {
    type Error = BadValue;

    fn try_from(points: Vec<HeatRatePoint>) -> Result<Self, BadValue> {
        if !(2..=Self::MOST_POINTS).contains(&points.len()) {
            return Err(BadValue(format!("a heat rate curve has 2 to 10 points, not {}", points.len())));
        }
        for (number, [before, point]) in (2..).zip(points.array_windows()) {
            if point.mw <= before.mw {
                return Err(BadValue(format!(
                    "output must rise, but point {number} has {} MW after {} MW",
                    point.mw, before.mw
                )));
            }
            if point.heat_rate < before.heat_rate {
                let (to, from) = (point.heat_rate, before.heat_rate);
                return Err(BadValue(format!("the heat rate falls from {from} to {to} at point {number}")));
            }
        }
        Ok(Self(points))
    }
}

/// An approved set of verifiable costs (Protocol 5.6.1).
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
pub struct VerifiableCosts {
    pub heat_rate_curve: HeatRateCurve,
    pub variable_om: VariableOm,
    pub fuel_adder: Option<Adder>,
    pub gas_percent: Percent,
    pub oil_percent: Percent,
    pub solid_percent: Percent,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub startup_fuel: Option<Starts<StartFuel>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub startup_om: Option<Starts<Cost>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub ramp_mwh: Option<Starts<Megawatts>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub minimum_energy_heat_rate: Option<HeatRate>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub minimum_energy_om: Option<VariableOm>,
    /// The extra O&M of power augmentation, Appendix 9 of the Verifiable Cost Manual.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub augmentation_om: Option<VariableOm>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub quick_start: Option<QuickStart>,
    /// The figures for starting and for LSL that differ in a season.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub seasons: BTreeMap<Season, StartupCosts>,
}

impl VerifiableCosts {
    /// With no cost of starting or of LSL. The shares are of gas, oil and solid fuel.
    pub fn above_lsl(
        heat_rate_curve: HeatRateCurve,
        variable_om: VariableOm,
        fuel_adder: Option<Adder>,
        [gas_percent, oil_percent, solid_percent]: [Percent; 3],
    ) -> Self {
        Self {
            heat_rate_curve,
            variable_om,
            fuel_adder,
            gas_percent,
            oil_percent,
            solid_percent,
            startup_fuel: None,
            startup_om: None,
            ramp_mwh: None,
            minimum_energy_heat_rate: None,
            minimum_energy_om: None,
            augmentation_om: None,
            quick_start: None,
            seasons: BTreeMap::new(),
        }
    }

    pub fn with(self, all_year: StartupCosts) -> Self {
        let StartupCosts { startup_fuel, startup_om, ramp_mwh, minimum_energy_heat_rate, minimum_energy_om } = all_year;
        Self { startup_fuel, startup_om, ramp_mwh, minimum_energy_heat_rate, minimum_energy_om, ..self }
    }

    pub fn all_year(&self) -> StartupCosts {
        let Self { startup_fuel, startup_om, ramp_mwh, minimum_energy_heat_rate, minimum_energy_om, .. } = *self;
        StartupCosts { startup_fuel, startup_om, ramp_mwh, minimum_energy_heat_rate, minimum_energy_om }
    }

    pub fn in_season(&self, season: Season) -> StartupCosts {
        self.seasons.get(&season).copied().unwrap_or_default().over(self.all_year())
    }

    /// Whether it has nothing but the costs above LSL.
    pub fn is_above_lsl_only(&self) -> bool {
        self.all_year() == StartupCosts::default() && self.seasons.is_empty() && self.augmentation_om.is_none()
    }

    /// Its own costs above LSL, and the rest of `other`'s.
    pub fn keeping_the_rest_of(self, other: &Self) -> Self {
        let Self { heat_rate_curve, variable_om, fuel_adder, gas_percent, oil_percent, solid_percent, .. } = self;
        Self { heat_rate_curve, variable_om, fuel_adder, gas_percent, oil_percent, solid_percent, ..other.clone() }
    }

    pub fn check(&self) -> error::Result<()> {
        let shares = within_whole(&[self.gas_percent, self.oil_percent, self.solid_percent]).err();
        let of_year = self.all_year().check().err();
        // A season inherits the year's fault, which is named once.
        let of_seasons = self.seasons.keys().map(|&season| {
            let (field, bad) = self.in_season(season).check().err().filter(|it| Some(it) != of_year.as_ref())?;
            Some(Fault::new(format_args!("seasons.{season}.{field}"), bad))
        });
        let quick_start = Fault::when(
            self.quick_start.is_some() && self.startup_fuel.is_none(),
            "startup_fuel",
            "a quick start's cap needs its cold start's fuel and O&M, under Appendix 7 of the Verifiable Cost Manual",
        );
        let whole = [
            shares.map(|bad| Fault::new("gas_percent", bad)),
            of_year.as_ref().map(|(field, bad)| Fault::new(field, bad)),
        ];
        Fault::refuse(whole.into_iter().chain(of_seasons).chain([quick_start]))
    }
}

/// The fuel shares of an Energy Offer Curve: RTPERFIP and RTPERFOP.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
pub struct OfferMix {
    pub gas_percent: Percent,
    pub oil_percent: Percent,
}

impl OfferMix {
    /// `None` if neither share is given. One that is left out is zero.
    pub fn of(gas: Option<Percent>, oil: Option<Percent>) -> Option<Self> {
        gas.or(oil).map(|_| Self { gas_percent: gas.unwrap_or_default(), oil_percent: oil.unwrap_or_default() })
    }

    pub fn check(&self) -> Result<(), BadValue> {
        within_whole(&[self.gas_percent, self.oil_percent])
    }
}

/// The height at `x` of the line through `points`, which is flat past its ends.
pub fn interpolate(points: impl Iterator<Item = (Decimal, Decimal)> + Clone, x: Decimal) -> Option<Decimal> {
    match (points.clone().take_while(|point| point.0 <= x).last(), { points }.find(|point| point.0 > x)) {
        (Some((x0, y0)), Some((x1, y1))) => Some(y0 + (y1 - y0) * (x - x0) / (x1 - x0)),
        (before, after) => before.or(after).map(|point| point.1),
    }
}

fn within_whole(shares: &[Percent]) -> Result<(), BadValue> {
    let total: Decimal = shares.iter().map(|share| share.get()).sum();
    if total > Decimal::ONE_HUNDRED {
        return Err(BadValue(format!("the fuel shares add up to {}%, which is more than 100%", total.normalize())));
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::values::p;

    #[test]
    fn a_curve_may_be_flat_but_may_not_fall_or_double_back() {
        let curve = |points: &[(&str, &str)]| {
            let points = points.iter().map(|(mw, rate)| HeatRatePoint { mw: p(mw), heat_rate: p(rate) });
            HeatRateCurve::try_from(points.collect::<Vec<_>>())
        };
        assert!(curve(&[("10", "9"), ("20", "9")]).is_ok());
        assert!(curve(&[("10", "9")]).is_err());
        assert!(curve(&[("10", "9"), ("10", "10")]).is_err());
        assert_eq!(curve(&[("10", "9"), ("20", "8.9")]).unwrap_err().0, "the heat rate falls from 9 to 8.9 at point 2");
    }
}
