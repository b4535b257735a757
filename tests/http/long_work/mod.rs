//! Long work gives way to prices, and is still whole or nothing when it is cancelled or its server is killed.
//!
//! No test here goes by the clock. Each takes the database's write lock between two slices, and acts from there.

mod browser;
mod crowd;
mod exports;
mod figures;
mod pause;
mod steps;

use std::thread::{self, JoinHandle};

use itertools::Itertools;
use reqwest::blocking::RequestBuilder;
use serde_json::json;

use crate::{imports::import, rig::Serving, support::World};

/// A sandbox, so that a server in a process of its own has the same clock.
fn sandbox() -> World {
    let world = World::with("sandbox = true");
    world.admin().put("/sandbox/clock", json!({ "now": "2026-01-14T19:00:00-06:00" })).ok();
    world
}

/// Stops the world's own server, and starts one that can be killed.
fn mortal(world: &mut World) -> Serving {
    // Users are made on first use, by way of the world's server.
    drop([world.admin(), world.trader(), world.validator()]);
    world.stop();
    world.serve()
}

/// `None` if its server was killed first.
fn begin(request: RequestBuilder) -> JoinHandle<Option<u16>> {
    thread::spawn(move || request.send().ok().map(|reply| reply.status().as_u16()))
}

fn unit(number: usize) -> String {
    format!("UNIT_{number:03}")
}

fn fleet_file(count: usize) -> String {
    let rows = (0..count).map(|number| format!("{},ALPHA,1989-06-01,20,100\n", unit(number))).join("");
    format!("resource,qse,commercial_operations_date,lsl,hsl\n{rows}")
}

fn add_fleet(world: &World, count: usize) {
    import(&world.admin(), "resources", fleet_file(count)).ok();
}

/// Each of 10 units has one for each month of the 200 years from 1900.
const FACTORS: usize = 24_000;

fn factors_file(percent: u8) -> String {
    let rows = itertools::iproduct!(0..10, 1900..2100, 1..=12);
    let rows = rows.map(|(number, year, month)| format!("{},{year}-{month:02},{percent}\n", unit(number)));
    format!("resource,month,percent\n{}", { rows }.join(""))
}

/// Beside the headings.
fn rows_in(export: &str) -> usize {
    export.lines().count() - 1
}
