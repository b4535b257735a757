//! ALPHA's first contract, and the mitigated hours of its case.

use serde_json::json;

use crate::{
    exceptional::contracts::lodge,
    support::{DAY, World},
};

pub fn furnish(world: &World) {
    lodge(&world.trader(), &[("reference", "SECRET-TRADE"), ("file", "secret bytes")]).ok();
    world
        .validator()
        .post("/contracts/1/ineligible-costs", json!({ "cost": "Fee", "reason": "A secret question" }))
        .ok();
    world.admin().put(&format!("/resources/ALPHA_GT1/mitigated-hours/{DAY}"), json!({ "hours": ["15"] })).ok();
}
