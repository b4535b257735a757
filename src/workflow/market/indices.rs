//! The two indices that only an operator's own rulebook uses: coal, and a Resource's own gas index.

use std::collections::BTreeMap;

use rust_decimal::{RoundingStrategy, dec};
use serde_json::json;

use crate::{
    platform::error::{At, Result},
    rules::{
        accounts::access::Permission,
        market::{FuelIndex, registration::Registered},
    },
    storage::market::{fuel_prices, inputs},
    values::{Day, FuelPrice, ResourceName},
    workflow::{
        action::{Effect, Tx, access},
        changes::propagate,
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
    tx.actor.require(Permission::Administer)?;
    let effect = Effect::of(fuel_prices::own_prices(tx.db, FuelIndex::Cfip, day..=day)?.get(&day), &cfip);
    if effect != Effect::Unchanged {
        let stamp = tx.stamp();
        fuel_prices::add(tx.db, FuelIndex::Cfip, &[(day, cfip)], stamp)?;
        tx.record(
            "fuel_prices.put",
            None,
            format!("Set CFIP of {day} to ${cfip}"),
            json!({ "index": FuelIndex::Cfip, "prices": [(day, cfip)] }),
        )?;
        propagate(tx, None, day..=Day::LAST)?;
    }
    Ok(effect)
}

pub fn cfips(tx: &mut Tx) -> Result<BTreeMap<Day, FuelPrice>> {
    tx.actor.require(Permission::Read)?;
    fuel_prices::own_prices(tx.db, FuelIndex::Cfip, Day::FIRST..=Day::LAST)
}

pub fn put_fiprr(tx: &mut Tx, name: &ResourceName, day: Day, price: FuelPrice) -> Result<Effect> {
    access::resource(tx, name, Permission::Administer)?;
    let before = inputs::resource_price_on(tx.db, name, day)?.filter(|it| it.day == day);
    let effect = Effect::of(before.as_ref().map(|it| &it.price), &price);
    if effect != Effect::Unchanged {
        let stamp = tx.stamp();
        inputs::add_resource_price(tx.db, name, day, price, stamp)?;
        tx.record(
            "resource_price.put",
            None,
            format!("Set FIPRr of {name} on {day} to ${price}"),
            json!({ "resource": name, "day": day, "price": price }),
        )?;
        propagate(tx, Some(name), day..=Day::LAST)?;
    }
    Ok(effect)
}

pub fn fiprrs(tx: &mut Tx, name: &ResourceName) -> Result<BTreeMap<Day, FuelPrice>> {
    let Registered { representation, .. } = access::registered(tx, name, Permission::Read)?;
    let (scope, all) = (tx.actor.scope()?, inputs::resource_prices(tx.db, Some(name), Day::LAST)?);
    let seen = all.into_iter().filter(|it| scope.is_none_or(|own| representation.keeper_on(it.day) == Some(own)));
    Ok(seen.map(|it| (it.day, it.price)).collect())
}
