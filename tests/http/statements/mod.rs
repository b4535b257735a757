//! Readings, statements, billed amounts, the April reports and short pay.
//!
//! The unit here is a reheat boiler on generic caps, with FIP at 3.00: 3,000.00 a start, 43.50 for minimum energy and
//! 34.50 above it. It starts for hours 15 and 16 at an LSL of 40 MW, and meters 5 MWh, six times 10, then 15. So its
//! guarantee is 3,000 + 75 × 43.50 = 6,262.50.

mod billed;
mod issuing;
mod published;
mod readings;
mod reports;
mod short_pay;

use itertools::Itertools;
use serde_json::{Value, json};

use crate::support::inputs::*;

const STATEMENTS: &str = "/qses/ALPHA/statements/2026-01-15";
const PAGE: &str = "/statements/ALPHA/2026-01-15";
const INITIAL: &str = "2026-01-20T09:00:00-06:00";
const FINAL: &str = "2026-03-11T09:00:00-05:00";
const TRUE_UP: &str = "2026-07-14T09:00:00-05:00";

fn settle_as(world: &World, name: &str, category: &str, point: &str) {
    let terms = json!({ "category": category, "settlement_point": point });
    world.admin().put(&format!("/resources/{name}/settlement/2018-01-01"), terms).ok();
}

/// A cold start in the first of the hours.
fn commit(world: &World, name: &str, day: &str, lsl: u16, hours: impl IntoIterator<Item = u8>) {
    let hours = hours.into_iter().map(|hour| json!({ "hour": hour, "by": "ruc", "lsl": lsl })).collect_vec();
    let starts = hours.iter().take(1).map(|it| json!({ "hour": it["hour"], "warmth": "cold", "eligible": true }));
    let body = json!({ "starts": starts.collect_vec(), "hours": hours });
    world.admin().put(&format!("/resources/{name}/commitments/{day}"), body).ok();
}

fn intervals(name: &str, figures: [u16; 8]) -> String {
    figures.iter().enumerate().map(|(at, it)| format!("{name},{DAY},{},{},{it}\n", 15 + at / 4, 1 + at % 4)).join("")
}

fn set_price(world: &World, price: u16) {
    let file = format!("settlement_point,operating_day,hour,interval,price\n{}", intervals("HB_NORTH", [price; 8]));
    import(&world.admin(), "settlement-prices", file).ok();
}

fn meter(world: &World, name: &str) {
    let file =
        format!("resource,operating_day,hour,interval,mwh\n{}", intervals(name, [5, 10, 10, 10, 10, 10, 10, 15]));
    import(&world.admin(), "metered-generation", file).ok();
}

/// On the morning after. At a price of 20 the make-whole is 1,500 − 6,262.50 = −4,762.50.
fn committed() -> World {
    let world = World::new();
    world.admin().put(&format!("/fuel-prices/{DAY}"), json!({ "fip": "3.00", "fop": "15.00" })).ok();
    world.at("2026-01-16T08:00:00-06:00");
    settle_as(&world, UNIT, "reheat-boiler", "HB_NORTH");
    commit(&world, UNIT, DAY, 40, [15, 16]);
    set_price(&world, 20);
    meter(&world, UNIT);
    world
}

/// Each as "type hour amount change".
fn lines(statement: &Value) -> Vec<String> {
    let line = |it: &Value| ["charge_type", "hour", "amount", "change"].map(|field| text(&it[field])).join(" ");
    statement["lines"].as_array().unwrap().iter().map(line).collect()
}

fn issued(world: &World) -> Vec<Value> {
    world.trader().get(STATEMENTS).ok()["items"].as_array().unwrap().clone()
}
