//! A small installation of invented data, in which most things that can happen to a case have happened.

use serde_json::{Value, json};

use crate::support::{DAY, World};

/// When the story ends.
const NOW: &str = "2026-01-26T12:00:00-06:00";

pub const CALCULATION: &[u8] = b"hour,wafp\n15,12.00\n16,13.00\n";
pub const INVOICE: &[u8] = b"Invented invoice \x00\xff\r\n";
const REASON: &str = "The invoice's \"índice\" price \\ bears out $10.00.\nThe rest is unsupported.";

pub fn build() -> World {
    let world = World::with("public_url = 'https://fuelcase.example'");
    let (admin, trader, officer, validator) = (world.admin(), world.trader(), world.officer(), world.validator());
    let costs = json!({
        "heat_rate_curve": [{ "mw": "20", "heat_rate": "11" }, { "mw": "100", "heat_rate": "11" }],
        "variable_om": "4.00", "gas_percent": "100", "oil_percent": "0", "solid_percent": "0",
    });
    admin.put("/resources/ALPHA_GT1/verifiable-costs/2025-01-01", costs).ok();
    admin.put("/resources/ALPHA_GT1/capacity-factors/2026-01", json!({ "percent": "25" })).ok();
    admin.put("/coal-prices/2026-01-12", json!({ "dollars_per_ton": "29.40" })).ok();

    trader.submit("ALPHA_GT1", DAY, &[("15", "12.00"), ("16", "12.00"), ("17", "6.00"), ("18", "4.00")]).ok();
    world.rival().submit("BRAVO_GT1", DAY, &[("8", "9.00")]).ok();
    officer.attest("/cases/1").ok();
    world.at("2026-01-14T20:00:00-06:00");
    trader.submit("ALPHA_GT1", DAY, &[("15", "12.00"), ("16", "13.00")]).ok();
    // Suspends hour 17, then reinstates it.
    for fip in ["5.00", "3.00"] {
        admin.put(&format!("/fuel-prices/{DAY}"), json!({ "fip": fip })).ok();
    }
    trader.delete("/cases/1/hours/17").ok();

    world.at("2026-01-16T09:00:00-06:00");
    let purchase = json!({
        "trade_id": "T-1", "supplier": "Invented Gas", "kind": "intraday", "purchased_at": "2026-01-14T18:30:00-06:00",
        "mmbtu": "1000", "price": "10.00", "allocations": [{ "hour": "15", "mmbtu": "1000" }],
    });
    trader.put("/cases/1/ledger", json!({ "purchases": [purchase], "burn": [{ "hour": "15", "mmbtu": "1000" }] })).ok();
    trader.upload("/cases/1", "calculation", "wafp.csv", CALCULATION).ok();
    trader.upload("/cases/1", "invoice", "invoice.bin", INVOICE).ok();
    world.rival().upload("/cases/2", "calculation", "same bytes.csv", CALCULATION).ok();
    officer.attest("/cases/1").ok();
    validator.post("/cases/2/requests", json!({ "question": "Which pipeline carried it?" })).ok();
    let extension = json!({ "deadline": "initial", "until": "2026-02-20", "reason": "The supplier bills late." });
    validator.post("/cases/2/extensions", extension).ok();

    let rejected = |hour| json!({ "hour": hour, "outcome": "rejected" });
    validator
        .post("/cases/1/decision", json!({ "reason": "Unclear.", "hours": [rejected("15"), rejected("16")] }))
        .ok();
    validator.post("/cases/1/reopening", json!({ "reason": "The invoice was overlooked." })).ok();
    let approved = json!({ "hour": "15", "outcome": "approved", "wafp": "10.00" });
    validator.post("/cases/1/decision", json!({ "reason": REASON, "hours": [approved, rejected("16")] })).ok();
    world.at(NOW);
    world
}

/// A new installation, whose server is already running when `backup` is restored into it.
pub fn restore(backup: &str) -> World {
    let world = World::empty("");
    world.at(NOW);
    world.run(&["restore", backup]);
    world
}

/// Reads the story back through the API, as the people in it, and carries it on.
pub fn assert_whole(world: &World) {
    assert!(world.run(&["verify"]).contains("3 documents are intact, and the trail bears out 2 cases"));
    let client = |email| world.client(email, world.run(&["token", "create", email]).trim());
    let (trader, rival) = (client("trader@alpha.example"), client("officer@bravo.example"));
    let column =
        |list: &Value, field: &str| list.as_array().unwrap().iter().map(|it| it[field].clone()).collect::<Value>();

    let case = trader.get("/cases/1").ok();
    assert_eq!((&case["state"], &case["decision"]["reason"]), (&json!("partly_approved"), &json!(REASON)));
    assert_eq!(column(&case["hours"], "wafp"), json!(["12.00", "13.00"]));
    assert_eq!(column(&trader.get("/cases").ok()["items"], "id"), json!([1]));
    assert!(trader.get("/cases/1/ledger").text().contains("Invented Gas"));
    assert_eq!(rival.get("/cases/2").ok()["state"], "information_requested");
    rival.get("/cases/1").refused(404, "not_found");
    assert_eq!(trader.get("/notices").ok()["items"].as_array().unwrap().len(), 1);

    // (11 × fuel + 4) × 1.20, with fuel at FIP and its adder (3.50), as submitted, and as decided.
    let caps = trader.get(&format!("/resources/ALPHA_GT1/moc/{DAY}")).ok();
    let caps =
        |index: usize| ["baseline", "operational", "validated"].map(|it| caps["hours"][index][it][0]["cap"].clone());
    assert_eq!(caps(14), ["51.00", "163.20", "136.80"]);
    assert_eq!(caps(15), ["51.00", "176.40", "51.00"]);

    // The dashboard's totals, which a migration has to work out for an older record. The gap is 176.40 − 51.00.
    let list = |name: &str| client("admin@grid.example").get(&format!("/lists/{name}?from={DAY}&through={DAY}")).text();
    assert!(list("approval-rates").contains("ALPHA,0,0,1,0,0") && list("approval-rates").contains("BRAVO,1,0,0,0,"));
    assert!(list("market-days").contains(&format!("{DAY},3.00,2,")) && list("cap-gaps").contains(",125.40"));

    assert_eq!(trader.get("/documents/1").bytes, CALCULATION);
    assert_eq!(trader.get("/documents/2").bytes, INVOICE);
    assert_eq!(rival.get("/documents/3").bytes, CALCULATION);

    assert_eq!(rival.upload("/cases/2", "invoice", "late.txt", "invented").ok()["id"], 4);
    assert!(world.run(&["verify"]).contains("4 documents are intact"));
}
