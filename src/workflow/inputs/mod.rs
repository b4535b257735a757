//! The processes that the cap's inputs come from.

pub mod capacity_factors;
pub mod designations;
pub mod duties;
pub mod filings;
pub mod indices;
pub mod rulebooks;
pub mod thresholds;
pub mod what_if;

use super::mailroom;
use crate::{
    access::Role,
    app::Tx,
    error::Result,
    store::{accounts, outbox::Topic},
};

fn tell_role(tx: &mut Tx, role: Role, topic: Topic, news: &str, path: &str) -> Result<()> {
    let addresses: Vec<_> = accounts::active_in_role(tx.db, role)?.into_iter().map(|user| user.email).collect();
    mailroom::tell(tx, &addresses, topic, news, path)
}
