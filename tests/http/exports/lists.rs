//! Every list, as CSV and as a workbook.

use rust_decimal::Decimal;
use serde_json::json;

use crate::support::{
    Client, DAY, World,
    inputs::{Inputs, Steps, UNIT, costs, filing, import},
    ledgers::{CASE_LISTS, Rows, clean, csv_rows, list, open, pick, save, saved, xlsx_rows},
};

const FORMULA: &str = "=SUM(1,2)";
const OPEN_LISTS: [&str; 5] = ["notices", "holidays", "fuel-prices", "qses", "capacity-factors"];
const ERCOT_LISTS: [&str; 10] = [
    "events",
    "users",
    "subscribers",
    "outbox",
    "market-days",
    "backlog",
    "approval-rates",
    "cap-gaps",
    "deadlines-coming",
    "deadlines-missed",
];

/// Case 1 is rejected and case 2 is open, each with a formula where a user types.
fn busy_world() -> World {
    let world = World::new();
    world.add_resource("ALPHA", "ALPHA_GT2");
    let (case, other) = (world.open_case(), open(&world.trader(), "ALPHA_GT2", DAY, "12.00"));
    save(&world, &other, clean(FORMULA));
    world.admin().put("/qses/ALPHA", json!({ "name": FORMULA })).ok();
    world.admin().post("/users", json!({ "email": "new@grid.example", "name": FORMULA, "role": "monitor" })).ok();
    world.at("2026-01-26T09:00:00-06:00");
    let ruling = json!({ "reason": FORMULA, "hours": [{ "hour": "15", "outcome": "rejected" }] });
    world.validator().post(&format!("{case}/decision"), ruling).ok();
    world
}

/// Without what the formats differ in: trailing zeros, and the apostrophe that guards CSV text.
fn plain(rows: Rows) -> Rows {
    let cell = |text: String| match text.parse::<Decimal>() {
        Ok(number) => number.normalize().to_string(),
        Err(_) => text.trim_start_matches('\'').to_owned(),
    };
    rows.into_iter().map(|row| row.into_iter().map(cell).collect()).collect()
}

#[test]
fn every_list_holds_the_same_in_both_formats() {
    let world = busy_world();
    for name in [&CASE_LISTS[..], &OPEN_LISTS, &ERCOT_LISTS].concat() {
        let [csv, xlsx] = ["csv", "xlsx"].map(|format| saved(list(&world.admin(), name, format)));
        assert!(!csv.is_empty(), "{name}");
        assert_eq!(plain(csv_rows(&csv)), plain(xlsx_rows(&xlsx)), "{name}");
    }
    list(&world.admin(), "nonsense", "csv").refused(404, "not_found");
    list(&world.admin(), "cases", "pdf").refused(422, "invalid_input");
}

#[test]
fn text_that_looks_like_a_formula_stays_text() {
    let world = busy_world();
    for (name, column) in [("cases", "reason"), ("ledger", "trade_id"), ("qses", "name"), ("users", "name")] {
        let csv = pick(&csv_rows(&saved(list(&world.admin(), name, "csv"))), &[column]);
        assert!(csv.contains(&format!("'{FORMULA}")) && !csv.contains(&FORMULA.to_owned()), "{name}: {csv:?}");
        let xlsx = pick(&xlsx_rows(&saved(list(&world.admin(), name, "xlsx"))), &[column]);
        assert!(xlsx.contains(&FORMULA.to_owned()), "{name}: {xlsx:?}");
    }
}

#[test]
fn a_rival_finds_nothing_in_a_list_where_the_owner_finds_its_own() {
    let world = busy_world();
    world.approve_costs(costs(), "25");
    world.documented(UNIT, filing());
    import(&world.admin(), "generation", "resource,month,mwh\nALPHA_GT1,2025-12,1000").ok();
    import(&world.admin(), "ruc-instructions", "resource,instructed_at\nALPHA_GT1,2026-01-10 06:00").ok();
    import(&world.admin(), "resource-prices", "resource,operating_day,fiprr\nALPHA_GT1,2026-01-10,3.33").ok();
    let of_resources = ["filings", "capacity-factors", "generation", "ruc-instructions", "resource-prices"];
    for name in [&CASE_LISTS[..], &of_resources].concat() {
        let finds = |client: &Client| {
            let [csv, xlsx] = ["csv", "xlsx"].map(|format| saved(list(client, name, format)));
            [csv_rows(&csv), xlsx_rows(&xlsx)]
                .map(|rows| rows.concat().iter().any(|it| it.contains("ALPHA_") || it == "12.00"))
        };
        assert_eq!([finds(&world.trader()), finds(&world.rival())], [[true; 2], [false; 2]], "{name}");
    }
    let rows = |client: Client| csv_rows(&saved(client.get("/lists/cases?qse=ALPHA"))).len() - 1;
    assert_eq!([rows(world.trader()), rows(world.rival())], [2, 0]);
    for name in ERCOT_LISTS {
        list(&world.rival(), name, "csv").refused(403, "forbidden");
    }
}

#[test]
fn a_pages_export_keeps_the_pages_filter() {
    let world = busy_world();
    let browser = world.browser(&world.trader());
    let link = browser.get("/cases?state=rejected").attributes("a[href^='/lists/cases?format=csv']", "href").remove(0);
    let rows = csv_rows(&saved(browser.get(&link).reply));
    assert_eq!(
        pick(&rows, &["resource", "highest_wafp", "initial_due"]),
        ["ALPHA_GT1,12.00,2026-01-29T17:00:00-06:00"]
    );
}
