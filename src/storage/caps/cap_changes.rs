//! The feed of cap changes. There is one writer at a time, so no row ever appears behind a reader's cursor.

use diesel::prelude::*;
use serde::Serialize;
use utoipa::ToSchema;

use crate::{
    platform::error::Result,
    storage::db::{
        Db, Page, next_id,
        rows::{self, row},
        schema::cap_changes as t,
        statement::statement,
    },
    values::{Day, Instant, QseCode, ResourceName},
};

/// The caps of one Resource, or of all, may differ from one Operating Day through another.
#[derive(Debug, Serialize, Queryable, Selectable, ToSchema)]
#[diesel(table_name = t)]
pub struct CapChange {
    pub id: i64,
    pub at: Instant,
    /// `None` for the whole fleet.
    pub resource: Option<ResourceName>,
    #[diesel(column_name = first_day)]
    pub from: Day,
    #[diesel(column_name = last_day)]
    pub through: Day,
}

/// At an instant, for one QSE's Resource or for all, from one day through another.
pub type Item<'a> = (Instant, Option<(&'a QseCode, &'a ResourceName)>, Day, Day);

pub fn add(db: &mut Db, items: &[Item]) -> Result<()> {
    if items.is_empty() {
        return Ok(());
    }
    let rows = (next_id!(db, t)..).zip(items).map(|(id, (at, whose, from, through))| {
        let (qse, resource) = whose.unzip();
        row![id, at, qse, resource, from, through]
    });
    rows::insert(db, "cap_changes", rows.collect())
}

/// Oldest first: those of the whole fleet, and those of one QSE or of all.
pub fn after(db: &mut Db, qse: Option<&QseCode>, id: i64, size: u16) -> Result<Page<CapChange>> {
    let mut query = t::table.filter(t::id.gt(id)).select(CapChange::as_select()).into_boxed();
    if let Some(qse) = qse {
        query = query.filter(t::qse.eq(qse).or(t::qse.is_null()));
    }
    Ok(Page::cut(query.order(t::id).limit(i64::from(size) + 1).load(db)?, size, |it: &CapChange| it.id.to_string()))
}

/// Tells every follower to fetch everything, under an id beyond any that the lost record can have given out.
///
/// Ids then go on from the restore's time in microseconds. No feed has ever grown that fast.
pub fn restart(db: &mut Db, at: Instant, real_now: Instant) -> Result<()> {
    let id = next_id!(db, t).max(real_now.micros());
    statement("INSERT INTO cap_changes VALUES (?, ?, NULL, NULL, ?, ?)")
        .int(id)
        .int(at)
        .text(Day::FIRST)
        .text(Day::LAST)
        .run(db)
}

/// Takes the items on a Resource's inputs from a QSE that never had it. Those on its own cases span one day.
pub fn give(db: &mut Db, resource: &ResourceName, from: &QseCode, to: &QseCode) -> Result<()> {
    let items = t::table.filter(t::resource.eq(resource)).filter(t::qse.eq(from)).filter(t::first_day.ne(t::last_day));
    diesel::update(items).set(t::qse.eq(to)).execute(db)?;
    Ok(())
}
