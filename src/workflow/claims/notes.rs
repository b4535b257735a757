//! Validators' private notes, which a QSE never sees. In house they are the staff's, and stay out of a package.

use serde_json::json;

use super::authorise;
use crate::{
    platform::error::Result,
    rules::{accounts::access::Permission, claims::Docket},
    storage::claims::{
        dockets::Stored,
        notes::{self, Note},
    },
    values::Prose,
    workflow::action::Tx,
};

pub fn add<C: Stored>(tx: &mut Tx, number: i64, note: &Prose) -> Result<C> {
    let claim: C = authorise(tx, number.into(), Permission::Validate)?;
    let stamp = tx.stamp();
    notes::add(tx.db, claim.key, note, stamp)?;
    // Not filed under the claim, and no new version: either would tell the QSE that there is a note.
    tx.record(
        "note.added",
        None,
        format!("Wrote a private note on {} {number}", C::NOUN),
        json!({ C::KIND.code(): number, "note": note }),
    )?;
    Ok(claim)
}

/// None, for those who may not read them.
pub fn of_claim(tx: &mut Tx, claim: &Docket) -> Result<Vec<Note>> {
    if may_read(tx) { notes::of_claim(tx.db, claim.key) } else { Ok(Vec::new()) }
}

pub fn list<C: Stored>(tx: &mut Tx, number: i64) -> Result<Vec<Note>> {
    let needed = if tx.actor.may(Permission::Validate) { Permission::Validate } else { Permission::Oversee };
    let claim: C = authorise(tx, number.into(), needed)?;
    notes::of_claim(tx.db, claim.key)
}

fn may_read(tx: &Tx) -> bool {
    tx.actor.may(Permission::Oversee) || tx.actor.may(Permission::Validate)
}
