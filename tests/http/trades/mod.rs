//! A storm by trade, and by cause.
//!
//! Three units burn 1,000 MMBtu in each of hours 15 and 16. The first two share trade E-1, bought too early: 500 MMBtu at
//! 20.00, of which each takes 100 an hour. With 300 an hour of T-10 at 12.00 that makes the submitted 14.00. The third
//! has only T-1, which bears out its 14.00.

mod causes;
mod invoices;

use serde_json::{Value, json};

use crate::support::{
    DAY, World,
    ledgers::{DAY_AFTER, csv_rows, pick, save, saved, trade, with},
    steps::{accepted, column},
};

fn bought(id: &str, mmbtu: &str, price: &str, an_hour: &str) -> Value {
    with(
        trade(id, mmbtu, price),
        "allocations",
        ["15", "16"].map(|it| json!({ "hour": it, "mmbtu": an_hour })).to_vec(),
    )
}

fn early() -> Value {
    with(bought("E-1", "500", "20.00", "100"), "purchased_at", "2026-01-14T09:00:00-06:00")
}

fn shared() -> Value {
    bought("T-10", "2000", "12.00", "300")
}

fn own() -> Value {
    bought("T-1", "1234.5", "14.0025", "200")
}

fn ledger(purchases: &[Value]) -> Value {
    json!({ "purchases": purchases, "burn": [{ "hour": "15", "mmbtu": "1000" }, { "hour": "16", "mmbtu": "1000" }] })
}

/// On the evening before the day, with cases 1 to 3.
fn storm() -> World {
    let world = World::new();
    for (number, purchases) in [(1, vec![early(), shared()]), (2, vec![early(), shared()]), (3, vec![own()])] {
        let resource = format!("ALPHA_CT{number}");
        world.add_resource("ALPHA", &resource);
        accepted(&world.trader(), &resource, DAY, &[("15", "14.00"), ("16", "14.00")]);
        save(&world, &format!("/cases/{number}"), ledger(&purchases));
    }
    world
}

#[test]
fn each_trade_is_counted_once_over_its_cases_and_a_draft_is_its_qses_alone() {
    let world = storm();
    let draft = ledger(&[shared(), bought("DRAFT-1", "10", "9.00", "5")]);
    world.trader().put(&format!("/resources/ALPHA_GT1/ledger/{DAY}"), draft).ok();
    world.at(DAY_AFTER);

    let columns = ["trade_id", "allocated_mmbtu", "left_mmbtu", "bought_dollars", "allocated_dollars", "left_dollars"];
    let sheet = |user| csv_rows(&saved(world.browser(&user).get("/lists/trades").reply));
    let filed = sheet(world.validator());
    // 1,234.5 × 14.0025 is 17,286.08625.
    assert_eq!(
        pick(&filed, &columns),
        [
            "E-1,400,100,10000.00,8000.00,2000.00",
            "T-1,400,834.5,17286.09,5601.00,11685.09",
            "T-10,1200,800,24000.00,14400.00,9600.00"
        ]
    );
    assert_eq!(pick(&filed, &["claims"]), ["Case 1; Case 2", "Case 3", "Case 1; Case 2"]);
    assert_eq!(
        pick(&sheet(world.trader()), &["trade_id", "allocated_mmbtu"]),
        ["E-1,400", "DRAFT-1,0", "T-1,400", "T-10,1200"]
    );

    let seen = world.monitor().get("/trades?qse=ALPHA").ok();
    assert_eq!(seen["total"]["left"], json!({ "mmbtu": "1734.5", "dollars": "23285.09" }));
    assert_eq!(column(&seen["trades"][2]["uses"], "claim"), ["case:1", "case:2"]);
    let rows = world.browser(&world.monitor()).get("/trades").ok().rows("Trades");
    assert_eq!(rows[3][..4], ["All 3 trades", "3,734.5 $51,286.09", "2,000 $28,001.00", "1,734.5 $23,285.09"]);

    world.rival().get("/trades?qse=ALPHA").refused(404, "not_found");
    assert_eq!(world.rival().get("/trades").ok()["trades"], json!([]));
    assert_eq!(world.trader().get("/trades?from=2026-01-16").ok()["trades"], json!([]));
    world.trader().get("/trades?from=2026-01-01&through=2026-04-03").refused(422, "invalid_input");

    // The smaller size counts, so 1,200 of 1,000 are allocated.
    save(&world, "/cases/2", ledger(&[with(shared(), "mmbtu", "1000")]));
    let trade = world.validator().get("/trades").ok()["trades"][2].take();
    assert_eq!(trade["balance"]["left"], json!({ "mmbtu": "-200", "dollars": "-2400.00" }));
    assert_eq!(trade["terms_differ"], true);
}
