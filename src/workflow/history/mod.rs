//! Reading and checking the audit trail.

mod index_prices;
mod replay;
mod verify;

pub use self::verify::{Head, verify};
use crate::{
    access::Permission,
    app::Tx,
    error::Result,
    rules::case::Case,
    store::{
        Page,
        events::{self, Event},
    },
};

pub fn of_case(tx: &mut Tx, case: &Case) -> Result<Vec<Event>> {
    events::of_case(tx.db, case.id)
}

pub fn newest(tx: &mut Tx, before: Option<i64>, size: u16) -> Result<Page<Event>> {
    tx.actor.require(Permission::Oversee)?;
    events::newest(tx.db, before, size)
}
