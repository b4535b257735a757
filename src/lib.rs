//! Fuelcase runs ERCOT's Exceptional Fuel Cost process, from submission to recalculated cap.
//!
//! The product is the `fuelcase` command and its HTTP routes. The library offers only what it
//! takes to run a server inside another program, such as a test. `docs/architecture.md` maps the rest.

mod cli;
mod exchange;
mod platform;
mod rules;
mod serve;
mod sheet;
mod storage;
mod values;
mod workflow;

pub use crate::{
    cli::main,
    platform::{clock::Clock, settings::Settings},
    serve::server::Server,
};
