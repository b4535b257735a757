//! What is kept of every claim, whatever its kind.

pub mod attestation_calls;
pub mod dispatches;
pub mod dockets;
pub mod documents;
pub mod notes;
pub mod queue;
pub mod records;
pub mod referrals;
mod search;
pub mod views;
