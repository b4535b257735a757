//! Who committed a Resource for each hour of a day, and its starts.

use itertools::Itertools;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::{
    platform::error::{At, Error, Fault, Result},
    rules::rulebook::standard_om::Warmth,
    values::{Cost, Day, Hour, Megawatts, OperatingHour, coded_enum},
};

coded_enum! {
    CommittedBy {
        Ruc = "ruc", "RUC";
        Rmr = "rmr", "RMR instruction";
        Qse = "qse", "The QSE, before any instruction";
        QseClawback = "qse-clawback", "The QSE, after the RUC instruction";
    }
}

/// One Resource's, for one Operating Day.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
pub struct Commitments {
    pub hours: Vec<CommittedHour>,
    #[serde(default)]
    pub starts: Vec<Start>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
pub struct CommittedHour {
    pub hour: Hour,
    pub by: CommittedBy,
    /// From the Current Operating Plan. Left out, the registered LSL.
    pub lsl: Option<Megawatts>,
    /// Of an Aggregate Generation Resource: the most that were on line in the hour.
    #[schema(maximum = 255)]
    pub generators_online: Option<u8>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
pub struct Start {
    pub hour: Hour,
    pub warmth: Warmth,
    /// Whether it met the breaker tests of Protocol 5.6.2.
    pub eligible: bool,
    /// For a start that failed before breaker close: its approved actual cost, Protocol 5.6.3.
    pub failed_cost: Option<Cost>,
}

impl Commitments {
    pub fn hour(&self, hour: Hour) -> Option<&CommittedHour> {
        self.hours.iter().find(|it| it.hour == hour)
    }

    pub fn hours_by(&self, by: CommittedBy) -> impl Iterator<Item = Hour> {
        self.hours.iter().filter(move |it| it.by == by).map(|it| it.hour)
    }

    /// In the order of the day, unless it could be read two ways.
    pub fn checked(mut self, day: Day) -> Result<Self> {
        self.hours.sort_by_key(|it| it.hour);
        self.starts.sort_by_key(|it| it.hour);
        let committed = self.hours.iter().map(|it| it.hour).collect_vec();
        let started = self.starts.iter().map(|it| it.hour).collect_vec();
        for (place, hours) in [("hours", &committed), ("starts", &started)] {
            hours.iter().try_for_each(|&hour| OperatingHour::new(day, hour).map(drop)).at(place)?;
            if let Some(hour) = hours.iter().duplicates().next() {
                return Err(Error::invalid(place, format!("hour ending {hour} is given twice")));
            }
        }
        let stray = |hour: &Hour| {
            let why = format!("hour ending {hour} is not committed; give a start the first hour of its block");
            Fault::when(!committed.contains(hour), "starts", why)
        };
        Fault::refuse(started.iter().map(stray)).map(|()| self)
    }
}
