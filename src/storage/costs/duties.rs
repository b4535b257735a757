//! Duties to file verifiable costs.

use diesel::prelude::*;

use crate::{
    platform::error::Result,
    rules::costs::duty::{Duty, DutyCause},
    storage::db::{Db, next_id, of_resource, schema::cost_duties as t},
    values::{Day, Instant, ResourceName},
};

/// Of one Resource or of all, oldest first.
pub fn list(db: &mut Db, resource: Option<&ResourceName>) -> Result<Vec<Duty>> {
    Ok(of_resource!(t, resource).order(t::id).load(db)?.into_iter().map(from_row).collect())
}

type Row = (i64, ResourceName, DutyCause, i64, Day, Instant, Option<Instant>);

fn from_row((id, resource, cause, costs_id, starts_on, sent_at, answered_at): Row) -> Duty {
    Duty { id, resource, cause, costs_id, starts_on, sent_at, answered_at }
}

pub fn load(db: &mut Db, id: i64) -> Result<Duty> {
    Ok(from_row(t::table.find(id).first(db)?))
}

pub fn free_id(db: &mut Db) -> Result<i64> {
    Ok(next_id!(db, t))
}

pub fn add(db: &mut Db, duty: &Duty) -> Result<()> {
    let whose =
        (t::id.eq(duty.id), t::resource.eq(&duty.resource), t::cause.eq(duty.cause), t::costs_id.eq(duty.costs_id));
    let when = (t::starts_on.eq(duty.starts_on), t::sent_at.eq(duty.sent_at), t::answered_at.eq(duty.answered_at));
    diesel::insert_into(t::table).values((whose, when)).execute(db)?;
    Ok(())
}

pub fn answer(db: &mut Db, id: i64, at: Instant) -> Result<()> {
    diesel::update(t::table.find(id)).set(t::answered_at.eq(at)).execute(db)?;
    Ok(())
}
