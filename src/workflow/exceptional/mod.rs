//! What is done to a case and to no other claim, one file for each action.

pub mod bulk;
pub mod contracts;
pub mod decide;
pub mod doubts;
pub mod findings;
mod intake;
pub mod judge;
pub mod ledger;
pub mod mitigation;
pub mod monitor;
pub mod oversight;
pub mod recheck;
pub mod sending;
pub mod submit;
pub mod withdraw;

use std::collections::HashMap;

use itertools::Itertools;

use crate::{
    platform::error::Result,
    rules::{
        costs::approved::CostSets,
        exceptional::{
            case::{Case, CaseId, PriceChange},
            eligibility::PriceToBeat,
        },
        market::FuelIndex,
        rulebook::threshold,
    },
    storage::{
        caps::cap_changes,
        claims::queue::{Cursor, Filter, Order},
        costs::approved,
        db::{Among, Page},
        exceptional::{cases, ledgers::Book},
        market::{fuel_prices, inputs},
        rulebook,
    },
    values::{Day, ResourceName},
    workflow::{action::Tx, caps::sight, claims},
};

pub fn get(tx: &mut Tx, id: CaseId) -> Result<Case> {
    claims::get(tx, id.0)
}

pub fn list(tx: &mut Tx, filter: Filter, order: Order, after: Option<Cursor>, size: u16) -> Result<Page<Case>> {
    claims::queue::of_kind(tx, filter, order, after, size)
}

/// As the book's QSE may know it. `None` until there is a FIP.
pub fn price_to_beat(tx: &mut Tx, book: Book) -> Result<Option<PriceToBeat>> {
    Ok(prices_to_beat(tx, &[book])?.pop().flatten())
}

/// Like [`price_to_beat`], for each of at most [`BATCH`](crate::storage::db::BATCH) books.
pub fn prices_to_beat(tx: &mut Tx, books: &[Book]) -> Result<Vec<Option<PriceToBeat>>> {
    let (rulebook, thresholds) = (tx.rulebook()?, rulebook::threshold_changes(tx.db)?);
    let mut fips = HashMap::new();
    for day in books.iter().map(|book| book.day).unique() {
        fips.extend(fuel_prices::applying(tx.db, FuelIndex::Fip, day)?.map(|fip| (day, fip)));
    }
    let names = books.iter().map(|book| book.resource).unique().cloned().collect_vec();
    let mut sets = HashMap::<_, CostSets>::new();
    for set in approved::costs_among(tx.db, Among::Only(&names))? {
        sets.entry(set.resource.clone()).or_default().0.push(set);
    }
    let price = |&book: &Book| {
        let Book { resource, day, .. } = book;
        let has_own = rulebook.resource_index.on(day).value;
        let own = if has_own { inputs::resource_price_on(tx.db, resource, day)? } else { None };
        let Some(fip) = own.or(fips.get(&day).copied()) else { return Ok(None) };
        let costs = sets.get(resource).map(|sets| sight::costs_among(tx.db, sets, book)).transpose()?.flatten();
        let by_rulebook = PriceToBeat::new(&rulebook, day, fip, costs.as_ref());
        let threshold = threshold::in_force(&thresholds, &rulebook, day).map_or(by_rulebook.threshold, |it| it.value);
        Ok(Some(PriceToBeat { threshold, ..by_rulebook }))
    };
    books.iter().map(price).collect()
}

/// The actor's own QSE's case for a Resource and day.
pub fn own(tx: &mut Tx, resource: &ResourceName, day: Day) -> Result<Option<Case>> {
    cases::find(tx.db, tx.actor.qse()?, resource, day)
}

/// Every change of price goes through here, so that the feed misses none. No case may come twice.
fn change_all_prices(tx: &mut Tx, all: &[(&Case, &[PriceChange])]) -> Result<()> {
    cases::add_price_changes(tx.db, all)?;
    let items = all.iter().filter_map(|(case, changes)| {
        Some((changes.first()?.at, Some((&case.qse, &case.resource)), case.day, case.day))
    });
    cap_changes::add(tx.db, &items.collect_vec())
}

fn change_prices(tx: &mut Tx, case: &Case, changes: &[PriceChange]) -> Result<()> {
    change_all_prices(tx, &[(case, changes)])
}
