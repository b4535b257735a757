//! The two indices that only an operator's own rulebook uses: coal, and a Resource's own gas index.

use std::collections::BTreeMap;

use rust_decimal::{RoundingStrategy, dec};
use serde_json::{Value, json};

use crate::{
    platform::error::{At, Result},
    rules::{
        accounts::access::Permission,
        market::{FuelIndex, registration::Registered},
    },
    storage::market::{
        fuel_prices, inputs,
        series::{Entry, ResourcePrices},
    },
    values::{Day, FuelPrice, ResourceName},
    workflow::{
        action::{Effect, Tx, access},
        changes::series::{self, Draft, Told},
    },
};

/// CFIP from the delivered price of a ton of 8,400 Btu/lb coal, which holds 16.8 MMBtu.
pub fn cfip_of(dollars_per_ton: FuelPrice) -> Result<FuelPrice> {
    (dollars_per_ton.get() / dec!(16.8))
        .round_dp_with_strategy(4, RoundingStrategy::MidpointAwayFromZero)
        .try_into()
        .at("dollars_per_ton")
}

pub fn put_cfip(tx: &mut Tx, day: Day, cfip: FuelPrice) -> Result<Effect> {
    let mut draft = Draft::default();
    let effect = draft.put(tx, &FuelIndex::Cfip, day, cfip)?;
    super::fuel_prices::keep(tx, &draft).map(|()| effect)
}

pub fn cfips(tx: &mut Tx) -> Result<BTreeMap<Day, FuelPrice>> {
    tx.actor.require(Permission::Read)?;
    fuel_prices::own_prices(tx.db, FuelIndex::Cfip, Day::FIRST..=Day::LAST)
}

pub fn put_fiprr(tx: &mut Tx, name: &ResourceName, day: Day, price: FuelPrice) -> Result<Effect> {
    series::put_one::<ResourcePrices>(tx, name, day, price)
}

impl Told for ResourcePrices {
    const ACTION: &str = "resource_price.put";
    const NOUN: &str = "FIPRr";

    fn tell((name, day, price): &Entry<Self>) -> (String, Value) {
        (format!("Set FIPRr of {name} on {day} to ${price}"), json!({ "resource": name, "day": day, "price": price }))
    }

    fn bears_from(day: Day) -> Option<Day> {
        Some(day)
    }
}

pub fn fiprrs(tx: &mut Tx, name: &ResourceName) -> Result<BTreeMap<Day, FuelPrice>> {
    let Registered { representation, .. } = access::registered(tx, name, Permission::Read)?;
    let (scope, all) = (tx.actor.scope()?, inputs::resource_prices(tx.db, Some(name), Day::LAST)?);
    let seen = all.into_iter().filter(|it| scope.is_none_or(|own| representation.keeper_on(it.day) == Some(own)));
    Ok(seen.map(|it| (it.day, it.price)).collect())
}
