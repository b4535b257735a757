//! Storing 15-minute prices, metered generation and other revenue. New figures join those that the day has.

use std::collections::{BTreeMap, BTreeSet};

use serde_json::json;

use crate::{
    platform::error::Result,
    rules::{
        accounts::access::Permission,
        market::{designation::Designation, terms::SettlementTerms},
        settlement::intervals::Intervals,
    },
    storage::{
        db::Among,
        market::{
            facts, inputs, registry,
            series::{Entry, MeteredGeneration, SettlementPrices},
        },
        settlement::readings::{self, Readings},
    },
    values::{Day, ResourceName, SettlementPoint},
    workflow::{
        action::{Effect, Tx},
        changes::series::Shelf,
    },
};

/// Those at which any Resource is or was settled.
pub fn known_points(tx: &mut Tx) -> Result<BTreeSet<SettlementPoint>> {
    let terms = facts::among::<SettlementTerms>(tx.db, Among::All, Day::FIRST..=Day::LAST)?;
    Ok(terms.into_values().flat_map(BTreeMap::into_values).map(|it| it.fact.settlement_point).collect())
}

/// Each name that ERCOT meters, with the Resources that it stands for: a Resource's own, or a Combined Cycle Train's.
pub fn known_meters(tx: &mut Tx) -> Result<BTreeMap<ResourceName, Vec<ResourceName>>> {
    let mut meters: BTreeMap<_, _> =
        registry::resources(tx.db)?.into_iter().map(|it| (it.name.clone(), vec![it.name])).collect();
    for recorded in inputs::designations(tx.db, None)? {
        if let Designation::Kind { train: Some(train), .. } = recorded.designation.0 {
            meters.entry(train).or_default().push(recorded.resource);
        }
    }
    Ok(meters)
}

pub fn put_prices(tx: &mut Tx, point: &SettlementPoint, day: Day, prices: Intervals) -> Result<Effect> {
    put::<SettlementPrices>(tx, point, day, prices, ("settlement_prices.set", "prices"))
}

pub fn put_metered(tx: &mut Tx, name: &ResourceName, day: Day, mwh: Intervals) -> Result<Effect> {
    put::<MeteredGeneration>(tx, name, day, mwh, ("metered_generation.set", "metered generation"))
}

fn put<S: Readings>(
    tx: &mut Tx,
    subject: &S::Subject,
    day: Day,
    figures: Intervals,
    (action, noun): (&str, &str),
) -> Result<Effect> {
    tx.actor.require(Permission::Maintain)?;
    let before = readings::standing::<S>(tx.db, subject, day..=day)?.remove(&day);
    let mut after = before.clone().unwrap_or_default();
    after.merge(&figures);
    let effect = Effect::of(before.as_ref(), &after);
    if effect != Effect::Unchanged {
        keep::<S>(tx, &[(subject.clone(), day, after)])?;
        let name = subject.to_string();
        let detail = json!({ "name": name, "day": day, "figures": figures });
        tx.record(action, None, format!("Set the {noun} of {name} for {day}"), detail)?;
    }
    Ok(effect)
}

/// Whole days, which appear all at once.
pub fn keep<S: Readings>(tx: &mut Tx, days: &[Entry<S>]) -> Result<()> {
    let mut shelf = Shelf::open(tx, days.len())?;
    shelf.add::<S>(tx, days)?;
    shelf.publish(tx)
}
