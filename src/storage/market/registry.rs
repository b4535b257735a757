//! QSEs and their Resources.

use diesel::prelude::*;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::representations;
use crate::{
    platform::error::Result,
    rules::market::registration::{Plant, Registered},
    storage::db::{
        Db, Json, Stamp, next_id, on_either,
        schema::{qses, registrations, resources},
    },
    values::{Instant, Line, QseCode, ResourceName},
};

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize, Queryable, Insertable, ToSchema)]
#[diesel(table_name = qses)]
pub struct Qse {
    pub code: QseCode,
    pub name: Line,
}

pub fn qse(db: &mut Db, code: &QseCode) -> Result<Option<Qse>> {
    Ok(qses::table.find(code).first(db).optional()?)
}

pub fn qses(db: &mut Db) -> Result<Vec<Qse>> {
    let mut all: Vec<Qse> = qses::table.load(db)?;
    all.sort_by(|a, b| a.code.cmp(&b.code));
    Ok(all)
}

pub fn put_qse(db: &mut Db, qse: &Qse) -> Result<()> {
    on_either!(db, |conn| {
        diesel::insert_into(qses::table)
            .values(qse)
            .on_conflict(qses::code)
            .do_update()
            .set(qses::name.eq(&qse.name))
            .execute(conn)
    })?;
    Ok(())
}

pub fn has_resources(db: &mut Db) -> Result<bool> {
    Ok(diesel::select(diesel::dsl::exists(resources::table.select(resources::name))).get_result(db)?)
}

pub fn resource(db: &mut Db, name: &ResourceName) -> Result<Option<Registered>> {
    let Some(Json(plant)) = resources::table.find(name).select(resources::registration).first(db).optional()? else {
        return Ok(None);
    };
    Ok(Some(Registered { name: name.clone(), plant, representation: representations::of(db, name)? }))
}

/// By name. They are sorted here because collations differ.
pub fn resources(db: &mut Db) -> Result<Vec<Registered>> {
    let mut represented = representations::all(db)?;
    let registered =
        |(name, Json(plant))| Registered { representation: represented.remove(&name).unwrap_or_default(), name, plant };
    let mut all: Vec<_> = resources::table.load(db)?.into_iter().map(registered).collect();
    all.sort_by(|a, b| a.name.cmp(&b.name));
    Ok(all)
}

pub fn put_plant(db: &mut Db, name: &ResourceName, plant: Plant, stamp: Stamp) -> Result<()> {
    let registration = Json::text(plant)?;
    let current = || resources::registration.eq(&registration);
    on_either!(db, |conn| {
        let insert = diesel::insert_into(resources::table).values((resources::name.eq(name), current()));
        insert.on_conflict(resources::name).do_update().set(current()).execute(conn)
    })?;
    let id = next_id!(db, registrations);
    diesel::insert_into(registrations::table)
        .values((
            registrations::id.eq(id),
            registrations::resource.eq(name),
            registrations::registration.eq(&registration),
            registrations::recorded_at.eq(stamp.at),
            registrations::recorded_by.eq(stamp.by),
        ))
        .execute(db)?;
    Ok(())
}

#[derive(Debug, Queryable, Selectable)]
#[diesel(table_name = registrations)]
pub struct RecordedRegistration {
    pub resource: ResourceName,
    #[diesel(column_name = registration)]
    pub plant: Json<Plant>,
    pub recorded_at: Instant,
}

/// Every version of one Resource's registration or of all, oldest first.
pub fn registrations(db: &mut Db, resource: Option<&ResourceName>) -> Result<Vec<RecordedRegistration>> {
    let mut query =
        registrations::table.select(RecordedRegistration::as_select()).order(registrations::id).into_boxed();
    if let Some(resource) = resource {
        query = query.filter(registrations::resource.eq(resource));
    }
    Ok(query.load(db)?)
}
