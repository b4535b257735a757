//! The mailing list, the requests to join it, and the links that leave it.

use diesel::{dsl::exists, prelude::*};

use crate::{
    platform::error::Result,
    storage::db::{
        Db, on_either,
        rows::{self, row},
        schema::{subscribers, subscription_requests as requests, unsubscribe_links as links},
    },
    values::{Email, Instant},
};

pub fn all(db: &mut Db) -> Result<Vec<Email>> {
    let mut all: Vec<Email> = subscribers::table.select(subscribers::email).load(db)?;
    all.sort();
    Ok(all)
}

/// Returns whether the list changed.
pub fn add(db: &mut Db, email: &Email) -> Result<bool> {
    let row = subscribers::email.eq(email);
    Ok(on_either!(db, |conn| diesel::insert_into(subscribers::table)
        .values(row)
        .on_conflict_do_nothing()
        .execute(conn))?
        > 0)
}

/// Returns whether the list changed.
pub fn remove(db: &mut Db, email: &Email) -> Result<bool> {
    Ok(diesel::delete(subscribers::table.find(email)).execute(db)? > 0)
}

pub fn has(db: &mut Db, email: &Email) -> Result<bool> {
    Ok(diesel::select(exists(subscribers::table.find(email))).get_result(db)?)
}

pub fn add_request(db: &mut Db, digest: &str, email: &Email, at: Instant) -> Result<()> {
    let row = (requests::digest.eq(digest), requests::email.eq(email), requests::asked_at.eq(at));
    diesel::insert_into(requests::table).values(row).execute(db)?;
    Ok(())
}

pub fn has_asked_after(db: &mut Db, email: &Email, since: Instant) -> Result<bool> {
    let asked = requests::table.filter(requests::email.eq(email)).filter(requests::asked_at.gt(since));
    Ok(diesel::select(exists(asked)).get_result(db)?)
}

pub fn asker(db: &mut Db, digest: &str, since: Instant) -> Result<Option<Email>> {
    let live = requests::table.find(digest).filter(requests::asked_at.gt(since));
    Ok(live.select(requests::email).first(db).optional()?)
}

pub fn forget_requests_until(db: &mut Db, until: Instant) -> Result<()> {
    diesel::delete(requests::table.filter(requests::asked_at.le(until))).execute(db)?;
    Ok(())
}

pub fn forget_requests_of(db: &mut Db, email: &Email) -> Result<()> {
    diesel::delete(requests::table.filter(requests::email.eq(email))).execute(db)?;
    Ok(())
}

/// Of everyone who has ever been mailed a notice.
pub fn links(db: &mut Db) -> Result<Vec<(Email, String)>> {
    Ok(links::table.load(db)?)
}

pub fn add_links(db: &mut Db, all: &[(Email, String)]) -> Result<()> {
    rows::insert(db, "unsubscribe_links", all.iter().map(|(email, link)| row![email, link]).collect())
}

pub fn link_holder(db: &mut Db, link: &str) -> Result<Option<Email>> {
    Ok(links::table.filter(links::link.eq(link)).select(links::email).first(db).optional()?)
}
