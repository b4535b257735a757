//! Every entry of who represents a Resource. A correction is a further row.

use std::collections::HashMap;

use diesel::prelude::*;

use crate::{
    platform::error::Result,
    rules::market::representation::{Entry, Representation},
    storage::db::{Among, Db, Stamp, next_id, of_resource, schema::representations as t},
    values::{Day, Instant, QseCode, ResourceName},
};

#[derive(Queryable, Selectable)]
#[diesel(table_name = t)]
struct Row {
    resource: ResourceName,
    first_day: Day,
    qse: Option<QseCode>,
    struck: bool,
}

fn fold(rows: Vec<Row>) -> HashMap<ResourceName, Representation> {
    let mut all = HashMap::<_, Representation>::new();
    for Row { resource, first_day, qse, struck } in rows {
        all.entry(resource).or_default().apply(first_day, if struck { Entry::Struck } else { Entry::Set(qse) });
    }
    all
}

pub fn all(db: &mut Db) -> Result<HashMap<ResourceName, Representation>> {
    among(db, Among::All)
}

pub fn among(db: &mut Db, resources: Among) -> Result<HashMap<ResourceName, Representation>> {
    Ok(fold(of_resource!(t, resources).order(t::id).select(Row::as_select()).load(db)?))
}

pub fn of(db: &mut Db, name: &ResourceName) -> Result<Representation> {
    Ok(among(db, Some(name).into())?.remove(name).unwrap_or_default())
}

/// When the Resource was registered.
pub fn first_recorded_at(db: &mut Db, name: &ResourceName) -> Result<Instant> {
    Ok(t::table.filter(t::resource.eq(name)).order(t::id).select(t::recorded_at).first(db)?)
}

pub fn add(db: &mut Db, name: &ResourceName, from: Day, entry: Entry, stamp: Stamp) -> Result<()> {
    let (qse, struck) = match entry {
        Entry::Set(holder) => (holder, false),
        Entry::Struck => (None, true),
    };
    let row =
        (t::id.eq(next_id!(db, t)), t::resource.eq(name), t::first_day.eq(from), t::qse.eq(qse), t::struck.eq(struck));
    diesel::insert_into(t::table)
        .values((row, t::recorded_at.eq(stamp.at), t::recorded_by.eq(stamp.by)))
        .execute(db)?;
    Ok(())
}
