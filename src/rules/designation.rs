//! What sets a Resource apart from the plain formula.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::{Day, OfferCap, ResourceName, coded_enum};

coded_enum! {
    ResourceKind {
        Generation = "generation", "Generation";
        CombinedCycle = "combined-cycle", "Combined-cycle configuration";
        QuickStart = "quick-start", "Quick start";
        Storage = "storage", "Energy storage";
        Hydro = "hydro", "Hydro";
        Rmr = "rmr", "Reliability Must-Run";
    }
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Designation {
    /// `train` names the Combined Cycle Train of a configuration.
    Kind { kind: ResourceKind, train: Option<ResourceName> },
    /// Paragraph (a). One with the same first day as an earlier one corrects it.
    CapacityContract { from: Day, through: Day },
    /// NPRR784. It stands until the next.
    RmrCap { from: Day, cap: OfferCap },
}

/// What a Resource's designations add up to.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, ToSchema)]
pub struct Standing {
    pub kind: ResourceKind,
    pub train: Option<ResourceName>,
    /// The last day of each, by its first.
    pub capacity_contracts: BTreeMap<Day, Day>,
    pub rmr_caps: BTreeMap<Day, OfferCap>,
}

impl Default for Standing {
    fn default() -> Self {
        Self { kind: ResourceKind::Generation, train: None, capacity_contracts: [].into(), rmr_caps: [].into() }
    }
}

impl<'a> FromIterator<&'a Designation> for Standing {
    fn from_iter<I: IntoIterator<Item = &'a Designation>>(in_order: I) -> Self {
        let mut standing = Self::default();
        for designation in in_order {
            match designation.clone() {
                Designation::Kind { kind, train } => (standing.kind, standing.train) = (kind, train),
                Designation::CapacityContract { from, through } => {
                    standing.capacity_contracts.extend([(from, through)])
                }
                Designation::RmrCap { from, cap } => standing.rmr_caps.extend([(from, cap)]),
            }
        }
        standing
    }
}

impl Standing {
    pub fn is_contracted_on(&self, day: Day) -> bool {
        self.capacity_contracts.range(..=day).any(|(_, through)| day <= *through)
    }

    pub fn rmr_cap_on(&self, day: Day) -> Option<OfferCap> {
        self.rmr_caps.range(..=day).next_back().map(|(_, cap)| *cap).filter(|_| self.kind == ResourceKind::Rmr)
    }
}
