//! The outbox, and the way out of it.

mod message;
mod oauth;
pub mod outbox;
pub mod pause;
mod smtp;
pub mod transport;
