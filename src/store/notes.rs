//! Validators' private notes.

use diesel::prelude::*;
use serde::Serialize;
use utoipa::ToSchema;

use super::{Db, Stamp, next_id, schema::notes};
use crate::{
    error::Result,
    rules::{Instant, Prose, case::CaseId},
};

#[derive(Debug, Serialize, Queryable, Selectable, ToSchema)]
pub struct Note {
    pub note: Prose,
    pub written_by: String,
    pub written_at: Instant,
}

pub fn add(db: &mut Db, case: CaseId, note: &Prose, stamp: Stamp) -> Result<()> {
    use notes as t;
    let row = (
        t::id.eq(next_id!(db, t)),
        t::case_id.eq(case),
        t::note.eq(note),
        t::written_by.eq(stamp.by),
        t::written_at.eq(stamp.at),
    );
    diesel::insert_into(t::table).values(row).execute(db)?;
    Ok(())
}

pub fn of_case(db: &mut Db, case: CaseId) -> Result<Vec<Note>> {
    Ok(notes::table.filter(notes::case_id.eq(case)).order(notes::id).select(Note::as_select()).load(db)?)
}
