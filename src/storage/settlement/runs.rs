//! Each Operating Day's runs that have been issued, and the next one that is owed.

use std::ops::RangeInclusive;

use diesel::prelude::*;

use crate::{
    platform::error::Result,
    rules::settlement::runs::Run,
    storage::db::{Db, next_id},
    values::{Day, Instant},
};

diesel::table! {
    statement_runs {
        id -> BigInt,
        day -> Text,
        run -> Text,
        issued_at -> Nullable<BigInt>,
    }
}
use statement_runs as t;

/// Oldest first.
pub fn issued(db: &mut Db, day: Day) -> Result<Vec<(Run, Instant)>> {
    let all: Vec<(Run, Option<Instant>)> =
        t::table.filter(t::day.eq(day)).order(t::id).select((t::run, t::issued_at)).load(db)?;
    Ok(all.into_iter().filter_map(|(run, at)| Some((run, at?))).collect())
}

/// At most one for each day.
pub fn owed(db: &mut Db, days: RangeInclusive<Day>) -> Result<Vec<(Day, Run)>> {
    let open = t::table.filter(t::day.between(*days.start(), *days.end())).filter(t::issued_at.is_null());
    Ok(open.order(t::day).select((t::day, t::run)).load(db)?)
}

pub fn owed_on(db: &mut Db, day: Day) -> Result<Option<Run>> {
    Ok(owed(db, day..=day)?.pop().map(|(_, run)| run))
}

pub fn owe(db: &mut Db, day: Day, run: Run) -> Result<()> {
    let row = (t::id.eq(next_id!(db, t)), t::day.eq(day), t::run.eq(run));
    Ok(diesel::insert_into(t::table).values(row).execute(db).map(drop)?)
}

/// Of the run that was owed.
pub fn mark_issued(db: &mut Db, day: Day, at: Instant) -> Result<()> {
    let open = t::table.filter(t::day.eq(day)).filter(t::issued_at.is_null());
    Ok(diesel::update(open).set(t::issued_at.eq(at)).execute(db).map(drop)?)
}
