//! The deals that a QSE's files gave for a day, to be spread over whatever burn that day comes to have.

use diesel::prelude::*;

use crate::{
    platform::error::Result,
    storage::db::{Db, schema::spread_deals as t},
    values::{Day, QseCode},
};

/// As JSON.
pub fn get(db: &mut Db, qse: &QseCode, day: Day) -> Result<Option<String>> {
    Ok(t::table.find((qse, day)).select(t::deals).first(db).optional()?)
}

pub fn put(db: &mut Db, qse: &QseCode, day: Day, deals: Option<&String>) -> Result<()> {
    diesel::delete(t::table.find((qse, day))).execute(db)?;
    if let Some(deals) = deals {
        diesel::insert_into(t::table).values((t::qse.eq(qse), t::day.eq(day), t::deals.eq(deals))).execute(db)?;
    }
    Ok(())
}
