//! Prices from the watched folder that wait for an administrator, and what became of earlier ones.

use diesel::prelude::*;

use crate::{
    platform::error::Result,
    rules::market::{
        FuelIndex,
        hold::{HeldId, HoldState},
    },
    storage::db::{Db, next_id, schema::held_prices as t},
    values::{Day, FuelPrice, Instant},
};

#[derive(Queryable)]
pub struct Held {
    pub id: HeldId,
    pub index: FuelIndex,
    pub day: Day,
    pub price: FuelPrice,
    pub file: String,
    pub held_at: Instant,
    pub state: HoldState,
}

/// The latest days first.
pub fn in_states(db: &mut Db, states: &[HoldState], most: i64) -> Result<Vec<Held>> {
    Ok(t::table.filter(t::state.eq_any(states)).order((t::day.desc(), t::id)).limit(most).load(db)?)
}

pub fn get(db: &mut Db, id: HeldId) -> Result<Option<Held>> {
    Ok(t::table.find(id).first(db).optional()?)
}

pub fn add(db: &mut Db, (index, day, price): (FuelIndex, Day, FuelPrice), file: &str, at: Instant) -> Result<()> {
    let what = (t::id.eq(next_id!(db, t)), t::fuel_index.eq(index), t::day.eq(day), t::price.eq(price));
    let hold = (t::file.eq(file), t::held_at.eq(at), t::state.eq(HoldState::Waiting));
    Ok(diesel::insert_into(t::table).values((what, hold)).execute(db).map(drop)?)
}

pub fn set_state(db: &mut Db, id: HeldId, state: HoldState) -> Result<()> {
    Ok(diesel::update(t::table.find(id)).set(t::state.eq(state)).execute(db).map(drop)?)
}
