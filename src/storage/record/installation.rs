//! The one row that says whether this is a sandbox, and where its clock stands.

use diesel::{dsl::exists, prelude::*};

use crate::{
    platform::error::Result,
    storage::{
        db::{
            Db,
            schema::{index_prices, installation},
        },
        market::registry,
    },
    values::Instant,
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
