//! What the cap needs to know of a Resource: its verifiable costs and its offer.

use rust_decimal::Decimal;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::values::{Adder, BadValue, HeatRate, Megawatts, Percent, VariableOm};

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
}

impl VerifiableCosts {
    pub fn check(&self) -> Result<(), BadValue> {
        within_whole(&[self.gas_percent, self.oil_percent, self.solid_percent])
    }
}

/// The fuel shares of an Energy Offer Curve: RTPERFIP and RTPERFOP.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub struct OfferMix {
    pub gas_percent: Percent,
    pub oil_percent: Percent,
}

impl OfferMix {
    pub fn check(&self) -> Result<(), BadValue> {
        within_whole(&[self.gas_percent, self.oil_percent])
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
