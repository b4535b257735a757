//! The standard O&M costs that a Resource may elect, Protocol 5.6.1(6).

use std::collections::BTreeMap;

use itertools::Itertools;
use rust_decimal::{Decimal, dec};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::values::{BadValue, Dollars, Labelled, Megawatts, VariableOm, coded_enum, to_cents};

coded_enum! {
    Category {
        Aeroderivative = "aeroderivative", "Aeroderivative simple cycle, after 1996";
        Reciprocating = "reciprocating", "Reciprocating engine";
        SimpleCycleSmall = "simple-cycle-small", "Simple cycle, up to 90 MW";
        SimpleCycleLarge = "simple-cycle-large", "Simple cycle, 90 MW or more";
        CombinedCycle = "combined-cycle", "Combined cycle";
        NonReheatBoiler = "non-reheat-boiler", "Gas-steam non-reheat boiler";
        ReheatBoiler = "reheat-boiler", "Gas-steam reheat boiler";
        SupercriticalBoiler = "supercritical-boiler", "Gas-steam supercritical boiler";
        NuclearCoalHydro = "nuclear-coal-hydro", "Nuclear, coal, lignite or hydro";
        Renewable = "renewable", "Renewable";
    }
}

/// A figure for each kind of start.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct Starts<T> {
    pub hot: T,
    pub intermediate: T,
    pub cold: T,
}

impl<T: Copy> Starts<T> {
    pub fn each(&self) -> [T; 3] {
        [self.hot, self.intermediate, self.cold]
    }

    pub fn map<U>(self, make: impl Fn(T) -> U) -> Starts<U> {
        self.zip_with(self, |it, _| make(it))
    }

    pub fn zip_with<U: Copy, V>(self, other: Starts<U>, join: impl Fn(T, U) -> V) -> Starts<V> {
        Starts {
            hot: join(self.hot, other.hot),
            intermediate: join(self.intermediate, other.intermediate),
            cold: join(self.cold, other.cold),
        }
    }
}

coded_enum! {
    Warmth {
        Hot = "hot", "Hot";
        Intermediate = "intermediate", "Intermediate";
        Cold = "cold", "Cold";
    }
}

impl Warmth {
    pub fn of<T>(self, starts: Starts<T>) -> T {
        match self {
            Self::Hot => starts.hot,
            Self::Intermediate => starts.intermediate,
            Self::Cold => starts.cold,
        }
    }
}

impl<T> Starts<T> {
    pub fn try_each<E>(mut make: impl FnMut(Warmth) -> Result<T, E>) -> Result<Self, E> {
        Ok(Self { hot: make(Warmth::Hot)?, intermediate: make(Warmth::Intermediate)?, cold: make(Warmth::Cold)? })
    }
}

/// The O&M part of a Resource's costs.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
pub struct OmCosts {
    /// Above LSL, in $/MWh.
    pub variable: VariableOm,
    /// At LSL, in $/MWh.
    pub minimum_energy: VariableOm,
    /// In $ a start.
    pub startup: Starts<Dollars>,
}

/// A Resource's choice of the standard costs, with what its category needs to know of it.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
pub struct Election {
    pub category: Category,
    /// For a reciprocating engine: the average of its seasonal net maximum sustainable ratings.
    pub rating_mw: Option<Megawatts>,
    /// For a combined-cycle configuration: the size of each.
    #[serde(default)]
    pub combustion_turbines: Vec<Megawatts>,
    #[serde(default)]
    pub steam_turbines: u8,
}

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
struct Rates {
    variable: VariableOm,
    startup: Starts<Dollars>,
}

/// One of the dated tables.
#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct StandardOm {
    categories: BTreeMap<Category, Rates>,
    small_turbine: Starts<Dollars>,
    large_turbine: Starts<Dollars>,
    steam_turbine: Starts<Dollars>,
}

impl StandardOm {
    pub fn variable(&self, category: Category) -> Option<VariableOm> {
        self.categories.get(&category).map(|rates| rates.variable)
    }

    pub fn summary(&self) -> String {
        self.categories.iter().map(|(category, rates)| format!("{}: {}", category.label(), rates.variable)).join("; ")
    }

    pub fn costs(&self, election: &Election) -> Result<OmCosts, BadValue> {
        let rates = self
            .categories
            .get(&election.category)
            .ok_or_else(|| BadValue::new("the rulebook has no standard costs for this category"))?;
        // What a start is made of, and how many of each.
        let parts = match election.category {
            Category::Reciprocating => vec![(
                rates.startup,
                election.rating_mw.ok_or_else(|| BadValue::new("a reciprocating engine needs its rating in MW"))?.get(),
            )],
            Category::CombinedCycle if election.combustion_turbines.is_empty() => {
                return Err(BadValue::new("list the configuration's combustion turbines"));
            }
            Category::CombinedCycle => {
                let turbine = |mw: &Megawatts| {
                    (if mw.get() < dec!(90) { self.small_turbine } else { self.large_turbine }, Decimal::ONE)
                };
                election
                    .combustion_turbines
                    .iter()
                    .map(turbine)
                    .chain([(self.steam_turbine, election.steam_turbines.into())])
                    .collect()
            }
            _ => vec![(rates.startup, Decimal::ONE)],
        };
        let total = parts.into_iter().fold(Starts::default(), |sum: Starts<Decimal>, (cost, count)| {
            sum.zip_with(cost, |sum, cost| sum + cost.get() * count)
        });
        let dollars = |sum| Dollars::try_from(to_cents(sum));
        let startup =
            Starts { hot: dollars(total.hot)?, intermediate: dollars(total.intermediate)?, cold: dollars(total.cold)? };
        Ok(OmCosts { variable: rates.variable, minimum_energy: rates.variable, startup })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{rules::rulebook::Rulebook, values::p};

    fn costs(day: &str, election: serde_json::Value) -> String {
        let costs = Rulebook::amended("")
            .standard_om
            .on(p(day))
            .value
            .costs(&serde_json::from_value(election).unwrap())
            .unwrap();
        format!("{} {}", costs.variable, costs.startup.each().iter().join(" "))
    }

    #[test]
    fn each_table_starts_on_its_day() {
        let boiler = |day| costs(day, serde_json::json!({ "category": "reheat-boiler" }));
        assert_eq!(boiler("2011-12-31"), "7.08 1125.00 2250.00 3000.00");
        assert_eq!(boiler("2012-01-01"), "6.37 1012.50 2025.00 2700.00");
        assert_eq!(boiler("2012-12-31"), "6.37 1012.50 2025.00 2700.00");
        assert_eq!(boiler("2013-01-01"), "5.66 900.00 1800.00 2400.00");
    }

    #[test]
    fn a_configuration_sums_its_units_and_an_engine_goes_by_its_rating() {
        let train = serde_json::json!({ "category": "combined-cycle", "combustion_turbines": ["89.9", "90"], "steam_turbines": 1 });
        assert_eq!(costs("2026-01-15", train), "2.55 6840.00 7640.00 8240.00");
        assert_eq!(
            costs("2026-01-15", serde_json::json!({ "category": "reciprocating", "rating_mw": "10" })),
            "4.07 464.00 464.00 464.00"
        );
    }
}
