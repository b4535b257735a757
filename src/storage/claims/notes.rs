//! Validators' private notes.

use diesel::prelude::*;
use serde::Serialize;
use utoipa::ToSchema;

use crate::{
    platform::error::Result,
    rules::claims::ClaimId,
    storage::db::{Db, Stamp, next_id, schema::claim_notes as t},
    values::{Instant, Prose},
};

#[derive(Debug, Serialize, Queryable, Selectable, ToSchema)]
#[diesel(table_name = t)]
pub struct Note {
    pub note: Prose,
    pub written_by: String,
    pub written_at: Instant,
}

pub fn add(db: &mut Db, claim: ClaimId, note: &Prose, stamp: Stamp) -> Result<()> {
    let row = (
        t::id.eq(next_id!(db, t)),
        t::claim_id.eq(claim),
        t::note.eq(note),
        t::written_by.eq(stamp.by),
        t::written_at.eq(stamp.at),
    );
    diesel::insert_into(t::table).values(row).execute(db)?;
    Ok(())
}

pub fn of_claim(db: &mut Db, claim: ClaimId) -> Result<Vec<Note>> {
    Ok(t::table.filter(t::claim_id.eq(claim)).order(t::id).select(Note::as_select()).load(db)?)
}
