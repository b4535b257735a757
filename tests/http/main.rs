//! Fuelcase as its users meet it: a real server on loopback, and the real command.
//!
//! Each test has its own installation: on SQLite, or on the PostgreSQL server that
//! `FUELCASE_TEST_POSTGRES` names. Tests that need more than Rust, such as `../shared`, are marked `#[ignore]`.

#![allow(
    clippy::unwrap_used,
    clippy::expect_used,
    clippy::indexing_slicing,
    clippy::panic,
    reason = "a failure here is a failed test"
)]

mod contract;
mod evidence;
mod ews;
mod imports;
mod inputs;
mod outages;
mod pages;
mod process;
mod record;
#[path = "../rig/mod.rs"]
mod rig;
mod support;
mod walk;
