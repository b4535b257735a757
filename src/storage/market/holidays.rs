//! Corrections to the standard holidays.

use diesel::prelude::*;

use crate::{
    platform::error::Result,
    rules::market::calendar::Calendar,
    storage::db::{Db, next_id, schema::holiday_corrections as t},
    values::{Day, Line},
};

pub fn calendar(db: &mut Db) -> Result<Calendar> {
    Ok(Calendar::corrected(t::table.order(t::id).select((t::day, t::name)).load(db)?))
}

pub fn correct(db: &mut Db, day: Day, name: Option<&Line>) -> Result<()> {
    let row = (t::id.eq(next_id!(db, t)), t::day.eq(day), t::name.eq(name));
    diesel::insert_into(t::table).values(row).execute(db)?;
    Ok(())
}
