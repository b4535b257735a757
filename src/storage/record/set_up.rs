//! How far an installation has been set up.

use diesel::{dsl::exists, prelude::*};

use crate::{
    platform::error::Result,
    storage::db::{Db, schema::verifiable_costs},
    values::{Day, ResourceName},
};

diesel::table! {
    finished_set_up (id) {
        id -> BigInt,
    }
}

pub fn is_finished(db: &mut Db) -> Result<bool> {
    Ok(diesel::select(exists(finished_set_up::table.select(finished_set_up::id))).get_result(db)?)
}

pub fn finish(db: &mut Db) -> Result<()> {
    diesel::insert_into(finished_set_up::table).values(finished_set_up::id.eq(1)).execute(db)?;
    Ok(())
}

pub fn resources_with_costs(db: &mut Db, day: Day) -> Result<Vec<ResourceName>> {
    use verifiable_costs as t;
    Ok(t::table.filter(t::effective_on.le(day)).select(t::resource).distinct().load(db)?)
}
