use serde_json::json;

use crate::support::{DAY, World, ledgers};

pub fn furnish(world: &World) {
    let (trader, validator) = (world.trader(), world.validator());
    let dispute = json!({
        "resource": "ALPHA_GT1", "ground": "gas", "operating_days": [DAY], "amount": "987.65",
        "contact": "Invented", "reason": "Invented.",
    });
    trader.post("/disputes", dispute).ok();
    trader
        .put(&format!("/disputes/1/ledger/{DAY}"), ledgers::ledger(&[ledgers::trade("SECRET-TRADE", "100", "987.65")]))
        .ok();
    trader.upload("/disputes/1", "invoice", "secret-invoice.txt", "secret bytes").ok();
    validator.post("/disputes/1/requests", json!({ "question": "A secret question?" })).ok();
    validator.post("/disputes/1/notes", json!({ "note": super::NOTE })).ok();
}
