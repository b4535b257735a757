//! What sets a Resource apart from the plain formula.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::values::{Day, OfferCap, ResourceName, coded_enum};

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
    /// `train` names the Combined Cycle Train of a configuration. With no first day, it replaces all earlier kinds.
    Kind {
        kind: ResourceKind,
        train: Option<ResourceName>,
        #[serde(default, skip_serializing_if = "Option::is_none")]
        from: Option<Day>,
    },
    /// Paragraph (a). One with the same first day as an earlier one corrects it.
    CapacityContract { from: Day, through: Day },
    /// NPRR784. It stands until the next.
    RmrCap { from: Day, cap: OfferCap },
    /// Paragraph (b) as revised. It stands until the next, or the end of its capacity contract.
    ConstraintCap { from: Day, cap: OfferCap },
}

impl Designation {
    pub fn first_day(&self) -> Option<Day> {
        match *self {
            Self::Kind { from, .. } => from,
            Self::CapacityContract { from, .. } | Self::RmrCap { from, .. } | Self::ConstraintCap { from, .. } => {
                Some(from)
            }
        }
    }
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, ToSchema)]
pub struct KindChange {
    pub kind: ResourceKind,
    pub train: Option<ResourceName>,
}

/// What a Resource's designations add up to, with the kind that it is on one day.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, ToSchema)]
pub struct Standing {
    pub kind: ResourceKind,
    pub train: Option<ResourceName>,
    /// By the first day of each.
    pub kind_changes: BTreeMap<Day, KindChange>,
    /// The last day of each, by its first.
    pub capacity_contracts: BTreeMap<Day, Day>,
    pub rmr_caps: BTreeMap<Day, OfferCap>,
    pub constraint_caps: BTreeMap<Day, OfferCap>,
}

impl Default for Standing {
    fn default() -> Self {
        Self {
            kind: ResourceKind::Generation,
            train: None,
            kind_changes: [].into(),
            capacity_contracts: [].into(),
            rmr_caps: [].into(),
            constraint_caps: [].into(),
        }
    }
}

impl Standing {
    pub fn on<'a>(day: Day, in_order: impl IntoIterator<Item = &'a Designation>) -> Self {
        let mut standing = Self::default();
        for designation in in_order {
            match designation.clone() {
                Designation::Kind { kind, train, from: None } => {
                    (standing.kind, standing.train, standing.kind_changes) = (kind, train, [].into());
                }
                Designation::Kind { kind, train, from: Some(from) } => {
                    standing.kind_changes.extend([(from, KindChange { kind, train })]);
                }
                Designation::CapacityContract { from, through } => {
                    standing.capacity_contracts.extend([(from, through)])
                }
                Designation::RmrCap { from, cap } => standing.rmr_caps.extend([(from, cap)]),
                Designation::ConstraintCap { from, cap } => standing.constraint_caps.extend([(from, cap)]),
            }
        }
        if let Some((_, KindChange { kind, train })) = standing.kind_changes.range(..=day).next_back() {
            (standing.kind, standing.train) = (*kind, train.clone());
        }
        standing
    }

    pub fn is_contracted_on(&self, day: Day) -> bool {
        self.capacity_contracts.range(..=day).any(|(_, through)| day <= *through)
    }

    pub fn constraint_cap_on(&self, day: Day) -> Option<OfferCap> {
        let (first, _) = self.capacity_contracts.range(..=day).find(|(_, through)| day <= **through)?;
        self.constraint_caps.range(*first..=day).next_back().map(|(_, cap)| *cap)
    }

    pub fn rmr_cap_on(&self, day: Day) -> Option<OfferCap> {
        self.rmr_caps.range(..=day).next_back().map(|(_, cap)| *cap).filter(|_| self.kind == ResourceKind::Rmr)
    }
}
