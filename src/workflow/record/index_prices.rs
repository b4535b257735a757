//! The index prices as their events tell them, held against those that are stored.

use std::collections::{BTreeMap, BTreeSet};

use serde::Deserialize;

use crate::{
    platform::error::Result,
    rules::market::FuelIndex,
    storage::{db::Db, market::fuel_prices, record::events},
    values::{Day, FuelPrice, Instant},
};

/// Each day's price and its corrections, oldest first.
type Editions = BTreeMap<(FuelIndex, Day), Vec<(FuelPrice, Instant)>>;

#[derive(Deserialize)]
struct Put {
    index: FuelIndex,
    prices: Vec<(Day, FuelPrice)>,
}

pub fn disagreements(db: &mut Db) -> Result<BTreeSet<(FuelIndex, Day)>> {
    let (mut told, mut stored) = (Editions::new(), Editions::new());
    for event in events::of_action(db, "fuel_prices.put")? {
        let Put { index, prices } = serde_json::from_str(&event.detail)?;
        for (day, price) in prices {
            told.entry((index, day)).or_default().push((price, event.at));
        }
    }
    for &index in FuelIndex::ALL {
        for it in fuel_prices::all(db, index)? {
            stored.entry((index, it.day)).or_default().push((it.price, it.recorded_at));
        }
    }
    Ok(told.keys().chain(stored.keys()).filter(|key| told.get(key) != stored.get(key)).copied().collect())
}
