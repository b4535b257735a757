//! The record as a whole: verifying it, backing it up, and restoring it.

pub mod archive;
mod backup;
mod filters;
mod fixture;
mod refusals;
mod sample;
mod trail;
mod upgrade;
pub mod verify;
