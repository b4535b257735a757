//! Duties to file verifiable costs.

use diesel::prelude::*;

use super::{Db, next_id, of_resource, schema::cost_duties as t};
use crate::{
    error::Result,
    rules::{
        Day, Instant, ResourceName,
        costs::{DutyCause, UpdateNotice},
    },
};

#[derive(Debug, Queryable, Insertable)]
#[diesel(table_name = t)]
pub struct Duty {
    pub id: i64,
    pub resource: ResourceName,
    pub cause: DutyCause,
    /// The newest approved costs when it arose, or 0. Only later ones end it.
    pub costs_id: i64,
    /// The day that its 30 days count from.
    pub starts_on: Day,
    pub sent_at: Instant,
    /// Set only by an answer that came in time.
    pub answered_at: Option<Instant>,
}

impl Duty {
    pub fn dates(&self) -> UpdateNotice {
        UpdateNotice::sent_on(self.starts_on)
    }

    /// Only an update notice leads to a reversion.
    pub fn reverts_on(&self) -> Option<Day> {
        (self.cause != DutyCause::RucEvents).then(|| self.dates().reverts_on)
    }
}

/// Of one Resource or of all, oldest first.
pub fn list(db: &mut Db, resource: Option<&ResourceName>) -> Result<Vec<Duty>> {
    Ok(of_resource!(t, resource).order(t::id).load(db)?)
}

pub fn load(db: &mut Db, id: i64) -> Result<Duty> {
    Ok(t::table.find(id).first(db)?)
}

pub fn free_id(db: &mut Db) -> Result<i64> {
    Ok(next_id!(db, t))
}

pub fn add(db: &mut Db, duty: &Duty) -> Result<()> {
    diesel::insert_into(t::table).values(duty).execute(db)?;
    Ok(())
}

pub fn answer(db: &mut Db, id: i64, at: Instant) -> Result<()> {
    diesel::update(t::table.find(id)).set(t::answered_at.eq(at)).execute(db)?;
    Ok(())
}
