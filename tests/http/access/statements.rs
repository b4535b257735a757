//! What ERCOT billed ALPHA, and a short pay in which only ALPHA has a part.

use serde_json::json;

use crate::support::{World, inputs::import};

pub fn furnish(world: &World) {
    let billed = "resource,operating_day,charge_type,amount\nALPHA_GT1,2026-01-15,5.7.1,-987.65\n";
    import(&world.trader(), "billed-amounts", billed).ok();
    let creditors = json!([{ "qse": "ALPHA", "owed": "987.65" }]);
    let invoice = json!({ "day": "2026-01-22", "received": "500", "fees": "10", "creditors": creditors });
    world.admin().post("/short-pays", invoice).ok();
}
