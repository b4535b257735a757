//! One QSE's own installation. ALPHA's staff do everything, and nothing reaches ERCOT.

mod desk;
mod home;
mod installation;
mod kinds;
mod packages;
mod together;

use std::collections::BTreeMap;

use serde_json::{Value, json};

use crate::support::{DAY, Reply, World, steps::text};

const TRADER: &str = "trader@alpha.example";
const CASE: &str = "/cases/1";
const MORNING_AFTER: &str = "2026-01-16T09:00:00-06:00";
/// Prices go to ERCOT on 14 January, so this is day 15.
const DAY_15: &str = "2026-01-29T17:00:00-06:00";

/// ALPHA_GT1 and a FIP of 3.00, entered by the trader.
pub fn house(settings: &str) -> World {
    let world = World::empty(&format!("in_house = 'ALPHA'\n{settings}"));
    let plant = json!({ "qse": "ALPHA", "commercial_operations_date": "1989-06-01", "lsl": "20", "hsl": "100" });
    world.trader().put("/resources/ALPHA_GT1", plant).ok();
    world.trader().put(&format!("/fuel-prices/{DAY}"), json!({ "fip": "3.00" })).ok();
    world
}

/// [`CASE`], with a document and the attestation, on the morning after its day.
fn complete_case() -> World {
    let world = house("");
    let hours = json!([{ "hour": "15", "wafp": "12.00" }]);
    let bid = json!({ "resource": "ALPHA_GT1", "operating_day": DAY, "hours": hours, "sent_at": "2026-01-14T18:30:00-06:00" });
    world.trader().post("/submissions", bid).ok();
    world.at(MORNING_AFTER);
    world.trader().upload(CASE, "invoice", "invoice.txt", "invented").ok();
    world.officer().attest(CASE).ok();
    world
}

fn send(world: &World, claim: &str, sending: Value) -> Reply {
    world.trader().post(&format!("{claim}/dispatches"), sending)
}

fn unsent(world: &World, claim: &str) -> String {
    let all = world.trader().get(&format!("{claim}/dispatches")).ok();
    all["unsent"].as_array().unwrap().iter().map(text).collect::<Vec<_>>().join(", ")
}

/// The next deadline of the claim of this kind, as the queue has it.
fn next_due(world: &World, kind: &str) -> String {
    world.trader().get(&format!("/claims?kind={kind}")).each("next_due").remove(0)
}

/// The package's files, by their last names.
fn package(world: &World, claim: &str) -> BTreeMap<String, String> {
    let reply = world.trader().get(&format!("{claim}/package"));
    assert_eq!(reply.status, 200, "{}", reply.text());
    let mut zip = zip::ZipArchive::new(std::io::Cursor::new(reply.bytes)).unwrap();
    let count = zip.len();
    let read = |index| {
        let file = zip.by_index(index).unwrap();
        let name = file.name().unwrap().rsplit('/').next().unwrap().to_owned();
        (name, std::io::read_to_string(file).unwrap())
    };
    (0..count).map(read).collect()
}
