//! The Protocol's parameters, as dated data looked up by Operating Day.

use serde::Deserialize;

use super::{Adder, BadValue, Day, FuelPrice, HeatRate, Multiplier, Percent};

const NPRR847: &str = include_str!("../../config/nprr847.toml");

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Rulebook {
    pub name: String,
    pub threshold: Dated<Adder>,
    pub default_fuel_adder: Dated<Adder>,
    pub solid_fuel_price: Dated<FuelPrice>,
    pub generic_heat_rate: Dated<GenericHeatRate>,
    /// Highest capacity factor first. An empty list means that there is no CFMLT.
    pub multipliers: Dated<Vec<Band>>,
}

impl Rulebook {
    pub fn named(name: &str) -> Result<Self, BadValue> {
        match name {
            "nprr847" => Self::parse(NPRR847),
            _ => Err(BadValue::quoting(name, "is not a rulebook of this release, which has only nprr847")),
        }
    }

    fn parse(text: &str) -> Result<Self, BadValue> {
        toml::from_str(text).map_err(|error| BadValue(error.to_string()))
    }

    /// The default rulebook with further entries after its own.
    #[cfg(test)]
    pub fn amended(entries: &str) -> Self {
        Self::parse(&format!("{NPRR847}\n{entries}")).unwrap()
    }
}

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct GenericHeatRate {
    pub older: HeatRate,
    pub newer: HeatRate,
    /// The last Commercial Operations Date that counts as older.
    pub older_through: Day,
}

impl GenericHeatRate {
    pub fn of(&self, commercial_operations_date: Day) -> HeatRate {
        if commercial_operations_date <= self.older_through { self.older } else { self.newer }
    }
}

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Band {
    pub at_least: Percent,
    pub multiplier: Multiplier,
}

/// One value of a parameter, with the text that sets it.
#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Provision<T> {
    from: Option<Day>,
    pub value: T,
    pub source: String,
}

/// A parameter that has exactly one value on every day.
#[derive(Debug, Deserialize)]
#[serde(try_from = "Vec<Provision<T>>")]
pub struct Dated<T> {
    first: Provision<T>,
    later: Vec<Provision<T>>,
}

impl<T> Dated<T> {
    pub fn on(&self, day: Day) -> &Provision<T> {
        self.later.iter().rfind(|it| it.from <= Some(day)).unwrap_or(&self.first)
    }
}

impl<T> TryFrom<Vec<Provision<T>>> for Dated<T> {
    type Error = &'static str;

    fn try_from(provisions: Vec<Provision<T>>) -> Result<Self, Self::Error> {
        if !provisions.is_sorted_by(|a, b| a.from < b.from) {
            return Err("each value must start after the one before it");
        }
        let mut provisions = provisions.into_iter();
        let first = provisions.next().filter(|it| it.from.is_none());
        Ok(Self { first: first.ok_or("the first value must have no `from`")?, later: provisions.collect() })
    }
}
