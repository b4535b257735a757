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

mod access;
mod accounts;
mod api;
mod caps;
mod claims;
mod costs;
mod disputes;
mod ews;
mod exceptional;
mod exports;
mod imports;
mod in_house;
mod long_work;
mod mail;
mod market;
mod model;
mod notices;
mod operations;
mod outages;
mod record;
#[path = "../rig/mod.rs"]
mod rig;
mod rmr;
mod ruc;
mod rulebook;
mod statements;
mod support;
mod trades;
mod web;
