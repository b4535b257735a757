//! Reading and checking the audit trail.

pub mod derived;
mod index_prices;
mod replay;
mod statements;
mod verify;

pub use self::verify::{Head, verify};
use crate::{
    platform::error::Result,
    rules::accounts::access::Permission,
    storage::{
        db::Page,
        record::events::{self, Event},
    },
    workflow::action::Tx,
};

pub fn newest(tx: &mut Tx, before: Option<i64>, size: u16) -> Result<Page<Event>> {
    tx.actor.require(Permission::Oversee)?;
    events::newest(tx.db, before, size)
}
