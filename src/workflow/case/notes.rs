//! Validators' private notes, which a QSE never sees.

use serde_json::json;

use super::authorise;
use crate::{
    access::Permission,
    app::Tx,
    error::Result,
    rules::{
        Prose,
        case::{Case, CaseId},
    },
    store::notes::{self, Note},
};

pub fn add(tx: &mut Tx, id: CaseId, note: &Prose) -> Result<Case> {
    let case = authorise(tx, id.into(), Permission::Validate)?;
    let stamp = tx.stamp();
    notes::add(tx.db, id, note, stamp)?;
    // Not filed under the case, and no new version: either would tell the QSE that there is a note.
    tx.record("note.added", None, format!("Wrote a private note on case {id}"), json!({ "case": id, "note": note }))?;
    Ok(case)
}

/// None, for those who may not read them.
pub fn of_case(tx: &mut Tx, case: &Case) -> Result<Vec<Note>> {
    if tx.actor.may(Permission::Oversee) { notes::of_case(tx.db, case.id) } else { Ok(Vec::new()) }
}
