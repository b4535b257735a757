//! The one row that says whether this is a sandbox, whose own it is, and where its clock stands.

use diesel::{dsl::exists, prelude::*};

use crate::{
    platform::error::Result,
    storage::{
        db::{
            Db,
            schema::{claims, index_prices, installation, users},
        },
        market::registry,
    },
    values::{Instant, QseCode},
};

/// Returns whether the database is a sandbox. A new one becomes what is asked.
pub fn establish(db: &mut Db, sandbox: bool) -> Result<bool> {
    if let Some(stored) = installation::table.select(installation::sandbox).first(db).optional()? {
        return Ok(stored);
    }
    diesel::insert_into(installation::table)
        .values((installation::id.eq(1), installation::sandbox.eq(sandbox)))
        .execute(db)?;
    Ok(sandbox)
}

/// The QSE whose own installation this is, if it is one.
pub fn house(db: &mut Db) -> Result<Option<QseCode>> {
    Ok(installation::table.select(installation::in_house).first(db)?)
}

pub fn give_to(db: &mut Db, house: &QseCode) -> Result<()> {
    diesel::update(installation::table).set(installation::in_house.eq(house)).execute(db)?;
    Ok(())
}

/// A QSE other than `house` that has a user or a claim here.
pub fn stranger(db: &mut Db, house: &QseCode) -> Result<Option<QseCode>> {
    let employer = users::table.filter(users::qse.ne(house)).select(users::qse).first(db).optional()?.flatten();
    Ok(employer.or(claims::table.filter(claims::qse.ne(house)).select(claims::qse).first(db).optional()?))
}

pub fn held_clock(db: &mut Db) -> Result<Option<Instant>> {
    Ok(installation::table.select(installation::held_clock).first(db)?)
}

pub fn hold_clock(db: &mut Db, now: Option<Instant>) -> Result<()> {
    diesel::update(installation::table).set(installation::held_clock.eq(now)).execute(db)?;
    Ok(())
}

/// Everything else that is dated hangs from a Resource.
pub fn has_market_data(db: &mut Db) -> Result<bool> {
    Ok(registry::has_resources(db)?
        || diesel::select(exists(index_prices::table.select(index_prices::id))).get_result(db)?)
}
