//! The caps of a Resource that has no approved costs, Protocol 4.4.9.2.3 and 4.4.9.3.3.

use std::{collections::BTreeMap, fmt};

use itertools::Itertools;
use serde::Deserialize;

use crate::values::{Cost, HeatRate, Labelled, OfferCap, coded_enum};

coded_enum! {
    ResourceCategory {
        CombinedCycleLarge = "combined-cycle-large", "Combined cycle, largest turbine over 90 MW";
        CombinedCycleSmall = "combined-cycle-small", "Combined cycle, turbines up to 90 MW";
        SupercriticalBoiler = "supercritical-boiler", "Gas-steam supercritical boiler";
        ReheatBoiler = "reheat-boiler", "Gas-steam reheat boiler";
        NonReheatBoiler = "non-reheat-boiler", "Gas-steam non-reheat boiler";
        SimpleCycleLarge = "simple-cycle-large", "Simple cycle, over 90 MW";
        SimpleCycleSmall = "simple-cycle-small", "Simple cycle, up to 90 MW";
        Reciprocating = "reciprocating", "Reciprocating engines";
        Coal = "coal", "Coal or lignite";
        Hydro = "hydro", "Hydro";
        Nuclear = "nuclear", "Nuclear";
        Wind = "wind", "Wind";
        Solar = "solar", "Solar";
        Other = "other", "Other";
    }
}

#[derive(Debug, Deserialize)]
#[serde(try_from = "BTreeMap<ResourceCategory, CategoryCaps>")]
pub struct GenericCaps(BTreeMap<ResourceCategory, CategoryCaps>);

#[derive(Debug, Clone, Copy, Default, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct CategoryCaps {
    /// For each combustion turbine of a combined cycle, and each MW of reciprocating engines.
    pub start: Cost,
    pub minimum_energy: Rate,
    pub energy: Rate,
    /// In place of both, while the coal index is on.
    pub on_coal_index: Option<HeatRate>,
}

/// How a cap in $/MWh is set.
#[derive(Debug, Clone, Copy, Default, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Rate {
    #[default]
    None,
    HeatRate(HeatRate),
    Price(OfferCap),
    Swcap,
}

impl TryFrom<BTreeMap<ResourceCategory, CategoryCaps>> for GenericCaps {
    type Error = String;

    fn try_from(caps: BTreeMap<ResourceCategory, CategoryCaps>) -> Result<Self, String> {
        match ResourceCategory::ALL.iter().find(|category| !caps.contains_key(category)) {
            Some(category) => Err(format!("the category {category} is missing")),
            None => Ok(Self(caps)),
        }
    }
}

impl GenericCaps {
    pub fn of(&self, category: ResourceCategory) -> CategoryCaps {
        self.0.get(&category).copied().unwrap_or_default()
    }

    pub fn summary(&self) -> String {
        let line = |(category, it): (&ResourceCategory, &CategoryCaps)| {
            format!("{}: ${}, {}, {}", category.label(), it.start, it.minimum_energy, it.energy)
        };
        self.0.iter().map(line).join("; ")
    }
}

impl fmt::Display for Rate {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::None => f.write_str("none"),
            Self::HeatRate(rate) => write!(f, "{rate} MMBtu/MWh"),
            Self::Price(price) => write!(f, "${price}/MWh"),
            Self::Swcap => f.write_str("the SWCAP"),
        }
    }
}
