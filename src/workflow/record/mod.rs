//! Reading and checking the audit trail.

pub mod derived;
mod index_prices;
mod replay;
mod statements;
pub mod trail;
mod verify;

pub use self::verify::{Head, verify};
