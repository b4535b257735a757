//! The numbers on the dashboard.

use itertools::Itertools;
use rust_decimal::Decimal;
use serde_json::json;

use crate::support::{
    DAY, World,
    ledgers::{DAY_AFTER, complete, csv_rows, decide, list, open, pick, saved},
};

fn table(world: &World, name: &str, headings: &[&str]) -> Vec<String> {
    pick(&csv_rows(&saved(list(&world.monitor(), name, "csv"))), headings)
}

/// ALPHA's cases 1 to 3 are approved, cut to 10.00 and rejected; 4 is filed, and 5 was withdrawn.
/// BRAVO's 6, and its 7 of a day later, have no documents.
fn market() -> World {
    let world = World::new();
    for number in 1..=5 {
        world.add_resource("ALPHA", &format!("ALPHA_CT{number}"));
        let case =
            open(&world.trader(), &format!("ALPHA_CT{number}"), DAY, if number == 5 { "99.00" } else { "12.00" });
        complete(&world.officer(), &case);
    }
    world.trader().delete("/cases/5/hours/15").ok();
    open(&world.rival(), "BRAVO_GT1", DAY, "100.00");
    world.at("2026-01-15T19:00:00-06:00");
    world.admin().put("/fuel-prices/2026-01-16", json!({ "fip": "4.00" })).ok();
    open(&world.rival(), "BRAVO_GT1", "2026-01-16", "9.00");
    world.at(DAY_AFTER);
    decide(&world, "/cases/1", "approved", None);
    decide(&world, "/cases/2", "approved", Some("10.00"));
    decide(&world, "/cases/3", "rejected", None);
    world
}

#[test]
fn prices_approvals_and_gaps_add_up_over_the_chosen_days() {
    let world = market();
    let browser = world.browser(&world.monitor());
    let page = browser.get("/dashboard").ok();
    let days: Vec<_> = page.rows("Days with submissions").iter().map(|row| row[1..].join(" ")).collect();
    assert_eq!(days, ["5 3.00 100.00", "1 4.00 9.00"]);
    assert_eq!(
        page.rows("Decisions by QSE"),
        [["ALPHA", "1", "1", "1", "1", "33"], ["BRAVO", "2", "0", "0", "0", "–"]]
    );
    assert_eq!(table(&world, "cap-gaps", &["case", "gap"]), ["3,94.50", "2,21.00"]);

    let later = browser.get("/dashboard?from=2026-01-16&through=2026-01-16");
    assert_eq!(later.rows("Decisions by QSE"), [["BRAVO", "1", "0", "0", "0", "–"]]);
    assert_eq!(later.rows("Largest gaps").len(), 0);
    world.browser(&world.officer()).get("/dashboard").status(403);
}

#[test]
fn the_backlog_ages_and_a_deadline_is_missed_only_after_17_00() {
    let world = market();
    let deadlines = || ["deadlines-missed", "deadlines-coming"].map(|name| table(&world, name, &["case"]));
    world.at("2026-01-29T17:00:00-06:00");
    assert!(deadlines()[0].is_empty() && deadlines()[1][..2] == ["6", "7"], "{:?}", deadlines());
    world.at("2026-01-29T17:00:01-06:00");
    assert!(deadlines()[0] == ["6"] && deadlines()[1][0] == "7", "{:?}", deadlines());
    world.at("2026-01-31T09:00:00-06:00");
    assert_eq!(
        table(&world, "backlog", &["age", "with_qse", "with_ercot"]),
        ["Up to 15 days,1,0", "16 to 30 days,1,1", "31 to 60 days,0,0", "Over 60 days,0,0"]
    );
}

#[test]
fn the_export_of_deadlines_holds_them_all_however_few_the_page_shows() {
    let world = World::new();
    for number in 1..=12 {
        world.add_resource("ALPHA", &format!("ALPHA_CT{number}"));
        open(&world.trader(), &format!("ALPHA_CT{number}"), DAY, "12.00");
    }
    assert_eq!(table(&world, "deadlines-coming", &["case"]).len(), 12);
    world.at("2026-01-30T09:00:00-06:00");
    assert_eq!(table(&world, "deadlines-missed", &["case"]).len(), 12);
}

#[test]
fn totals_and_the_widest_gaps_hold_for_any_period_in_whatever_order_days_are_decided() {
    let world = World::new();
    world.add_resource("ALPHA", "ALPHA_GT2");
    // Cases 1 to 26, two to a day from January 15. No two have the same price.
    let price = |case: u32| 20 + case * 7 % 26;
    let day = |case: u32| 15 + (case - 1) / 2;
    for case in 1..=26 {
        world.at(&format!("2026-01-{}T19:00:00-06:00", day(case) - 1));
        let (resource, operating_day) = (format!("ALPHA_GT{}", 1 + case % 2), format!("2026-01-{}", day(case)));
        open(&world.trader(), &resource, &operating_day, &price(case).to_string());
    }
    world.at("2026-01-28T09:00:00-06:00");
    let rejected = || (1..=26).rev().filter(|case| case % 5 != 0);
    rejected().for_each(|case| decide(&world, &format!("/cases/{case}"), "rejected", None));

    let browser = world.browser(&world.monitor());
    for (from, through) in [(1, 31), (15, 15), (17, 24), (27, 31)] {
        let page = browser.get(&format!("/dashboard?from=2026-01-{from:02}&through=2026-01-{through}"));
        let within = |case: &u32| (from..=through).contains(&day(*case));
        let (all, decided) = ((1..=26).filter(within).count(), rejected().filter(within).count());
        let tally =
            ["ALPHA".into(), (all - decided).to_string(), "0".into(), "0".into(), decided.to_string(), "0".into()];
        assert_eq!(page.rows("Decisions by QSE"), [tally], "{from} to {through}");
        // A rejected price held the cap 10.5 × (WAFP − FIP) above the validated one.
        let widest = rejected().filter(within).map(price).sorted().rev().take(10);
        let gaps = widest.map(|wafp| (Decimal::new(1050, 2) * Decimal::from(wafp - 3)).to_string()).collect_vec();
        assert_eq!(page.rows("Largest gaps").into_iter().filter_map(|mut row| row.pop()).collect_vec(), gaps);
    }
}
