//! What it costs to start a Resource and to hold it at LSL, Protocol 5.6.1(4) and (5).

use chrono::Datelike;
use rust_decimal::Decimal;
use serde::{Deserialize, Deserializer, Serialize, de::Error as _};
use serde_json::Value;
use utoipa::ToSchema;

use crate::{
    rules::rulebook::standard_om::Starts,
    values::{BadValue, Cost, Day, HeatRate, Hours, Megawatts, VariableOm, Volume, coded_enum},
};

coded_enum! {
    Season {
        Winter = "winter", "Winter";
        Spring = "spring", "Spring";
        Summer = "summer", "Summer";
        Fall = "fall", "Fall";
    }
}

impl Season {
    pub fn of(day: Day) -> Self {
        match day.date().month() {
            3..=5 => Self::Spring,
            6..=8 => Self::Summer,
            9..=11 => Self::Fall,
            _ => Self::Winter,
        }
    }
}

/// A start's fuel in MMBtu: in its three parts, or as their sum.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, ToSchema)]
#[serde(untagged)]
pub enum StartFuel {
    Whole(Volume),
    Parts(FuelParts),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct FuelParts {
    pub to_breaker_close: Volume,
    pub to_lsl: Volume,
    pub shutdown: Volume,
}

/// By hand, since an untagged enum would hide why a figure is refused.
impl<'de> Deserialize<'de> for StartFuel {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let read = match Value::deserialize(deserializer)? {
            parts @ Value::Object(_) => serde_json::from_value(parts).map(Self::Parts),
            whole => serde_json::from_value(whole).map(Self::Whole),
        };
        read.map_err(D::Error::custom)
    }
}

impl StartFuel {
    pub fn total(self) -> Decimal {
        match self {
            Self::Whole(whole) => whole.get(),
            Self::Parts(parts) => parts.to_breaker_close.get() + parts.to_lsl.get() + parts.shutdown.get(),
        }
        .normalize()
    }
}

impl std::fmt::Display for StartFuel {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Whole(whole) => whole.fmt(f),
            Self::Parts(it) => {
                write!(f, "{} + {} + {} = {}", it.to_breaker_close, it.to_lsl, it.shutdown, self.total())
            }
        }
    }
}

/// For the whole year, or the figures that differ in one season.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct StartupCosts {
    pub startup_fuel: Option<Starts<StartFuel>>,
    pub startup_om: Option<Starts<Cost>>,
    /// Made between breaker close and LSL.
    pub ramp_mwh: Option<Starts<Megawatts>>,
    pub minimum_energy_heat_rate: Option<HeatRate>,
    pub minimum_energy_om: Option<VariableOm>,
}

impl StartupCosts {
    /// With what it leaves out taken from `base`.
    pub fn over(self, base: Self) -> Self {
        Self {
            startup_fuel: self.startup_fuel.or(base.startup_fuel),
            startup_om: self.startup_om.or(base.startup_om),
            ramp_mwh: self.ramp_mwh.or(base.ramp_mwh),
            minimum_energy_heat_rate: self.minimum_energy_heat_rate.or(base.minimum_energy_heat_rate),
            minimum_energy_om: self.minimum_energy_om.or(base.minimum_energy_om),
        }
    }

    /// Half a cost is refused, since the other half would count as zero.
    pub fn check(&self) -> Result<(), (&'static str, BadValue)> {
        let (fuel, om) = (self.startup_fuel.is_some(), self.startup_om.is_some());
        let (rate, lsl_om) = (self.minimum_energy_heat_rate.is_some(), self.minimum_energy_om.is_some());
        let lacks = [
            (!fuel && (om || self.ramp_mwh.is_some()), "startup_fuel", "a start"),
            (fuel && !om, "startup_om", "a start"),
            (!rate && lsl_om, "minimum_energy_heat_rate", "minimum energy"),
            (rate && !lsl_om, "minimum_energy_om", "minimum energy"),
        ];
        lacks.into_iter().find(|it| it.0).map_or(Ok(()), |(_, field, what)| {
            Err((
                field,
                BadValue(format!("under Protocol 5.6.1 the cost of {what} has both fuel and O&M; give this too, or 0")),
            ))
        })
    }
}

/// What Appendix 7 of the Verifiable Cost Manual needs of a Quick Start Generation Resource.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
pub struct QuickStart {
    pub minimum_up_hours: Hours,
    pub average_run_hours: Hours,
    /// The average less the incremental heat rate at mid-range.
    pub minimum_energy_component: HeatRate,
}
