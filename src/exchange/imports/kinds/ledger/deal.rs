//! A purchase on its way to the hours that burned it.

use serde::{Deserialize, Serialize};

use crate::{
    rules::exceptional::ledger::{Allocation, Purchase},
    sheet::hours_of,
    values::{Day, Hour, ResourceName, Volume},
};

/// `volume` of the trade goes to the Resource and hour named, or is spread over the burn of those not named.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Deal {
    pub when: When,
    pub resource: Option<ResourceName>,
    pub volume: Volume,
    pub trade: Purchase,
}

#[derive(Clone, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum When {
    Day(Day),
    GasDay(Day),
    Hours(Day, Vec<Hour>),
}

/// What a deal gives to one ledger. With no allocation, the trade is only listed there.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Share {
    pub resource: ResourceName,
    pub day: Day,
    pub allocations: Vec<Allocation>,
}

/// A deal that is spread anew when a later file brings burn, for as long as nobody has changed its shares.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Spread {
    pub deal: Deal,
    pub shares: Vec<Share>,
}

impl When {
    pub fn day(&self) -> Day {
        let (Self::Day(day) | Self::GasDay(day) | Self::Hours(day, _)) = self;
        *day
    }

    /// The Operating Days that it touches.
    pub fn days(&self) -> impl Iterator<Item = Day> + use<> {
        self.day().through(self.day().plus(matches!(self, Self::GasDay(_)).into()))
    }

    pub fn hours_on(&self, day: Day) -> Vec<Hour> {
        match self {
            Self::Hours(_, hours) => hours.clone(),
            _ => hours_of(self.day(), matches!(self, Self::GasDay(_)))
                .filter(|it| it.day() == day)
                .map(|it| it.hour())
                .collect(),
        }
    }

    /// The whole day that it is, or is a part of.
    pub fn whole(&self) -> Self {
        if let Self::Hours(day, _) = self { Self::Day(*day) } else { self.clone() }
    }
}

impl Deal {
    /// Its one share, if that does not depend on any burn.
    pub fn own_share(&self) -> Option<Share> {
        let allocations = match &self.when {
            When::Hours(_, hours) if hours.len() == 1 => vec![Allocation { hour: *hours.first()?, mmbtu: self.volume }],
            // How an export writes a trade that is on the ledger but allocated nowhere.
            _ if self.volume.get().is_zero() => Vec::new(),
            _ => return None,
        };
        Some(Share { resource: self.resource.clone()?, day: self.when.day(), allocations })
    }
}
