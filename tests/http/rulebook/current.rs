//! The `current` rulebook's caps and public report.

use std::io::Cursor;

use calamine::{Reader, Xlsx};
use scraper::{Html, Selector};
use serde_json::json;

use crate::support::inputs::*;

fn since_2021() -> World {
    let world = World::with(CURRENT);
    world.set_fip("2021-01-01", "3.00");
    world.enter_costs("2021-01-01", costs());
    world
}

#[test]
fn the_multiplier_ends_on_2024_08_22() {
    let world = since_2021();
    world.admin().put(&format!("/resources/{UNIT}/capacity-factors/2024-08"), json!({ "percent": "25" })).ok();
    assert_eq!(world.baselines(["2024-08-21", "2024-08-22"]), ["51.00", "42.50"]);
    world.open_case();
    assert_eq!(world.caps(DAY, "15")[1], "136.00");
}

#[test]
fn storage_gets_the_system_wide_offer_cap_and_later_the_real_time_one() {
    let world = since_2021();
    world.set_kind(UNIT, json!({ "kind": "storage" })).ok();
    let days = ["2021-03-31", "2021-04-01", "2025-12-04", "2025-12-05"];
    assert_eq!(world.baselines(days), ["46.75", "2000.00", "5000.00", "2000.00"]);
}

#[test]
fn hydros_om_becomes_the_real_time_offer_cap_at_a_heat_rate_of_zero() {
    let world = since_2021();
    world.set_kind(UNIT, json!({ "kind": "hydro" })).ok();
    assert_eq!([world.curve("2025-12-04"), world.curve("2025-12-05")], [["42.50"; 2], ["2000.00"; 2]]);
}

#[test]
fn a_capacity_contract_comes_to_exceed_the_value_of_lost_load() {
    let world = since_2021();
    let contract = json!({ "through": "2025-12-31" });
    world.admin().put(&format!("/resources/{UNIT}/capacity-contracts/2025-12-01"), contract).ok();
    assert_eq!(world.baselines(["2025-12-04", "2025-12-05"]), ["5000.01", "5000.01"]);
    // The two limits are equal, so only another value shows which one counts.
    world
        .put_rulebook("name = 'ours'\nextends = 'current'\n[[value_of_lost_load]]\nsource = 'Invented'\nvalue = '7000'")
        .ok();
    assert_eq!(world.baselines(["2025-12-04", "2025-12-05"]), ["5000.01", "7000.01"]);
}

#[test]
fn the_report_begins_on_2024_06_27_and_the_default_rulebook_has_none() {
    let status = |world: &World| ["26", "27"].map(|day| world.public(&format!("/api/v1/reports/2024-06-{day}")).status);
    assert_eq!(status(&World::empty(CURRENT)), [404, 200]);
    assert_eq!(status(&World::empty("")), [404, 404]);
}

#[test]
fn the_next_days_report_counts_resources_by_hour_with_the_repeated_one_as_25() {
    let (world, day) = (World::with(CURRENT), "2026-11-01");
    world.at("2026-10-31T19:00:00-05:00");
    let case = accepted(&world.trader(), UNIT, day, &[("2", "12.34"), ("2R", "12.34"), ("9", "12.34")]);
    accepted(&world.rival(), "BRAVO_GT1", day, &[("2R", "12.34")]);
    world.trader().delete(&format!("{case}/hours/9")).ok();
    let path = format!("/api/v1/reports/{day}");
    world.at("2026-11-01T23:59:59-06:00");
    world.public(&path).refused(404, "not_found");

    world.at("2026-11-02T00:00:00-06:00");
    let rows = json!([{ "delivery_hour": 2, "resource_count": 1 }, { "delivery_hour": 25, "resource_count": 2 }]);
    assert_eq!(world.public(&path).ok()["items"], rows);

    for path in [path, format!("/reports/{day}")] {
        let mut book = Xlsx::new(Cursor::new(world.public(&format!("{path}?format=xlsx")).bytes)).unwrap();
        let sheet = book.worksheet_range_at(0).unwrap().unwrap();
        let cells: Vec<_> = sheet.rows().map(|row| format!("{}|{}|{}", row[0], row[1], row[2])).collect();
        // A spreadsheet keeps 2026-11-01 as day 46,327.
        assert_eq!(cells, ["Delivery Date|Delivery Hour|Resource Count", "46327|2|1", "46327|25|2"]);
    }

    let page = world.public("/reports").text();
    let (html, cells) = (Html::parse_document(&page), Selector::parse("tbody th, tbody td").unwrap());
    assert_eq!(html.select(&cells).map(|cell| cell.inner_html()).collect::<Vec<_>>(), ["2", "1", "25", "2"]);
    assert!(!page.contains("ALPHA") && !page.contains("12.34"));
}

#[test]
fn the_market_notice_stays_beside_the_report_unless_a_setting_drops_it() {
    let dropped = "notices_beside_report = false";
    for (settings, notices) in [(CURRENT, 1), (&format!("{CURRENT}\n{dropped}"), 0), (dropped, 1)] {
        let world = World::with(settings);
        world.open_case();
        world.at("2026-01-30T09:00:00-06:00");
        assert_eq!(world.notices().len(), notices, "{settings}");
    }
}
