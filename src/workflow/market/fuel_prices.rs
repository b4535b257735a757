//! The daily Fuel Index Price and Fuel Oil Price.

use std::{collections::BTreeMap, ops::RangeInclusive};

use itertools::Itertools;
use serde_json::json;

use crate::{
    platform::error::Result,
    rules::{
        accounts::access::Permission,
        market::{FuelIndex, IndexPrice, average},
    },
    storage::{
        costs::approved,
        market::{fuel_prices, series::IndexPrices},
    },
    values::{Day, FuelPrice, Labelled, counted},
    workflow::{
        action::{Effect, Tx},
        changes::{
            propagate,
            series::{Draft, Shelf},
        },
    },
};

/// A day's own prices. One that is left out stays as it is.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct DayPrices {
    pub fip: Option<FuelPrice>,
    pub fop: Option<FuelPrice>,
}

impl DayPrices {
    /// Returns the effect on the day as a whole.
    pub fn put_to(self, tx: &mut Tx, draft: &mut Draft<IndexPrices>, day: Day) -> Result<Effect> {
        let (mut had_a_price, earlier) = (false, draft.news.len());
        for (index, price) in [(FuelIndex::Fip, self.fip), (FuelIndex::Fop, self.fop)] {
            had_a_price |= draft.of(tx, &index)?.contains_key(&day);
            price.map(|price| draft.put(tx, &index, day, price)).transpose()?;
        }
        Ok(match (draft.news.len() > earlier, had_a_price) {
            (false, _) => Effect::Unchanged,
            (true, false) => Effect::New,
            (true, true) => Effect::Changed,
        })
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
    let mut draft = Draft::default();
    let effect = prices.put_to(tx, &mut draft, day)?;
    keep(tx, &draft).map(|()| effect)
}

/// Stores any number of days at once.
pub fn keep(tx: &mut Tx, draft: &Draft<IndexPrices>) -> Result<()> {
    tx.actor.require(Permission::Maintain)?;
    let mut shelf = Shelf::open(tx, draft.news.len())?;
    shelf.add::<IndexPrices>(tx, &draft.news)?;
    shelf.publish(tx)?;
    let mut reach = Vec::new();
    for &index in FuelIndex::ALL {
        let news = draft.news.iter().filter(|(of, ..)| *of == index).map(|&(_, day, price)| (day, price));
        let news = news.sorted().collect_vec();
        let (Some(&(from, price)), Some(&(to, _))) = (news.first(), news.last()) else { continue };
        let summary = match news.len() {
            1 => format!("Set {} of {from} to ${price}", index.label()),
            count => format!("Set {} of {}, {from} to {to}", index.label(), counted(count, "day")),
        };
        tx.record("fuel_prices.put", None, summary, json!({ "index": index, "prices": news }))?;
        // The last price carries forward until a day has its own.
        reach.extend([from, fuel_prices::next_day(tx.db, index, to)?.map_or(Day::LAST, |day| day.minus(1))]);
    }
    let Some((from, through)) = reach.into_iter().minmax().into_option() else { return Ok(()) };
    propagate(tx, None, from..=through)?;
    if let Some(days) = average::days_resting_on(from..=through) {
        for name in approved::resting_on_average_fip(tx.db)? {
            propagate(tx, Some(&name), days.clone())?;
        }
    }
    Ok(())
}
