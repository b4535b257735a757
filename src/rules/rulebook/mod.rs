//! The Protocol's parameters, as dated data looked up by Operating Day.
//!
//! Every rulebook ever in force is kept in the database, so a parameter added later is listed in `ADDED`.

mod dated;
pub mod generic_caps;
pub mod groups;
pub mod standard_om;
#[cfg(test)]
mod tests;
pub mod threshold;

use itertools::Itertools;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

pub use self::dated::{Dated, Provision};
use self::{
    generic_caps::GenericCaps,
    groups::{DisputePeriods, OfferLimits, QuickStartRule, RmrRules, StatementDays},
    standard_om::StandardOm,
};
use crate::values::{
    Adder, BadValue, Day, FuelPrice, HeatRate, Labelled, Line, Multiplier, OfferCap, Percent, coded_enum,
};

pub const BUILT_IN: [(&str, &str); 2] = [
    ("nprr847", include_str!("../../../config/nprr847.toml")),
    ("current", include_str!("../../../config/current.toml")),
];

/// The parameters that the first release did not have. A rulebook without one takes the default rulebook's.
const ADDED: &[&str] = &[
    "constraint_cap",
    "mitigated_hours_only",
    "contract_notice_days",
    "quick_start",
    "generic_caps",
    "offer_limits",
    "statement_days",
    "dispute_periods",
    "revised_fuel_dispute",
    "excess_burn",
    "rmr",
    "rmr_on_fip_alone",
];

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Rulebook {
    pub name: Line,
    pub threshold: Dated<Adder>,
    pub default_fuel_adder: Dated<Adder>,
    pub solid_fuel_price: Dated<FuelPrice>,
    pub generic_heat_rate: Dated<GenericHeatRate>,
    pub multipliers: Dated<Bands>,
    pub system_wide_offer_cap: Dated<OfferCap>,
    value_of_lost_load: Dated<OfferCap>,
    real_time_offer_cap: Dated<OfferCap>,
    pub capacity_contract_exceeds: Dated<Limit>,
    pub storage_cap: Dated<Limit>,
    pub hydro_om: Dated<Limit>,
    pub public_report: Dated<bool>,
    pub contract_prices: Dated<bool>,
    pub coal_index: Dated<bool>,
    pub resource_index: Dated<bool>,
    pub rmr_cap: Dated<bool>,
    pub standard_om: Dated<StandardOm>,
    pub constraint_cap: Dated<bool>,
    pub mitigated_hours_only: Dated<bool>,
    pub contract_notice_days: Dated<u8>,
    pub quick_start: Dated<QuickStartRule>,
    pub generic_caps: Dated<GenericCaps>,
    pub offer_limits: Dated<OfferLimits>,
    pub statement_days: Dated<StatementDays>,
    pub dispute_periods: Dated<DisputePeriods>,
    pub revised_fuel_dispute: Dated<bool>,
    pub excess_burn: Dated<Multiplier>,
    pub rmr: Dated<RmrRules>,
    pub rmr_on_fip_alone: Dated<bool>,
}

coded_enum! {
    /// A market-wide price that a rule points to.
    Limit {
        None = "none", "No special rule";
        SystemWideOfferCap = "system-wide-offer-cap", "The System-Wide Offer Cap";
        ValueOfLostLoad = "value-of-lost-load", "The Value of Lost Load";
        RealTimeOfferCap = "real-time-offer-cap", "The real-time offer cap";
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

/// From the highest capacity factor down to zero. None at all means that there is no CFMLT.
#[derive(Debug, Deserialize)]
#[serde(try_from = "Vec<Band>")]
pub struct Bands(pub Vec<Band>);

impl TryFrom<Vec<Band>> for Bands {
    type Error = &'static str;

    fn try_from(bands: Vec<Band>) -> Result<Self, Self::Error> {
        let whole = bands.is_sorted_by(|a, b| a.at_least > b.at_least)
            && bands.last().is_none_or(|last| last.at_least == Percent::default());
        whole.then_some(Self(bands)).ok_or("the bands must fall from the highest capacity factor to 0")
    }
}

/// A parameter as it stands on one day, in words.
#[derive(Debug, Serialize, ToSchema)]
pub struct Rule {
    pub parameter: &'static str,
    pub name: &'static str,
    pub value: String,
    pub from: Option<Day>,
    pub until: Option<Day>,
    pub source: String,
    pub certainty: Option<String>,
}

impl Rulebook {
    /// Merges in the built-in rulebook that `text` extends, so that the result stands alone for good.
    pub fn flatten(text: &str) -> Result<String, BadValue> {
        let mut table: toml::Table = text
            .trim_start_matches('\u{feff}')
            .parse()
            .map_err(|error| BadValue(format!("it is not TOML: {error}")))?;
        if let Some(base) = table.remove("extends") {
            let found = BUILT_IN
                .iter()
                .find(|(name, _)| base.as_str() == Some(name))
                .ok_or_else(|| BadValue::new("extends: name nprr847 or current"))?;
            let mut base: toml::Table =
                Self::flatten(found.1)?.parse().map_err(|error| BadValue(format!("{error}")))?;
            base.remove("name");
            base.extend(table);
            table = base;
        }
        Ok(table.to_string())
    }

    /// Reads flattened text strictly, and names the parameter that is wrong.
    pub fn parse(text: &str) -> Result<Self, BadValue> {
        let read =
            |text: &str| text.parse::<toml::Table>().map_err(|error| BadValue(format!("it is not TOML: {error}")));
        let mut table = read(text)?;
        if !ADDED.iter().all(|&parameter| table.contains_key(parameter)) {
            let mut defaults = read(BUILT_IN[0].1)?;
            defaults.retain(|parameter, _| ADDED.contains(&parameter) && !table.contains_key(parameter));
            table.extend(defaults);
        }
        // As JSON, because a TOML date or float would otherwise be read as something it is not.
        let json =
            serde_json::to_string(&textual(toml::Value::Table(table))?).map_err(|error| BadValue(error.to_string()))?;
        serde_path_to_error::deserialize(&mut serde_json::Deserializer::from_str(&json)).map_err(|error| {
            let reason = error.inner().to_string();
            BadValue(format!("{}: {}", error.path(), reason.split(" at line ").next().unwrap_or_default()))
        })
    }

    /// The price that `limit` stands for on `day`.
    pub fn limit(&self, limit: Limit, day: Day) -> Option<OfferCap> {
        let prices = match limit {
            Limit::None => return None,
            Limit::SystemWideOfferCap => &self.system_wide_offer_cap,
            Limit::ValueOfLostLoad => &self.value_of_lost_load,
            Limit::RealTimeOfferCap => &self.real_time_offer_cap,
        };
        Some(prices.on(day).value)
    }

    pub fn rules_on(&self, day: Day) -> Vec<Rule> {
        macro_rules! rules {
            ($($parameter:ident, $name:literal, $words:expr;)+) => {
                vec![$(rule(stringify!($parameter), $name, &self.$parameter, day, $words)),+]
            };
        }
        let (fuel, power) = (|it: &Adder| format!("${it}/MMBtu"), |it: &OfferCap| format!("${it}/MWh"));
        let (limit, switch) =
            (|it: &Limit| it.label().to_owned(), |on: &bool| if *on { "On" } else { "Off" }.to_owned());
        rules! {
            threshold, "Threshold", fuel;
            default_fuel_adder, "Default fuel adder", fuel;
            solid_fuel_price, "Solid Fuel Price", |it| format!("${it}/MMBtu");
            generic_heat_rate, "Generic heat rate", |it| format!("{} if in service by {}, else {}", it.older, it.older_through, it.newer);
            multipliers, "Capacity factor multiplier", |it| match it.0.as_slice() {
                [] => "None".to_owned(),
                bands => bands.iter().map(|band| format!("{} from {}%", band.multiplier, band.at_least)).join(", "),
            };
            system_wide_offer_cap, "System-Wide Offer Cap", power;
            value_of_lost_load, "Value of Lost Load", power;
            real_time_offer_cap, "Real-time offer cap", power;
            capacity_contract_exceeds, "A capacity contract's cap exceeds", limit;
            storage_cap, "Storage's cap", limit;
            hydro_om, "Hydro's O&M, at a heat rate of zero", limit;
            public_report, "Next-day public report", switch;
            contract_prices, "Prices from supply contracts", switch;
            coal_index, "Coal index (CFIP) for solid fuel", switch;
            resource_index, "A Resource's own gas index (FIPRr)", switch;
            rmr_cap, "ERCOT sets an RMR unit's cap", switch;
            standard_om, "Standard variable O&M, $/MWh", StandardOm::summary;
            constraint_cap, "ERCOT sets the cap under a contract for a constraint", switch;
            mitigated_hours_only, "Only mitigated hours need proof", switch;
            contract_notice_days, "Business Days that a supply contract must be on file", ToString::to_string;
            quick_start, "A quick start's cost in its O&M", ToString::to_string;
            generic_caps, "Generic caps: start, minimum energy, energy", GenericCaps::summary;
            offer_limits, "Limits on offers", ToString::to_string;
            statement_days, "Days until each statement", ToString::to_string;
            dispute_periods, "A dispute's periods", ToString::to_string;
            revised_fuel_dispute, "Fuel above LSL, nominations and X on oil in a dispute", switch;
            excess_burn, "The most burn that a dispute recovers, times the approved", ToString::to_string;
            rmr, "Reliability Must-Run", ToString::to_string;
            rmr_on_fip_alone, "An RMR unit's estimate is on FIP alone", switch;
        }
    }

    /// The default rulebook with further entries after its own.
    #[cfg(test)]
    pub fn amended(entries: &str) -> Self {
        Self::parse(&format!("{}\n{entries}", BUILT_IN[0].1)).unwrap()
    }
}

fn rule<T>(
    parameter: &'static str,
    name: &'static str,
    dated: &Dated<T>,
    day: Day,
    words: impl Fn(&T) -> String,
) -> Rule {
    let Provision { from, value, source, certainty, .. } = dated.on(day);
    Rule {
        parameter,
        name,
        value: words(value),
        from: *from,
        until: dated.until(day),
        source: source.clone(),
        certainty: certainty.clone(),
    }
}

/// Takes a bare TOML date as its text, and refuses a float, which may not be the number that was written.
fn textual(value: toml::Value) -> Result<toml::Value, BadValue> {
    Ok(match value {
        toml::Value::Datetime(date) => date.to_string().into(),
        toml::Value::Float(number) => {
            return Err(BadValue(format!("write {number} in quotes, so that it is read exactly")));
        }
        toml::Value::Array(items) => toml::Value::Array(items.into_iter().map(textual).try_collect()?),
        toml::Value::Table(table) => {
            let entry = |(key, value): (String, _)| {
                textual(value).map_err(|why| BadValue(format!("{key}: {why}"))).map(|value| (key, value))
            };
            toml::Value::Table(table.into_iter().map(entry).try_collect()?)
        }
        other => other,
    })
}
