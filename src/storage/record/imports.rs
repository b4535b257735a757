//! Files that await confirmation, and what the watch has seen.

use std::collections::BTreeMap;

use diesel::prelude::*;

use crate::{
    platform::error::Result,
    rules::accounts::access::UserId,
    storage::db::{Db, on_either},
    values::{Instant, Line},
};

diesel::table! {
    import_drafts {
        id -> Text,
        user_id -> BigInt,
        kind -> Text,
        name -> Text,
        uploaded_at -> BigInt,
        bytes -> BigInt,
 run -> Nullable<Text>,
        is_cancelled -> Bool,
    }
}

diesel::table! {
    #[sql_name = "import_draft_parts"]
    parts (draft, position) {
        draft -> Text,
        position -> BigInt,
        content -> Binary,
    }
}

diesel::allow_tables_to_appear_in_same_query!(import_drafts, parts);

diesel::table! {
    sightings (subject) {
        subject -> Text,
        state -> Text,
    }
}

#[derive(Queryable)]
pub struct Draft {
    pub id: String,
    pub user_id: UserId,
    pub kind: String,
    pub name: Line,
    pub uploaded_at: Instant,
    pub bytes: i64,
    /// How its import stands, as JSON, once it has been confirmed.
    pub run: Option<String>,
    pub is_cancelled: bool,
}

pub fn add_draft(db: &mut Db, draft: &Draft) -> Result<()> {
    use import_drafts as t;
    let whose = (t::id.eq(&draft.id), t::user_id.eq(draft.user_id), t::kind.eq(&draft.kind));
    diesel::insert_into(t::table)
        .values((whose, t::name.eq(&draft.name), t::uploaded_at.eq(draft.uploaded_at), t::bytes.eq(draft.bytes)))
        .execute(db)?;
    Ok(())
}

pub fn add_part(db: &mut Db, draft: &str, position: i64, content: &[u8]) -> Result<()> {
    let part = (parts::draft.eq(draft), parts::position.eq(position), parts::content.eq(content));
    Ok(diesel::insert_into(parts::table).values(part).execute(db).map(drop)?)
}

pub fn drafts(db: &mut Db) -> Result<Vec<Draft>> {
    Ok(import_drafts::table.load(db)?)
}

/// Its parts stay, until [`remove_stray_part`] has taken them.
pub fn remove_draft(db: &mut Db, id: &str) -> Result<()> {
    Ok(diesel::delete(import_drafts::table.find(id)).execute(db).map(drop)?)
}

/// Returns whether there was one.
pub fn remove_stray_part(db: &mut Db) -> Result<bool> {
    let stray = parts::table.filter(parts::draft.ne_all(import_drafts::table.select(import_drafts::id)));
    let Some(key) = stray.select((parts::draft, parts::position)).first::<(String, i64)>(db).optional()? else {
        return Ok(false);
    };
    Ok(diesel::delete(parts::table.find(key)).execute(db).map(|_| true)?)
}

pub fn draft(db: &mut Db, id: &str) -> Result<Option<Draft>> {
    Ok(import_drafts::table.find(id).first(db).optional()?)
}

pub fn content(db: &mut Db, draft: &str) -> Result<Vec<u8>> {
    let all = parts::table.filter(parts::draft.eq(draft)).order(parts::position).select(parts::content);
    Ok(all.load::<Vec<u8>>(db)?.concat())
}

pub fn set_run(db: &mut Db, id: &str, run: &str) -> Result<()> {
    Ok(diesel::update(import_drafts::table.find(id)).set(import_drafts::run.eq(run)).execute(db).map(drop)?)
}

pub fn set_cancelled(db: &mut Db, id: &str, is_cancelled: bool) -> Result<()> {
    let draft = import_drafts::table.find(id);
    Ok(diesel::update(draft).set(import_drafts::is_cancelled.eq(is_cancelled)).execute(db).map(drop)?)
}

/// Each subject's state when it was last dealt with.
pub fn sightings(db: &mut Db) -> Result<BTreeMap<String, String>> {
    Ok(sightings::table.load(db)?.into_iter().collect())
}

/// Returns whether this is news.
pub fn note_sighting(db: &mut Db, subject: &str, state: &str) -> Result<bool> {
    use sightings as t;
    let before: Option<String> = t::table.find(subject).select(t::state).first(db).optional()?;
    on_either!(db, |conn| {
        let insert = diesel::insert_into(t::table).values((t::subject.eq(subject), t::state.eq(state)));
        insert.on_conflict(t::subject).do_update().set(t::state.eq(state)).execute(conn)
    })?;
    Ok(before.as_deref() != Some(state))
}
