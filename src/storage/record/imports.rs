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
        content -> Binary,
        uploaded_at -> BigInt,
    }
}

diesel::table! {
    sightings (subject) {
        subject -> Text,
        state -> Text,
    }
}

#[derive(Queryable, Insertable)]
#[diesel(table_name = import_drafts)]
pub struct Draft {
    pub id: String,
    pub user_id: UserId,
    pub kind: String,
    pub name: Line,
    pub content: Vec<u8>,
    pub uploaded_at: Instant,
}

/// Takes the place of the user's last draft of its kind, and of anyone's from before `expired`.
pub fn put_draft(db: &mut Db, draft: &Draft, expired: Instant) -> Result<()> {
    use import_drafts as t;
    let replaced = t::user_id.eq(draft.user_id).and(t::kind.eq(&draft.kind));
    diesel::delete(t::table.filter(replaced.or(t::uploaded_at.lt(expired)))).execute(db)?;
    diesel::insert_into(t::table).values(draft).execute(db)?;
    Ok(())
}

pub fn draft(db: &mut Db, user: UserId, kind: &str) -> Result<Option<Draft>> {
    use import_drafts as t;
    Ok(t::table.filter(t::user_id.eq(user)).filter(t::kind.eq(kind)).first(db).optional()?)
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
