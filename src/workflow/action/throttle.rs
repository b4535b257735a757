//! A limit on what anyone may try without signing in.

use chrono::TimeDelta;

use super::Tx;
use crate::{
    platform::error::{Error, Result},
    storage::accounts::secrets,
};

const WINDOW: TimeDelta = TimeDelta::minutes(15);
/// Counted for each address apart, so that a stranger's guesses do not lock a trader out in a storm.
const ATTEMPTS_PER_PEER: usize = 5;
const ATTEMPTS_PER_SUBJECT: usize = 50;

/// Counts an attempt before it is judged, so that parallel guesses count too.
pub fn throttle(tx: &mut Tx, subject: &str, peer: &str) -> Result<()> {
    let peers = secrets::recent_attempts(tx.db, subject, tx.real_now - WINDOW)?;
    if peers.len() >= ATTEMPTS_PER_SUBJECT || peers.iter().filter(|it| *it == peer).count() >= ATTEMPTS_PER_PEER {
        return Err(Error::Throttled);
    }
    secrets::add_attempt(tx.db, subject, peer, tx.real_now)
}
