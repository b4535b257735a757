//! Queuing mail, and delivering it.

pub mod delivery;
pub mod failures;
pub mod mailroom;
pub mod receipts;
