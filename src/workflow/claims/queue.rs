//! Lists of claims, of one kind or of all.

use std::collections::BTreeMap;

use itertools::Itertools;

use super::search;
use crate::{
    platform::error::Result,
    rules::{accounts::access::Permission, claims::State},
    storage::{
        claims::{
            dockets::{self, Head, Stored},
            queue::{self, Cursor, Filter, Order},
        },
        db::Page,
        exceptional::totals,
        kinds::{self, AnyClaim},
    },
    workflow::action::Tx,
};

/// Cut down to what the actor may see. `None` if nothing can match.
fn within_sight(tx: &Tx, mut filter: Filter) -> Result<Option<Filter>> {
    if let Some(own) = tx.actor.scope()?
        && (filter.is_referred || filter.qse.get_or_insert_with(|| own.clone()) != own)
    {
        return Ok(None);
    }
    filter.is_for_qse = !tx.actor.may(Permission::Oversee);
    if let Some((kind, search)) = filter.search.take().map(|typed| search::normalise(&typed, tx.now.day())) {
        if kind.is_some_and(|named| *filter.kind.get_or_insert(named) != named) {
            return Ok(None);
        }
        filter.search = Some(search);
    }
    Ok(Some(filter))
}

pub fn heads(tx: &mut Tx, filter: Filter, order: Order, after: Option<Cursor>, size: u16) -> Result<Page<Head>> {
    within_sight(tx, filter)?.map_or(Ok(Page::whole(Vec::new())), |it| queue::list(tx.db, &it, order, after, size))
}

/// How many claims match, or `most` if that is fewer.
pub fn count(tx: &mut Tx, filter: Filter, most: usize) -> Result<usize> {
    within_sight(tx, filter)?.map_or(Ok(0), |it| queue::count(tx.db, &it, most))
}

pub fn of_kind<C: Stored>(
    tx: &mut Tx,
    filter: Filter,
    order: Order,
    after: Option<Cursor>,
    size: u16,
) -> Result<Page<C>> {
    tx.actor.require(Permission::Read)?;
    if filter.kind.is_some_and(|kind| kind != C::KIND) {
        return Ok(Page::whole(Vec::new()));
    }
    let Page { items, next } = heads(tx, Filter { kind: Some(C::KIND), ..filter }, order, after, size)?;
    Ok(Page { items: dockets::fill(tx.db, items)?, next })
}

pub fn list(tx: &mut Tx, filter: Filter, order: Order, after: Option<Cursor>, size: u16) -> Result<Page<AnyClaim>> {
    let Page { items, next } = heads(tx, filter, order, after, size)?;
    Ok(Page { items: kinds::fill(tx.db, items)?, next })
}

/// How many of the actor's claims are in each open state.
pub fn open_counts(tx: &mut Tx) -> Result<BTreeMap<State, i64>> {
    let counts = match tx.actor.scope()? {
        Some(own) => queue::open_counts(tx.db, own)?,
        None => {
            let cases = totals::open_days(tx.db)?.into_iter().flat_map(|day| day.open());
            cases.chain(queue::open_counts_beside_cases(tx.db)?).collect()
        }
    };
    Ok(counts.into_iter().into_grouping_map().sum().into_iter().collect())
}
