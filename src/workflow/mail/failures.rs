//! What an administrator can see and do about mail that has not gone.

use crate::{
    platform::error::Result,
    rules::accounts::access::Permission,
    storage::{
        db::Page,
        mail::{
            outbox::{self, Mail},
            pause::{self, Pause},
        },
    },
    values::counted,
    workflow::action::Tx,
};

/// The mail that is waiting or has failed.
pub fn unsent(tx: &mut Tx, before: Option<i64>, size: u16) -> Result<Page<Mail>> {
    tx.actor.require(Permission::Administer)?;
    outbox::list(tx.db, true, before, size)
}

pub fn count_failed(tx: &mut Tx) -> Result<i64> {
    tx.actor.require(Permission::Administer)?;
    outbox::count_failed(tx.db)
}

/// Tries every failed mail again, those given up on too.
pub fn retry_failed(tx: &mut Tx) -> Result<usize> {
    tx.actor.require(Permission::Administer)?;
    pause::end(tx.db)?;
    let count = outbox::retry_failed(tx.db, tx.real_now)?;
    tx.record("mail.retried", None, format!("Queued {} again", counted(count, "failed mail")), count)?;
    Ok(count)
}

pub fn discard_given_up(tx: &mut Tx) -> Result<usize> {
    tx.actor.require(Permission::Administer)?;
    let count = outbox::discard_given_up(tx.db)?;
    if count > 0 {
        tx.record("mail.discarded", None, format!("Discarded {}", counted(count, "failed mail")), count)?;
    }
    Ok(count)
}

/// The trouble with the mail server, if the last try met any.
pub fn trouble(tx: &mut Tx) -> Result<Option<Pause>> {
    tx.actor.require(Permission::Administer)?;
    pause::get(tx.db)
}
