//! The daily Fuel Index Price and Fuel Oil Price.

use std::{collections::BTreeMap, ops::RangeInclusive};

use itertools::Itertools;
use serde_json::json;

use crate::{
    platform::error::Result,
    rules::{
        accounts::access::Permission,
        market::{FuelIndex, IndexPrice},
    },
    storage::market::fuel_prices,
    values::{Day, FuelPrice, Labelled, counted},
    workflow::{
        action::{Effect, Tx},
        changes::propagate,
    },
};

/// A day's own prices. One that is left out stays as it is.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct DayPrices {
    pub fip: Option<FuelPrice>,
    pub fop: Option<FuelPrice>,
}

impl DayPrices {
    fn get(self, index: FuelIndex) -> Option<FuelPrice> {
        match index {
            FuelIndex::Fip => self.fip,
            FuelIndex::Fop => self.fop,
            FuelIndex::Cfip => None,
        }
    }
}

/// The price that applies to `day`: its own, or the latest earlier one.
pub fn applying(tx: &mut Tx, index: FuelIndex, day: Day) -> Result<Option<IndexPrice>> {
    tx.actor.require(Permission::Read)?;
    fuel_prices::applying(tx.db, index, day)
}

/// The days that have a price of their own.
pub fn list(tx: &mut Tx, days: RangeInclusive<Day>) -> Result<BTreeMap<Day, DayPrices>> {
    tx.actor.require(Permission::Read)?;
    let mut all = BTreeMap::<_, DayPrices>::new();
    for (day, fip) in fuel_prices::own_prices(tx.db, FuelIndex::Fip, days.clone())? {
        all.entry(day).or_default().fip = Some(fip);
    }
    for (day, fop) in fuel_prices::own_prices(tx.db, FuelIndex::Fop, days)? {
        all.entry(day).or_default().fop = Some(fop);
    }
    Ok(all)
}

pub fn put_day(tx: &mut Tx, day: Day, prices: DayPrices) -> Result<Effect> {
    Ok(put(tx, &[(day, prices)].into())?.remove(&day).unwrap_or(Effect::Unchanged))
}

/// Stores any number of days at once, and returns the effect on each.
pub fn put(tx: &mut Tx, prices: &BTreeMap<Day, DayPrices>) -> Result<BTreeMap<Day, Effect>> {
    tx.actor.require(Permission::Administer)?;
    let Some((&first, &last)) = prices.keys().minmax().into_option() else { return Ok(BTreeMap::new()) };
    let before = list(tx, first..=last)?;
    let mut reach = Vec::new();
    for &index in FuelIndex::ALL {
        let is_news = |(day, price): &(Day, FuelPrice)| before.get(day).and_then(|it| it.get(index)) != Some(*price);
        let news = prices.iter().filter_map(|(day, it)| Some((*day, it.get(index)?))).filter(is_news).collect_vec();
        let (Some(&(from, price)), Some(&(to, _))) = (news.first(), news.last()) else { continue };
        let stamp = tx.stamp();
        fuel_prices::add(tx.db, index, &news, stamp)?;
        let summary = match news.len() {
            1 => format!("Set {} of {from} to ${price}", index.label()),
            count => format!("Set {} of {}, {from} to {to}", index.label(), counted(count, "day")),
        };
        tx.record("fuel_prices.put", None, summary, json!({ "index": index, "prices": news }))?;
        // The last price carries forward until a day has its own.
        reach.extend([from, fuel_prices::next_day(tx.db, index, to)?.map_or(Day::LAST, |day| day.minus(1))]);
    }
    if let Some((from, through)) = reach.into_iter().minmax().into_option() {
        propagate(tx, None, from..=through)?;
    }
    let effect = |day: &Day, given: &DayPrices| {
        let kept = before.get(day).copied().unwrap_or_default();
        Effect::of(before.get(day), &DayPrices { fip: given.fip.or(kept.fip), fop: given.fop.or(kept.fop) })
    };
    Ok(prices.iter().map(|(day, given)| (*day, effect(day, given))).collect())
}
