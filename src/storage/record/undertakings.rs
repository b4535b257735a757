//! Work that an action has bound itself to, as steps that are struck off one by one.

use diesel::prelude::*;
use serde::{Serialize, de::DeserializeOwned};

use crate::{
    platform::{error::Result, secret},
    rules::accounts::access::Actor,
    storage::db::{
        Db, Json,
        rows::{self, row},
    },
    values::{Instant, coded_enum},
};

diesel::table! {
    undertakings {
        id -> Text,
        kind -> Text,
        actor -> Text,
        at -> BigInt,
        is_binding -> Bool,
    }
}

diesel::table! {
    #[sql_name = "undertaking_steps"]
    steps (undertaking, position) {
        undertaking -> Text,
        position -> BigInt,
        step -> Text,
    }
}

coded_enum! {
    Kind {
        Submission = "submission", "A long submission";
        Import = "import", "A long import";
        Revisit = "revisit", "The cases that a changed input bears on";
    }
}

/// Random, so that a finished one is never mistaken for a later one.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct UndertakingId(String);

pub fn add(db: &mut Db, kind: Kind, actor: &Actor, at: Instant) -> Result<UndertakingId> {
    use undertakings as t;
    let id = secret::random()?;
    let terms = (t::kind.eq(kind.code()), t::actor.eq(Json::text(actor)?), t::at.eq(at), t::is_binding.eq(false));
    diesel::insert_into(t::table).values((t::id.eq(&id), terms)).execute(db)?;
    Ok(UndertakingId(id))
}

/// Stores `all` from the position `first` on, over any that are there.
pub fn put_steps(db: &mut Db, UndertakingId(id): &UndertakingId, first: i64, all: &[impl Serialize]) -> Result<()> {
    let rows = (first..).zip(all).map(|(position, step)| Ok(row![id, position, Json::text(step)?]));
    let sql = "INSERT INTO undertaking_steps SELECT * FROM {rows} WHERE TRUE
        ON CONFLICT (undertaking, position) DO UPDATE SET step = excluded.step";
    rows::run(db, sql, rows.collect::<Result<_>>()?).map(drop)
}

pub fn bind(db: &mut Db, UndertakingId(id): &UndertakingId) -> Result<()> {
    Ok(diesel::update(undertakings::table.find(id)).set(undertakings::is_binding.eq(true)).execute(db).map(drop)?)
}

/// Oldest first.
pub fn list(db: &mut Db, kind: Kind, is_binding: bool) -> Result<Vec<UndertakingId>> {
    use undertakings as t;
    let chosen = t::table.filter(t::kind.eq(kind.code())).filter(t::is_binding.eq(is_binding));
    Ok(chosen.order(t::at).select(t::id).load(db)?.into_iter().map(UndertakingId).collect())
}

pub fn is_any(db: &mut Db) -> Result<bool> {
    Ok(undertakings::table.select(undertakings::id).first::<String>(db).optional()?.is_some())
}

/// In whose name, and as of when, it is carried out. `None` once it is finished.
pub fn terms(db: &mut Db, UndertakingId(id): &UndertakingId) -> Result<Option<(Actor, Instant)>> {
    let terms = undertakings::table.find(id).select((undertakings::actor, undertakings::at));
    Ok(terms.first(db).optional()?.map(|(Json(actor), at)| (actor, at)))
}

/// With its position.
pub fn first_step<S: DeserializeOwned>(db: &mut Db, UndertakingId(id): &UndertakingId) -> Result<Option<(i64, S)>> {
    let all = steps::table.filter(steps::undertaking.eq(id)).order(steps::position);
    let first = all.select((steps::position, steps::step)).first::<(i64, String)>(db).optional()?;
    first.map(|(position, step)| Ok((position, serde_json::from_str(&step)?))).transpose()
}

pub fn strike(db: &mut Db, UndertakingId(id): &UndertakingId, position: i64) -> Result<()> {
    Ok(diesel::delete(steps::table.find((id, position))).execute(db).map(drop)?)
}

/// Only once it has no step left.
pub fn remove(db: &mut Db, UndertakingId(id): &UndertakingId) -> Result<()> {
    Ok(diesel::delete(undertakings::table.find(id)).execute(db).map(drop)?)
}
