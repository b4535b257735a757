//! All that one Resource's RUC settlement for a day rests on. A statement keeps it, so a field added later needs a default.

use rust_decimal::Decimal;
use serde::{Deserialize, Serialize};

use super::{commitment::CommittedBy, starts::Eligibility};
use crate::{
    rules::{caps::cost_caps::FuelBasis, rulebook::standard_om::Warmth, settlement::intervals::AN_HOUR},
    values::{Day, Hour, Megawatts, QseCode, ResourceName},
};

/// A figure, or the sentence that says why there is none.
pub type Known = Result<Decimal, String>;
pub type Readings = [Option<Decimal>; AN_HOUR];

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct RucInputs {
    pub qse: QseCode,
    /// The Resource, or the Combined Cycle Train, which is settled as one.
    pub name: ResourceName,
    /// It alone, or the train's configurations.
    pub resources: Vec<ResourceName>,
    pub day: Day,
    pub is_other: bool,
    pub rests_on_ppa: bool,
    /// By disputes.
    pub granted: Decimal,
    /// The RUC-committed hours and the QSE Clawback Intervals, in order.
    pub hours: Vec<HourInputs>,
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct HourInputs {
    pub hour: Hour,
    pub resource: ResourceName,
    pub by: CommittedBy,
    pub lsl: Megawatts,
    pub minimum_energy: Capped,
    pub energy_cap: Known,
    pub prices: Readings,
    pub metered: Readings,
    pub other_revenue: Readings,
    pub start: Option<StartInputs>,
    pub transitions: Vec<TransitionInputs>,
    /// Only disputes read it, and statements do not keep it.
    #[serde(skip)]
    pub fuel: FuelBasis,
}

/// A price that is the lesser of an offer and a cap.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Capped {
    pub offer: Option<Decimal>,
    pub cap: Known,
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct StartInputs {
    pub warmth: Warmth,
    pub eligibility: Eligibility,
    /// An aggregate's cap is already scaled.
    pub price: Capped,
    /// Of an aggregate: how many generators were on line, and how many it has.
    pub generators: Option<(u8, u8)>,
    pub failed_cost: Option<Decimal>,
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct TransitionInputs {
    pub warmth: Warmth,
    /// The RUC-committed configuration, then the other.
    pub configurations: [(ResourceName, Capped); 2],
}

impl Capped {
    pub fn price(&self) -> Known {
        self.cap.clone().map(|cap| self.offer.map_or(cap, |offer| offer.min(cap)))
    }
}

impl StartInputs {
    pub fn counts(&self) -> bool {
        self.eligibility == Eligibility::Counted
    }

    /// What the guarantee takes of it. A failed start is held to the offer, or with none to the cap.
    pub fn cost(&self) -> Known {
        match self.failed_cost {
            _ if !self.counts() => Ok(Decimal::ZERO),
            Some(actual) => self.price.offer.map_or_else(|| self.price.cap.clone(), Ok).map(|most| actual.min(most)),
            None => self.price.price(),
        }
    }
}

impl TransitionInputs {
    pub fn cost(&self) -> Known {
        let [(_, dearer), (_, cheaper)] = &self.configurations;
        Ok((dearer.price()? - cheaper.price()?).max(Decimal::ZERO))
    }
}

impl HourInputs {
    /// The energy of an interval at LSL.
    pub fn interval_at_lsl(&self) -> Decimal {
        self.lsl.get() / Decimal::from(AN_HOUR)
    }
}

impl RucInputs {
    pub fn ruc_hours(&self) -> impl Iterator<Item = &HourInputs> {
        self.hours.iter().filter(|it| it.by == CommittedBy::Ruc)
    }
}
