//! What ERCOT records of an RMR unit as its Agreement runs.

use std::collections::BTreeMap;

use itertools::Itertools;
use rust_decimal::Decimal;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::{
    platform::error::{At, Error, Fault, Result},
    values::{Cost, Day, Energy, FuelPrice, Hour, Line, Megawatts, OperatingHour, QseCode, VariableOm, coded_enum},
};

/// It stands until the next.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
pub struct CapacityTest {
    pub mw: Megawatts,
}

/// The O&M behind the unit's cost caps from a day to the end of its Agreement. Protocol 5.6.1(12) revises it monthly.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
pub struct RevisedOm {
    pub startup_om: Cost,
    pub variable_om: VariableOm,
}

/// One Operating Day's. An hour that is left out counts as fully available.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
pub struct Availability {
    pub hours: Vec<AvailableHour>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
pub struct AvailableHour {
    pub hour: Hour,
    pub mw: Megawatts,
}

impl Availability {
    /// With these hours added, or replaced.
    pub fn with(&self, hours: impl IntoIterator<Item = AvailableHour>) -> Self {
        let all: BTreeMap<_, _> = self.hours.iter().copied().chain(hours).map(|it| (it.hour, it)).collect();
        Self { hours: all.into_values().collect() }
    }
}

/// One Operating Day's Misconduct Events, Protocol 6.6.6.4.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
pub struct Misconduct {
    pub events: Vec<MisconductEvent>,
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
pub struct MisconductEvent {
    /// The hour in which it began.
    pub hour: Hour,
    pub description: Line,
    #[serde(default)]
    pub excused: bool,
}

/// There is one at least, each exists on the day, and none comes twice.
pub fn check_hours(place: &str, day: Day, hours: &[Hour]) -> Result<()> {
    let all = OperatingHour::all(day).map(OperatingHour::hour).collect_vec();
    if let Some(&hour) = hours.iter().find(|hour| !all.contains(hour)) {
        OperatingHour::new(day, hour).at(place)?;
    }
    match hours.iter().duplicates().next() {
        Some(hour) => Err(Error::invalid(place, format!("hour ending {hour} is given twice"))),
        None if hours.is_empty() => Err(Error::invalid(place, "give one at least, or remove the day's record")),
        None => Ok(()),
    }
}

/// ERCOT's leave to burn fuel outside an instruction, from a day on: Protocol 3.14.1.17(2).
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
pub struct FuelApproval {
    pub through: Day,
    /// To keep the boilers warm.
    #[serde(default)]
    pub warming: bool,
    #[serde(default)]
    pub testing: bool,
}

/// A zonal owner's request to revise its estimated fuel price, 6.8.3.3(3).
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
pub struct PriceProposal {
    pub qse: QseCode,
    pub fuel_price: FuelPrice,
    pub reason: Line,
}

/// The estimate as ERCOT approved it, from its day to the end of that month.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
pub struct RevisedPrice {
    pub fuel_price: FuelPrice,
}

/// How much of a zonal unit's output in a month was Balancing Energy, 6.8.3.3(5).
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
pub struct BalancingEnergy {
    pub balancing_mwh: Energy,
    /// All that the unit produced, instructed or not.
    pub total_mwh: Energy,
}

impl BalancingEnergy {
    pub fn check(self) -> Result<()> {
        if self.total_mwh.get() <= Decimal::ZERO {
            Err(Error::invalid("total_mwh", "the month's output must be above zero"))
        } else if !(Decimal::ZERO..=self.total_mwh.get()).contains(&self.balancing_mwh.get()) {
            Err(Error::invalid("balancing_mwh", "it must be between zero and the month's whole output"))
        } else {
            Ok(())
        }
    }

    /// What is left of a month's fuel cost.
    pub fn rest_of(self, fuel: Decimal) -> Decimal {
        fuel - (fuel * self.balancing_mwh.get()).checked_div(self.total_mwh.get()).unwrap_or_default()
    }
}

coded_enum! {
    Horizon {
        Annual = "annual", "Annual";
        Monthly = "monthly", "Monthly";
        WeekAhead = "week_ahead", "Week ahead";
    }
}

impl Horizon {
    pub fn last_day(self, from: Day) -> Day {
        match self {
            Self::Annual => from.plus_years(1).minus(1),
            Self::Monthly => super::agreement::last_day(from.month()),
            Self::WeekAhead => from.plus(6),
        }
    }
}

/// ERCOT's public forecasts of use that begin on one day, zonal Protocol 6.7.8(5).
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
pub struct Forecasts {
    pub annual: Option<Forecast>,
    /// To the end of the month.
    pub monthly: Option<Forecast>,
    pub week_ahead: Option<Forecast>,
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
pub struct Forecast {
    #[schema(maximum = 8784)]
    pub hours: u16,
    pub mwh: Energy,
    #[schema(maximum = 8784)]
    pub starts: u16,
    /// The pattern of dispatch that ERCOT expects.
    pub pattern: Option<Line>,
}

impl Forecasts {
    pub fn each(&self) -> impl Iterator<Item = (Horizon, &Forecast)> {
        let all = [&self.annual, &self.monthly, &self.week_ahead];
        Horizon::ALL.iter().zip(all).filter_map(|(horizon, it)| Some((*horizon, it.as_ref()?)))
    }

    pub fn set(&mut self, horizon: Horizon, forecast: Forecast) {
        *match horizon {
            Horizon::Annual => &mut self.annual,
            Horizon::Monthly => &mut self.monthly,
            Horizon::WeekAhead => &mut self.week_ahead,
        } = Some(forecast);
    }

    pub fn check(&self, from: Day) -> Result<()> {
        for (horizon, it) in self.each() {
            let most = super::agreement::hours_in(from, horizon.last_day(from));
            let (is_long, is_negative) = (i64::from(it.hours) > most, it.mwh.get() < Decimal::ZERO);
            Fault::refuse([
                Fault::when(is_long, "hours", format!("the {horizon} forecast's period has only {most} hours")),
                Fault::when(
                    it.starts > it.hours,
                    "starts",
                    format!("the {horizon} forecast has more starts than hours"),
                ),
                Fault::when(is_negative, "mwh", format!("the {horizon} forecast cannot be below zero")),
            ])?;
        }
        let none = || Error::invalid("annual", "give an annual, a monthly or a week-ahead forecast");
        self.each().next().map(drop).ok_or_else(none)
    }
}
