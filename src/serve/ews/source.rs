//! Whom a message says it is from, and whether it has been sent before.

use chrono::TimeDelta;

use crate::{
    platform::{
        error::{Error, Result},
        secret,
    },
    storage::exceptional::ews,
    values::{Duns, Line, QseCode},
    workflow::action::Tx,
};

const NONCE_KEPT: TimeDelta = TimeDelta::days(1);

/// The credential alone decides whom a message acts for. This catches a system that has picked the wrong one.
pub fn check(tx: &Tx, source: &Line) -> Result<()> {
    let Some(own) = tx.actor.scope()? else { return Ok(()) };
    let listed = &tx.app.settings.duns_numbers;
    let is_own_number = |number: Duns| match listed.get(own) {
        Some(own) => *own == number,
        None => listed.values().all(|other| *other != number),
    };
    if source.parse().is_ok_and(|code: QseCode| code == *own) || source.parse().is_ok_and(is_own_number) {
        return Ok(());
    }
    Err(Error::Forbidden(format!("The Source is {source}, but {} acts for {own}.", tx.actor.name())))
}

/// Refuses a nonce that the actor has used within a day.
pub fn spend_nonce(tx: &mut Tx, nonce: Option<&str>) -> Result<()> {
    let nonce = nonce.ok_or_else(|| Error::invalid("ReplayDetection", "this server needs a Nonce"))?;
    let (user, digest) = (tx.actor.user()?.id, secret::digest(nonce));
    if ews::has_nonce(tx.db, user, &digest, tx.real_now - NONCE_KEPT)? {
        return Err(Error::conflict("nonce_reused", "This Nonce has been used within the last day."));
    }
    ews::add_nonce(tx.db, user, &digest, tx.real_now)
}
