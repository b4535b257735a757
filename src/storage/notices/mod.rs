//! Issued Market Notices, and the addresses they go to.

use std::collections::BTreeSet;

use diesel::prelude::*;

use crate::{
    platform::error::Result,
    rules::notices::notice::Notice,
    storage::db::{
        Db, Json, Page, next_id, on_either,
        schema::{notices, subscribers},
    },
    values::{Day, Email},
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

pub fn subscribers(db: &mut Db) -> Result<Vec<Email>> {
    let mut all: Vec<Email> = subscribers::table.select(subscribers::email).load(db)?;
    all.sort();
    Ok(all)
}

/// Returns whether the list changed.
pub fn subscribe(db: &mut Db, email: &Email) -> Result<bool> {
    let row = subscribers::email.eq(email);
    Ok(on_either!(db, |conn| diesel::insert_into(subscribers::table)
        .values(row)
        .on_conflict_do_nothing()
        .execute(conn))?
        > 0)
}

/// Returns whether the list changed.
pub fn unsubscribe(db: &mut Db, email: &Email) -> Result<bool> {
    Ok(diesel::delete(subscribers::table.find(email)).execute(db)? > 0)
}

/// Every Operating Day that a notice has announced.
pub fn announced_days(db: &mut Db) -> Result<BTreeSet<Day>> {
    let all: Vec<Json<Notice>> = notices::table.select(notices::notice).load(db)?;
    Ok(all.iter().flat_map(|notice| &notice.0.days).map(|it| it.operating_day).collect())
}
