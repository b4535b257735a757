//! Makes a repeated request act once.

use chrono::TimeDelta;
use serde::{Serialize, de::DeserializeOwned};

use super::Tx;
use crate::{
    platform::error::{Error, Result},
    storage::accounts::replies::{self, Reply},
    values::Line,
};

const KEPT: TimeDelta = TimeDelta::days(7);

/// The key that a client chose for a request, and a digest of what it asked.
#[derive(Debug, Clone)]
pub struct Key {
    pub key: String,
    pub fingerprint: String,
}

/// Runs `action`, unless the actor has sent this key before: then its reply is given again.
pub fn once<T: Serialize + DeserializeOwned>(
    tx: &mut Tx,
    key: Option<Key>,
    action: impl FnOnce(&mut Tx) -> Result<T>,
) -> Result<T> {
    let Some(Key { key, fingerprint }) = key else { return action(tx) };
    if key.is_empty() || key.len() > 255 || key.chars().any(char::is_control) {
        return Err(Error::invalid("Idempotency-Key", "use 1 to 255 printable characters"));
    }
    let user = tx.actor.user()?;
    // A reply made for one role or QSE must not be replayed once the user has another.
    let fingerprint = format!("{} {} {fingerprint}", user.role, user.qse.as_deref().unwrap_or_default());
    replies::forget_before(tx.db, tx.real_now - KEPT)?;
    if let Some(earlier) = replies::find(tx.db, user.id, &key)? {
        if earlier.fingerprint != fingerprint {
            return Err(Error::conflict(
                "idempotency_key_reused",
                "This Idempotency-Key was already used for a different request.",
            ));
        }
        return Ok(serde_json::from_str(&earlier.reply)?);
    }
    let reply = action(tx)?;
    let stored = serde_json::to_string(&reply)?;
    replies::add(
        tx.db,
        &Reply { user_id: user.id, idempotency_key: key, fingerprint, reply: stored, at: tx.real_now },
    )?;
    Ok(reply)
}

/// Keeps a result for the actor to read on the next page, and returns its key.
pub fn keep(tx: &mut Tx, result: impl Serialize + DeserializeOwned) -> Result<String> {
    let key = crate::platform::secret::random()?;
    once(tx, Some(Key { key: key.clone(), fingerprint: String::new() }), |_| Ok(result)).map(|_| key)
}

pub fn recall<T: DeserializeOwned>(tx: &mut Tx, key: &Line) -> Result<Option<T>> {
    Ok(replies::find(tx.db, tx.actor.user()?.id, key)?.and_then(|kept| serde_json::from_str(&kept.reply).ok()))
}
