//! Every action, whichever way it came in.
//!
//! An action takes a [`action::Tx`] and does the same things in the same order: authorise, apply the
//! rules, store, record the audit event, queue the mail. All of it commits together or not at all.

pub mod accounts;
pub mod action;
pub mod caps;
pub mod changes;
pub mod claims;
pub mod costs;
pub mod disputes;
pub mod exceptional;
pub mod mail;
pub mod market;
pub mod notices;
pub mod operations;
pub mod queue;
pub mod record;
pub mod rmr;
pub mod ruc;
pub mod rulebook;
pub mod settlement;
pub mod statements;
pub mod trades;
