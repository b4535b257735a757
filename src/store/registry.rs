//! QSEs and their Resources.

use diesel::prelude::*;
use serde::Serialize;
use utoipa::ToSchema;

use super::{
    Db, Json, Stamp, next_id, on_either,
    schema::{qses, registrations, resources},
};
use crate::{
    access::Owned,
    error::Result,
    rules::{Instant, Line, QseCode, ResourceName, costs::Registration},
};

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Queryable, Insertable, ToSchema)]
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

/// A Resource as it is registered today.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, ToSchema)]
pub struct Resource {
    pub name: ResourceName,
    #[serde(flatten)]
    pub registration: Registration,
}

impl Owned for Resource {
    const NOUN: &str = "Resource";

    fn owner(&self) -> &QseCode {
        &self.registration.qse
    }
}

pub fn resource(db: &mut Db, name: &ResourceName) -> Result<Option<Resource>> {
    let found = resources::table.find(name).select(resources::registration).first(db).optional()?;
    Ok(found.map(|Json(registration)| Resource { name: name.clone(), registration }))
}

pub fn has_resources(db: &mut Db) -> Result<bool> {
    Ok(diesel::select(diesel::dsl::exists(resources::table.select(resources::name))).get_result(db)?)
}

/// One QSE's Resources or all, by name. They are sorted here because collations differ.
pub fn resources(db: &mut Db, qse: Option<&QseCode>) -> Result<Vec<Resource>> {
    let mut query = resources::table.select((resources::name, resources::registration)).into_boxed();
    if let Some(qse) = qse {
        query = query.filter(resources::qse.eq(qse));
    }
    let mut all: Vec<_> =
        query.load(db)?.into_iter().map(|(name, Json(registration))| Resource { name, registration }).collect();
    all.sort_by(|a, b| a.name.cmp(&b.name));
    Ok(all)
}

pub fn put_resource(db: &mut Db, resource: &Resource, stamp: Stamp) -> Result<()> {
    let registration = Json::text(&resource.registration)?;
    let current = || (resources::qse.eq(&resource.registration.qse), resources::registration.eq(&registration));
    on_either!(db, |conn| {
        let insert = diesel::insert_into(resources::table).values((resources::name.eq(&resource.name), current()));
        insert.on_conflict(resources::name).do_update().set(current()).execute(conn)
    })?;
    let id = next_id!(db, registrations);
    diesel::insert_into(registrations::table)
        .values((
            registrations::id.eq(id),
            registrations::resource.eq(&resource.name),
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
    pub registration: Json<Registration>,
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
