//! The caps on a start, on minimum energy and on energy above LSL: Protocol 4.4.9.2.3, 4.4.9.3.3 and 5.6.1.
//!
//! ```text
//! X              = FA ÷ A
//! start          = (start fuel × (1 + X) − proxy heat rate × ramp MWh) × fuel price + start O&M
//! minimum energy = heat rate at LSL × (1 + X) × fuel price + O&M at LSL
//! ```
//!
//! They are exact here, and rounded where they are reported.

use itertools::Itertools;
use rust_decimal::Decimal;
use serde::{Deserialize, Serialize};

use super::{CostsInForce, Inputs, Missing, Step, Working, agreed::AgreedCosts, shown, variables::Variables};
use crate::{
    rules::{
        costs::{
            startup::{Season, StartupCosts},
            verifiable::{HeatRateCurve, OfferMix},
        },
        market::terms::SettlementTerms,
        rulebook::{
            Rulebook,
            generic_caps::{CategoryCaps, Rate},
            standard_om::Starts,
        },
    },
    values::{HeatRate, Labelled, Percent, padded},
};

/// What a Resource's cost caps rest on for a whole Operating Day.
#[derive(Debug, Clone)]
pub struct CostInputs {
    pub market: Inputs,
    pub terms: Option<SettlementTerms>,
    pub proxy_heat_rate: Option<HeatRate>,
    pub agreed: Option<AgreedCosts>,
}

/// The fuel mixes of one hour's offer.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Mixes {
    pub startup: Option<OfferMix>,
    pub curve: Option<OfferMix>,
}

#[derive(Debug, Clone)]
pub struct CostCaps {
    pub startup: Result<Starts<Decimal>, Missing>,
    pub minimum_energy: Result<Decimal, Missing>,
    pub energy: Result<Decimal, Missing>,
    pub working: Vec<Step>,
}

impl CostCaps {
    /// Why any of them is withheld.
    pub fn gaps(&self) -> Option<String> {
        let gaps = [self.startup.err(), self.minimum_energy.err(), self.energy.err()].into_iter().flatten();
        Some(gaps.map(|gap| gap.to_string()).unique().join(" ")).filter(|gaps| !gaps.is_empty())
    }
}

/// The fuel that one hour's caps allow for, which a dispute starts from.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct FuelBasis {
    /// The Resource's own index, where that is on.
    pub fip: Option<Decimal>,
    pub fop: Option<Decimal>,
    /// `None` without an average FIP.
    pub x: Option<Decimal>,
    pub is_verifiable: bool,
    /// Zero under the generic cap, which is O&M alone.
    pub start_fuel: Starts<Decimal>,
    /// Zero where the generic cap is a price.
    pub heat_rate_at_lsl: Decimal,
    pub curve: Option<HeatRateCurve>,
    /// The generic heat rate above LSL, for want of a `curve`.
    pub heat_rate_above_lsl: Decimal,
    /// The approved mix or else the offer's. `None` if there is neither.
    pub shares: Option<OfferMix>,
}

impl CostInputs {
    /// The approved costs, unless they have reverted.
    fn verifiable(&self) -> Option<(&CostsInForce, StartupCosts)> {
        let approved = self.market.costs.as_ref().filter(|it| it.reverted_on.is_none())?;
        Some((approved, approved.costs.in_season(Season::of(self.market.day))))
    }

    fn generic(&self, rulebook: &Rulebook) -> Result<CategoryCaps, Missing> {
        let day = self.market.day;
        let caps = rulebook.generic_caps.on(day).value.of(self.terms.as_ref().ok_or(Missing::Category)?.category);
        Ok(match caps.on_coal_index.filter(|_| rulebook.coal_index.on(day).value).map(Rate::HeatRate) {
            Some(rate) => CategoryCaps { minimum_energy: rate, energy: rate, ..caps },
            None => CategoryCaps { on_coal_index: None, ..caps },
        })
    }

    pub fn caps(&self, rulebook: &Rulebook, mixes: Mixes, working: Working) -> CostCaps {
        let mut it = Variables::new(rulebook, &self.market, working);
        if let Some(agreed) = &self.agreed {
            return agreed.caps(it);
        }
        if let Some(day) = self.market.costs.as_ref().and_then(|it| it.reverted_on) {
            it.note(
                "Costs",
                "generic",
                format_args!("Reverted on {day}, as an update notice went unanswered; Protocol 5.6.1(11)"),
            );
        }
        CostCaps {
            startup: self.startup(&mut it),
            minimum_energy: self.minimum_energy(&mut it, mixes.startup.or(mixes.curve)),
            energy: self.by_rate(&mut it, "Energy", |caps| caps.energy, mixes.curve),
            working: it.into_working(),
        }
    }

    fn startup(&self, it: &mut Variables) -> Result<Starts<Decimal>, Missing> {
        let Some((approved, StartupCosts { startup_fuel: Some(fuel), startup_om: Some(om), ramp_mwh, .. })) =
            self.verifiable()
        else {
            let (terms, day) = (self.terms.as_ref().ok_or(Missing::Category)?, self.market.day);
            let (cap, source) = (terms.generic_start(it.rulebook, day), &it.rulebook.generic_caps.on(day).source);
            it.note(
                "Start",
                format_args!("${}", padded(cap, 2)),
                format_args!("Generic, for “{}”; {source}", terms.category.label()),
            );
            return Ok(Starts { hot: cap, intermediate: cap, cold: cap });
        };
        let (x, price) = (x(it, approved)?, filed_price(it, approved)?);
        let proxy = self.proxy_heat_rate.unwrap_or_default();
        match (ramp_mwh, self.proxy_heat_rate) {
            (Some(_), Some(_)) => {
                it.note("Proxy heat rate", format_args!("{proxy} MMBtu/MWh"), "Posted for the Operating Day's month")
            }
            (Some(_), None) => {
                it.note("Proxy heat rate", "none", "None is posted for the month, so nothing is deducted")
            }
            (None, _) => {}
        }
        let ramp = ramp_mwh.unwrap_or_default();
        let mut cap = |name: &str, fuel: Decimal, ramp: Decimal, om: Decimal| {
            let cap = ((fuel * (Decimal::ONE + x) - proxy.get() * ramp) * price + om).max(Decimal::ZERO);
            let working = format_args!("({fuel} MMBtu × (1 + X) − {proxy} × {ramp} MWh) × ${price} + ${om}");
            it.note(name, format_args!("${}", padded(shown(cap), 2)), working);
            cap
        };
        Ok(Starts {
            hot: cap("Hot start", fuel.hot.total(), ramp.hot.get(), om.hot.get()),
            intermediate: cap(
                "Intermediate start",
                fuel.intermediate.total(),
                ramp.intermediate.get(),
                om.intermediate.get(),
            ),
            cold: cap("Cold start", fuel.cold.total(), ramp.cold.get(), om.cold.get()),
        })
    }

    fn minimum_energy(&self, it: &mut Variables, mix: Option<OfferMix>) -> Result<Decimal, Missing> {
        let Some((approved, StartupCosts { minimum_energy_heat_rate: Some(rate), minimum_energy_om: Some(om), .. })) =
            self.verifiable()
        else {
            return self.by_rate(it, "Minimum energy", |caps| caps.minimum_energy, mix);
        };
        let (x, price) = (x(it, approved)?, filed_price(it, approved)?);
        let cap = rate.get() * (Decimal::ONE + x) * price + om.get();
        let working = format_args!("{rate} MMBtu/MWh × (1 + X) × ${price} + ${om}");
        it.note("Minimum energy", format_args!("${}/MWh", padded(shown(cap), 2)), working);
        Ok(cap)
    }

    fn by_rate(
        &self,
        it: &mut Variables,
        name: &str,
        which: fn(CategoryCaps) -> Rate,
        mix: Option<OfferMix>,
    ) -> Result<Decimal, Missing> {
        let (caps, day) = (self.generic(it.rulebook)?, self.market.day);
        let cap = match which(caps) {
            Rate::None => return Err(Missing::NoGenericCap),
            Rate::Price(price) => price.get(),
            Rate::Swcap => it.rulebook.system_wide_offer_cap.on(day).value.get(),
            Rate::HeatRate(rate) => rate.get() * offered_price(it, name, mix, caps.on_coal_index.is_some())?,
        };
        let source = &it.rulebook.generic_caps.on(day).source;
        it.note(name, format_args!("${}/MWh", padded(cap, 2)), format_args!("Generic: {}; {source}", which(caps)));
        Ok(cap)
    }

    pub fn fuel(&self, rulebook: &Rulebook, mixes: Mixes) -> FuelBasis {
        let mut it = Variables::new(rulebook, &self.market, Working::Omitted);
        let (approved, startup) = self.verifiable().unzip();
        let (costs, startup) = (approved.map(|it| &it.costs), startup.unwrap_or_default());
        let adder = self.market.costs.as_ref().and_then(|it| it.costs.fuel_adder);
        let adder = adder.unwrap_or(rulebook.default_fuel_adder.on(self.market.day).value);
        let generic = |which: fn(CategoryCaps) -> Rate| match self.generic(rulebook).map(which) {
            Ok(Rate::HeatRate(rate)) => rate.get(),
            _ => Decimal::ZERO,
        };
        FuelBasis {
            fip: it.fip().ok(),
            fop: it.fop().ok(),
            x: it.average_fip().ok().map(|average| adder.get() / average),
            is_verifiable: approved.is_some(),
            start_fuel: startup.startup_fuel.map(|fuel| fuel.map(|it| it.total())).unwrap_or_default(),
            heat_rate_at_lsl: startup
                .minimum_energy_heat_rate
                .map_or_else(|| generic(|it| it.minimum_energy), HeatRate::get),
            curve: costs.map(|it| it.heat_rate_curve.clone()),
            heat_rate_above_lsl: generic(|it| it.energy),
            shares: costs
                .map(|it| OfferMix { gas_percent: it.gas_percent, oil_percent: it.oil_percent })
                .or(mixes.startup)
                .or(mixes.curve),
        }
    }
}

fn x(it: &mut Variables, approved: &CostsInForce) -> Result<Decimal, Missing> {
    let adder = it.fuel_adder(approved);
    // With no adder, no average is needed.
    let x = if adder.is_zero() { adder } else { adder / it.average_fip()? };
    it.note("X", shown(x), "FA ÷ A; Verifiable Cost Manual, appendices 5 and 6");
    Ok(x)
}

fn filed_price(it: &mut Variables, approved: &CostsInForce) -> Result<Decimal, Missing> {
    let costs = &approved.costs;
    mixed_price(it, "Fuel price", [costs.gas_percent, costs.oil_percent, costs.solid_percent], "the approved")
}

/// The shares are of gas, oil and solid fuel. A fuel that has none needs no price.
pub(super) fn mixed_price(
    it: &mut Variables,
    symbol: &str,
    [gas, oil, solid]: [Percent; 3],
    whose: &str,
) -> Result<Decimal, Missing> {
    let mut part = |share: Percent, price: fn(&mut Variables) -> Result<Decimal, Missing>| {
        if share == Percent::default() { Ok(Decimal::ZERO) } else { price(it).map(|price| share.of(price)) }
    };
    let price =
        padded(part(gas, |it| it.fip())? + part(oil, |it| it.fop())? + part(solid, |it| it.solid_fuel_price())?, 2);
    it.note(
        symbol,
        format_args!("${price}/MMBtu"),
        format_args!("{gas}% gas, {oil}% oil and {solid}% solid fuel, by {whose} mix"),
    );
    Ok(price)
}

/// Protocol 4.4.9.2.3(3) and 4.4.9.3.3(4). For coal, the share that the offer leaves is on the coal index.
fn offered_price(it: &mut Variables, name: &str, mix: Option<OfferMix>, is_coal: bool) -> Result<Decimal, Missing> {
    let symbol = format_args!("{name}, fuel price");
    let Some(OfferMix { gas_percent: gas, oil_percent: oil }) = mix else {
        let coal = is_coal.then(|| it.solid_fuel_price()).transpose()?;
        let lowest = [it.fop().ok(), coal].into_iter().flatten().fold(it.fip()?, Ord::min);
        it.note(
            &symbol.to_string(),
            format_args!("${}/MMBtu", padded(lowest, 2)),
            "No mix is offered, so the lowest index that has a price",
        );
        return Ok(lowest);
    };
    let rest = Percent::try_from(Decimal::ONE_HUNDRED - gas.get() - oil.get()).ok().filter(|_| is_coal);
    mixed_price(it, &symbol.to_string(), [gas, oil, rest.unwrap_or_default()], "the offer's")
}
