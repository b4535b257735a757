//! The queue over every kind of claim, with each one's findings, stake and turn.
//!
//! None of those is stored, so none can be stale, and no action pays for them. A page works them out for its own rows.
//! To filter or sort by them, it works them out for every claim that the other filters leave, up to a limit.

pub mod next;
mod query;
mod rows;
mod sift;
pub mod views;

pub use self::{
    query::{Query, Sort},
    rows::{Row, rows},
};
use crate::{
    platform::error::Result,
    rules::{
        accounts::access::Permission,
        claims::{ClaimKind, ClaimRef},
    },
    storage::{
        claims::{
            dockets::{Head, Stored},
            queue::{Cursor, Filter},
            referrals,
        },
        db::Page,
        kinds::AnyClaim,
    },
    values::Instant,
    workflow::{action::Tx, claims},
};

/// Counting on would make the queue slower with every year.
const MOST_COUNTED: usize = 1000;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Count {
    pub counted: usize,
    /// Whether there are more than were counted.
    pub is_capped: bool,
}

impl Count {
    pub fn exactly(counted: usize) -> Self {
        Self { counted, is_capped: false }
    }

    fn capped(count: usize) -> Self {
        Self { counted: count.min(MOST_COUNTED), is_capped: count > MOST_COUNTED }
    }
}

pub struct Listing {
    pub page: Page<Row>,
    /// Of the whole list.
    pub count: Count,
}

pub fn list(tx: &mut Tx, query: &Query, after: Option<Cursor>, size: u16) -> Result<Listing> {
    let (page, sifted) = names(tx, query, after, size)?;
    let count = match (sifted, query.stored(tx)) {
        (Some(count), _) => Count::exactly(count),
        (None, Some(filter)) if after.is_some() || page.next.is_some() => {
            Count::capped(claims::queue::count(tx, filter, MOST_COUNTED + 1)?)
        }
        (None, _) => Count::exactly(page.items.len()),
    };
    Ok(Listing { page: Page { items: rows(tx, &page.items)?, next: page.next }, count })
}

/// Like [`list`], without the count.
pub fn page(tx: &mut Tx, query: &Query, after: Option<Cursor>, size: u16) -> Result<Page<Row>> {
    let (Page { items, next }, _) = names(tx, query, after, size)?;
    Ok(Page { items: rows(tx, &items)?, next })
}

/// The same claims as [`list`], without their figures.
pub fn claims(tx: &mut Tx, query: &Query, after: Option<Cursor>, size: u16) -> Result<Page<AnyClaim>> {
    let (Page { items, next }, _) = names(tx, query, after, size)?;
    Ok(Page { items: rows::claims(tx, &items)?, next })
}

/// Like [`claims`], of one kind.
pub fn of_kind<C: Stored>(tx: &mut Tx, query: &Query, after: Option<Cursor>, size: u16) -> Result<Page<C>> {
    tx.actor.require(Permission::Read)?;
    if query.filter.kind.is_some_and(|kind| kind != C::KIND) {
        return Ok(Page::whole(Vec::new()));
    }
    let query = Query { filter: Filter { kind: Some(C::KIND), ..query.filter.clone() }, ..query.clone() };
    let (Page { items, next }, _) = names(tx, &query, after, size)?;
    Ok(Page { items: rows::load(tx, &items)?, next })
}

/// With the length of the whole list, if it had to be sifted.
fn names(tx: &mut Tx, query: &Query, after: Option<Cursor>, size: u16) -> Result<(Page<ClaimRef>, Option<usize>)> {
    tx.actor.require(Permission::Read)?;
    let Some(filter) = query.stored(tx) else { return Ok((Page::whole(Vec::new()), None)) };
    if !query.needs_sifting(tx) {
        let heads = claims::queue::heads(tx, filter, query.sort.stored(), after, size)?;
        return Ok((heads.map(|head| name_of(&head)), None));
    }
    let all = sift::sift(tx, query, &filter)?;
    let rest = all.iter().filter(|(place, _)| after.is_none_or(|after| *place > after)).take(usize::from(size) + 1);
    Ok((Page::cut(rest.collect(), size, |(place, _)| place.to_string()).map(|(_, name)| *name), Some(all.len())))
}

fn name_of(head: &Head) -> ClaimRef {
    ClaimRef { kind: head.kind, number: head.number }
}

/// The cases that the market monitor was last told of, each with when, and how many there are in all.
pub fn referred(tx: &mut Tx, size: u16) -> Result<(Listing, Vec<Instant>)> {
    tx.actor.require(Permission::Oversee)?;
    let latest = referrals::latest(tx.db, size)?.into_iter();
    let (names, times): (Vec<_>, _) =
        latest.map(|(number, at)| (ClaimRef { kind: ClaimKind::Case, number }, at)).unzip();
    let count = Count::capped(referrals::count(tx.db, MOST_COUNTED + 1)?);
    Ok((Listing { page: Page::whole(rows(tx, &names)?), count }, times))
}
