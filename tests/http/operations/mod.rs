//! Running an installation.

mod arrival;
mod command;
mod demo;
mod monitoring;
mod sandbox;
mod set_up;
