//! Fuelcase runs ERCOT's Exceptional Fuel Cost process, from submission to recalculated cap.
//!
//! The product is the `fuelcase` command and its HTTP routes. The library offers only what it
//! takes to run a server inside another program, such as a test. `docs/architecture.md` maps the rest.

mod access;
mod api;
mod app;
mod backup;
mod cli;
mod clock;
mod demo;
mod disk;
mod dossier;
mod error;
mod ews;
mod http;
mod import;
mod lists;
mod mail;
mod rules;
mod scheduler;
mod secret;
mod server;
mod settings;
mod store;
mod table;
mod tls;
mod vault;
mod web;
mod workflow;

pub use cli::main;
pub use clock::Clock;
pub use server::Server;
pub use settings::Settings;
