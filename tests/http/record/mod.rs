//! The record as a whole: verifying it, backing it up, restoring it, and keeping it through a crash.

mod archive;
mod backup;
mod fixture;
mod kill;
mod refusals;
mod sample;
mod verify;
