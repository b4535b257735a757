//! Entering, correcting and removing Agreements, and a unit that changes hands.

use serde_json::json;

use super::{JANUARY, PLACE, Rmr, example, lines};
use crate::support::{
    DAY, World,
    inputs::{Inputs, UNIT, assert_refused, assert_says},
};

#[test]
fn bad_terms_are_refused_and_an_agreement_can_be_corrected_or_removed() {
    let world = World::new();
    for (changes, words) in [
        (json!({ "through": "2025-12-31" }), "before the first"),
        (json!({ "through": "2036-01-01" }), "10 years at most"),
        (json!({ "capacity_mw": "0" }), "above zero"),
        (json!({ "gas_percent": "80" }), "add up to 80"),
        (json!({ "input_output": [0, 0.005, 9, 100] }), "D must be between"),
        (json!({ "input_output": [100, 9, 0.005] }), "input_output"),
        (json!({ "target_availability_percent": "101" }), "between 0 and 100"),
        (json!({ "estimated_heat_rate": "11" }), "only a zonal Agreement"),
    ] {
        assert_refused(world.agree("2026-01-01", "2026-01-31", changes), &[words]);
    }
    assert_eq!(world.times_recorded("rmr_agreement.put"), 0);

    let curve = json!({ "input_output": [100, 9, 0.005, 1e-7], "startup_om": "2400" });
    assert_eq!(world.agree("2026-01-10", "2026-01-20", curve).ok()["input_output"][3], "0.0000001");
    world.agree("2026-01-10", "2026-01-20", json!({ "startup_om": "2400" })).ok();
    world
        .agree("2026-01-10", "2026-01-20", json!({ "startup_om": "2400.00", "form": "nodal", "gas_percent": 100 }))
        .ok();
    assert_eq!(world.times_recorded("rmr_agreement.put"), 2);
    // 1,200 × (3.00 + 0.50) + 2,400.
    assert_eq!(world.admin().get(&format!("{PLACE}/cost-caps/{DAY}")).ok()["hours"][0]["startup"]["cold"], "6600.00");
    world.admin().put(&format!("{PLACE}/rmr-om/2026-01-16"), json!({ "startup_om": "3000", "variable_om": "5" })).ok();
    let start = |day| world.admin().get(&format!("{PLACE}/cost-caps/{day}")).ok()["hours"][0]["startup"]["hot"].clone();
    assert_eq!([start(DAY), start("2026-01-16")], ["6600.00", "7200.00"]);
    for (from, through) in [("2026-01-20", "2026-02-28"), ("2026-01-01", "2026-01-10"), ("2026-01-01", "2026-03-01")] {
        world.agree(from, through, json!({})).refused(409, "agreements_overlap");
    }
    world.agree("2026-01-21", "2026-01-22", json!({ "standby_per_hour": "100" })).ok();
    assert_eq!(world.figures(JANUARY, "contracted_hours standby"), "312 -242400.00");
    world.rival().get(&format!("{PLACE}/rmr/{JANUARY}")).refused(404, "not_found");
    assert!(world.rival().get("/rmr-agreements").each("resource").is_empty());

    world.at("2026-02-01T00:00:00-06:00");
    let states = || world.trader().get("/rmr-filings").each("state");
    assert_eq!(states(), ["awaiting_documents"]);
    for from in ["2026-01-10", "2026-01-21"] {
        world.admin().delete(&format!("{PLACE}/rmr-agreements/{from}")).ok();
    }
    assert_eq!(states(), ["withdrawn"]);
    world.send_costs(JANUARY, &[("fuel", "1")]).refused(409, "no_agreement");
    world.browser(&world.trader()).get("/rmr-filings/1").ok().says("Withdrawn");
    world.agree("2026-01-30", "2026-01-31", json!({})).ok();
    assert_eq!(states(), ["awaiting_documents"]);
}

#[test]
fn each_qse_files_for_and_sees_only_its_own_days() {
    let world = example("", "2026-01-15");
    let rival = world.rival();
    world.represent("2026-01-25", "BRAVO").ok();
    world.at("2026-02-02T10:00:00-06:00");
    let costs = json!({ "resource": UNIT, "month": JANUARY, "costs": lines(&[("non-capital", "16800")]) });
    let theirs = format!("/rmr-filings/{}", rival.post("/rmr-filings", costs).ok()["id"]);
    world.trader().get(&theirs).refused(404, "not_found");
    world.approve_all(&world.file_in_full(JANUARY, &[("fuel", "12000"), ("non-capital", "24000")])).ok();

    // Ten days at 24,000 × 1.1, and seven still at 900 an hour.
    let path = format!("{PLACE}/rmr/{JANUARY}");
    let (ours, others) = (world.trader().get(&path).ok(), rival.get(&path).ok());
    assert_eq!([&ours["standby"], &ours["energy"]], ["-26400.00", "-12000.00"]);
    assert_eq!([&others["standby"], &others["energy"]], ["-151200.00", "0.00"]);
    assert_eq!(world.figures(JANUARY, "standby energy"), "-177600.00 -12000.00");
    let page = world.browser(&rival).get(&path).ok().text();
    assert!(!page.contains("12000") && !page.contains("24000") && !page.contains("11200"), "{page}");
    assert_says(&world.browser(&world.trader()).get(&path).ok().text(), &["ALPHA is paid on: Approved actual costs"]);
}
