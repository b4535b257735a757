//! Issued Market Notices, and the addresses they go to.

pub mod subscribers;

use std::collections::BTreeSet;

use diesel::prelude::*;

use crate::{
    platform::error::Result,
    rules::notices::notice::Notice,
    storage::db::{Db, Json, Page, next_id, schema::notices},
    values::Day,
};

pub fn add(db: &mut Db, notice: &Notice) -> Result<()> {
    use notices as t;
    let row = (
        t::id.eq(next_id!(db, t)),
        t::number.eq(&notice.id),
        t::issued_on.eq(notice.issued_at.day()),
        t::notice.eq(Json::text(notice)?),
    );
    diesel::insert_into(t::table).values(row).execute(db)?;
    Ok(())
}

pub fn count_on(db: &mut Db, day: Day) -> Result<usize> {
    Ok(notices::table.filter(notices::issued_on.eq(day)).select(notices::id).load::<i64>(db)?.len())
}

pub fn load(db: &mut Db, number: &str) -> Result<Option<Notice>> {
    let found = notices::table.filter(notices::number.eq(number)).select(notices::notice).first(db).optional()?;
    Ok(found.map(|Json(notice)| notice))
}

/// Newest first.
pub fn list(db: &mut Db, before: Option<i64>, size: u16) -> Result<Page<Notice>> {
    let query = notices::table.filter(notices::id.lt(before.unwrap_or(i64::MAX))).order(notices::id.desc());
    let rows: Vec<(i64, _)> = query.limit(i64::from(size) + 1).select((notices::id, notices::notice)).load(db)?;
    Ok(Page::cut(rows, size, |(id, _)| id.to_string()).map(|(_, Json(notice))| notice))
}

/// Every Operating Day that a notice has announced.
pub fn announced_days(db: &mut Db) -> Result<BTreeSet<Day>> {
    let all: Vec<Json<Notice>> = notices::table.select(notices::notice).load(db)?;
    Ok(all.iter().flat_map(|notice| &notice.0.days).map(|it| it.operating_day).collect())
}
