//! Keeping an uploaded file while its owner looks at the preview.

use chrono::TimeDelta;

use super::Kind;
use crate::{
    platform::{
        error::{Error, Result},
        secret,
    },
    sheet,
    storage::record::imports::{self, Draft},
    values::Line,
    workflow::action::Tx,
};

const KEPT_FOR: TimeDelta = TimeDelta::hours(24);

/// Returns the draft's id.
pub fn keep(tx: &mut Tx, kind: Kind, name: Line, content: Vec<u8>) -> Result<String> {
    tx.actor.require(kind.permission)?;
    sheet::check_size(content.len())?;
    let (id, user_id) = (secret::random()?, tx.actor.user()?.id);
    let draft = Draft { id, user_id, kind: kind.code.to_owned(), name, content, uploaded_at: tx.real_now };
    imports::put_draft(tx.db, &draft, tx.real_now - KEPT_FOR)?;
    Ok(draft.id)
}

/// The id keeps an old tab from confirming a newer file than the one it shows.
pub fn get(tx: &mut Tx, kind: Kind, id: &str) -> Result<Draft> {
    tx.actor.require(kind.permission)?;
    imports::draft(tx.db, tx.actor.user()?.id, kind.code)?
        .filter(|draft| draft.id == id && draft.uploaded_at >= tx.real_now - KEPT_FOR)
        .ok_or(Error::NotFound("upload any longer. Choose the file again"))
}
