//! The outbox, and the way out of it.

pub mod outbox;
pub mod transport;
