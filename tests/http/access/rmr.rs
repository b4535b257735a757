//! ALPHA's RMR unit, on the walk.

use serde_json::json;

use super::NOTE;
use crate::{
    rmr::terms,
    support::{DAY, World, inputs::with},
};

pub fn furnish(world: &World) {
    let (trader, validator) = (world.trader(), world.validator());
    let zonal = with(terms("2026-01-31"), json!({ "form": "zonal", "standby_per_hour": "987.65" }));
    world.admin().put("/resources/ALPHA_GT1/rmr-agreements/2026-01-14", zonal).ok();
    let forecast = json!({ "monthly": { "hours": 10, "mwh": "900", "starts": 1 } });
    world.admin().put(&format!("/resources/ALPHA_GT1/rmr-forecasts/{DAY}"), forecast).ok();
    let proposal = json!({ "fuel_price": "987.65", "reason": "Invented" });
    trader.put(&format!("/resources/ALPHA_GT1/rmr-price-proposals/{DAY}"), proposal).ok();
    let costs = json!([{ "category": "fuel", "description": "SECRET-TRADE", "amount": "987.65" }]);
    trader.post("/rmr-filings", json!({ "resource": "ALPHA_GT1", "month": "2026-01", "costs": costs })).ok();
    trader.upload("/rmr-filings/1", "invoice", "secret-invoice.txt", "secret bytes").ok();
    validator.post("/rmr-filings/1/requests", json!({ "question": "A secret question?" })).ok();
    validator.post("/rmr-filings/1/notes", json!({ "note": NOTE })).ok();
}
