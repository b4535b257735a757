//! Makes a repeated request act once.

use std::fmt::Display;

use chrono::TimeDelta;
use itertools::Itertools;
use serde::{Serialize, de::DeserializeOwned};

use super::Tx;
use crate::{
    platform::error::{Error, Result},
    rules::accounts::access::{Actor, UserId},
    storage::accounts::replies::{self, Reply},
    values::{Instant, Line},
};

const KEPT: TimeDelta = TimeDelta::days(7);

/// The key that a client chose for a request, and a digest of what it asked.
#[derive(Debug, Clone)]
pub struct Key {
    pub key: String,
    pub fingerprint: String,
}

/// Where the reply to one user's request is kept.
pub struct Slot {
    user: UserId,
    key: String,
    fingerprint: String,
}

impl Slot {
    pub fn new(actor: &Actor, Key { key, fingerprint }: Key) -> Result<Self> {
        if key.is_empty() || key.len() > 255 || key.chars().any(char::is_control) {
            return Err(Error::invalid("Idempotency-Key", "use 1 to 255 printable characters"));
        }
        let user = actor.user()?;
        // A reply made for one role or QSE must not be replayed once the user has another.
        let fingerprint = format!("{} {} {fingerprint}", user.role, user.qse.as_deref().unwrap_or_default());
        Ok(Self { user: user.id, key, fingerprint })
    }

    pub fn is_same_as(&self, other: &Self) -> bool {
        (self.user, &self.key) == (other.user, &other.key)
    }

    /// The earlier reply, if there is one among those `kept`.
    fn replay<T: DeserializeOwned>(&self, kept: &[Reply]) -> Option<Result<T>> {
        let earlier = kept.iter().find(|it| (it.user_id, &it.idempotency_key) == (self.user, &self.key))?;
        Some(if earlier.fingerprint == self.fingerprint {
            serde_json::from_str(&earlier.reply).map_err(Error::from)
        } else {
            let message = "This Idempotency-Key was already used for a different request.";
            Err(Error::conflict("idempotency_key_reused", message))
        })
    }

    fn holding(&self, reply: &impl Serialize, at: Instant) -> Result<Reply> {
        let (idempotency_key, fingerprint) = (self.key.clone(), self.fingerprint.clone());
        Ok(Reply { user_id: self.user, idempotency_key, fingerprint, reply: serde_json::to_string(reply)?, at })
    }
}

fn kept<'a>(tx: &mut Tx, slots: impl IntoIterator<Item = &'a Slot>) -> Result<Vec<Reply>> {
    let (users, keys): (Vec<_>, Vec<_>) = slots.into_iter().map(|slot| (slot.user, &*slot.key)).unzip();
    replies::find_any(tx.db, &users, &keys)
}

/// Runs `action`, unless the actor has sent this key before: then its reply is given again.
pub fn once<T: Serialize + DeserializeOwned>(
    tx: &mut Tx,
    key: Option<Key>,
    action: impl FnOnce(&mut Tx) -> Result<T>,
) -> Result<T> {
    let Some(key) = key else { return action(tx) };
    let slot = Slot::new(tx.actor, key)?;
    replies::forget_before(tx.db, tx.real_now - KEPT)?;
    fill(tx, &slot, |tx| action(&mut Tx { slot: Some(&slot), ..tx.reborrow() }))
}

/// Like [`once`], for a part of a request that is committed before the rest. A repeat then goes on from there.
pub fn part<T: Serialize + DeserializeOwned>(
    tx: &mut Tx,
    name: impl Display,
    action: impl FnOnce(&mut Tx) -> Result<T>,
) -> Result<T> {
    let Some(Slot { user, key, fingerprint }) = tx.slot else { return action(tx) };
    // No client's key has a control character.
    fill(tx, &Slot { user: *user, key: format!("{key}\n{name}"), fingerprint: fingerprint.clone() }, action)
}

fn fill<T: Serialize + DeserializeOwned>(
    tx: &mut Tx,
    slot: &Slot,
    action: impl FnOnce(&mut Tx) -> Result<T>,
) -> Result<T> {
    if let Some(earlier) = slot.replay(&kept(tx, [slot])?) {
        return earlier;
    }
    let reply = action(tx)?;
    // A repeat may have come between this action's slices, and finished first.
    let is_first = replies::add(tx.db, &[slot.holding(&reply, tx.real_now)?])? > 0;
    if is_first { Ok(reply) } else { slot.replay(&kept(tx, [slot])?).unwrap_or(Ok(reply)) }
}

/// Like [`once`], for several requests, no two with the same slot. `act` gives the outcome of each that is new.
pub fn each<R, T: Serialize + DeserializeOwned>(
    tx: &mut Tx,
    requests: &[(Option<&Slot>, R)],
    act: impl FnOnce(&mut Tx, &[&R]) -> Result<Vec<Result<T>>>,
) -> Result<Vec<Result<T>>> {
    if requests.iter().any(|(slot, _)| slot.is_some()) {
        replies::forget_before(tx.db, tx.real_now - KEPT)?;
    }
    let kept = kept(tx, requests.iter().filter_map(|(slot, _)| *slot))?;
    let earlier = requests.iter().map(|(slot, _)| slot.and_then(|slot| slot.replay(&kept))).collect_vec();
    let new = requests.iter().zip(&earlier).filter(|(_, earlier)| earlier.is_none()).map(|(it, _)| it).collect_vec();
    let outcomes = act(tx, &new.iter().map(|(_, request)| request).collect_vec())?;
    let replies = new
        .iter()
        .zip(&outcomes)
        .filter_map(|((slot, _), outcome)| Some((*slot)?.holding(outcome.as_ref().ok()?, tx.real_now)));
    replies::add(tx.db, &replies.collect::<Result<Vec<_>>>()?)?;
    let mut outcomes = outcomes.into_iter();
    Ok(earlier.into_iter().filter_map(|earlier| earlier.or_else(|| outcomes.next())).collect())
}

/// Keeps a result for the actor to read on the next page, and returns its key.
pub fn keep(tx: &mut Tx, result: impl Serialize + DeserializeOwned) -> Result<String> {
    let key = crate::platform::secret::random()?;
    once(tx, Some(Key { key: key.clone(), fingerprint: String::new() }), |_| Ok(result)).map(|_| key)
}

pub fn recall<T: DeserializeOwned>(tx: &mut Tx, key: &Line) -> Result<Option<T>> {
    Ok(replies::find(tx.db, tx.actor.user()?.id, key)?.and_then(|kept| serde_json::from_str(&kept.reply).ok()))
}
