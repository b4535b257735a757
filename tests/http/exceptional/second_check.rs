//! Accepted prices are checked again when the day's FIP arrives or is corrected.

use serde_json::json;

use crate::support::{
    DAY, World,
    steps::{Steps, accepted, column, listed, ruling},
};

#[test]
fn a_day_takes_the_latest_earlier_prices_and_says_where_they_came_from() {
    let world = World::new();
    world.admin().put("/fuel-prices/2026-01-12", json!({ "fip": "2.80", "fop": "18.00" })).ok();
    assert_eq!(
        world.trader().get("/fuel-prices/2026-01-18").ok(),
        json!({ "fip": "3.00", "fip_day": DAY, "fop": "18.00", "fop_day": "2026-01-12" })
    );
}

#[test]
fn a_price_that_fails_under_the_days_own_fip_stops_feeding_the_cap_and_the_qse_is_told() {
    let (world, day) = (World::new(), "2026-01-16");
    world.at("2026-01-15T19:00:00-06:00");
    let case = accepted(&world.trader(), "ALPHA_GT1", day, &[("15", "6.50"), ("16", "6.51")]);
    assert_eq!(world.caps(day, "15"), ["31.50", "68.25", "null"]);

    let mail = world.mail_from(&world.trader().email, || world.set_fip(day, "5.00"));
    assert_eq!(column(&world.case(&case)["hours"], "suspended"), ["true", "false"]);
    assert_eq!(world.caps(day, "15"), ["52.50", "52.50", "null"]);
    assert_eq!(world.caps(day, "16"), ["52.50", "68.36", "null"]);
    let [(subject, body)] = &mail[..] else { panic!("{mail:?}") };
    assert!(subject.contains("no longer counts") && body.contains("hour ending 15"), "{mail:?}");
}

#[test]
fn a_suspended_price_counts_again_when_the_fip_is_corrected_back() {
    let world = World::new();
    let case = world.open_case();
    world.set_fip(DAY, "30.00");
    let mail = world.mail_from(&world.trader().email, || world.set_fip(DAY, "3.00"));
    assert_eq!(world.caps(DAY, "15"), ["31.50", "126.00", "null"]);
    assert!(listed(&world.trader(), &format!("{case}/findings"), "code").is_empty());
    assert!(mail[0].0.contains("counts again"), "{mail:?}");
}

#[test]
fn a_suspended_price_can_be_replaced_inside_the_window() {
    let world = World::new();
    world.open_case();
    world.set_fip(DAY, "11.00");
    assert_eq!(world.try_price("15", "12.00"), "below_threshold");
    assert_eq!(world.try_price("15", "14.00"), "accepted");
    assert_eq!(world.caps(DAY, "15"), ["115.50", "147.00", "null"]);
}

#[test]
fn an_hour_that_has_begun_keeps_its_cap_and_gets_a_finding() {
    let world = World::new();
    let case = accepted(&world.trader(), "ALPHA_GT1", DAY, &[("15", "12.00"), ("16", "12.00")]);
    world.at("2026-01-15T14:00:00-06:00");
    world.set_fip(DAY, "11.00");
    assert_eq!(world.caps(DAY, "15"), ["115.50", "126.00", "null"]);
    assert_eq!(world.caps(DAY, "16"), ["115.50", "115.50", "null"]);
    let findings = world.validator().get(&format!("{case}/findings")).ok();
    let mut findings = findings["items"].as_array().unwrap().iter();
    assert!(findings.any(|it| it["code"] == "below_threshold" && it["hour"] == "15"));
}

#[test]
fn a_price_that_fails_under_a_corrected_fip_cannot_be_approved() {
    let world = World::new();
    let case = world.filed_case();
    world.set_fip(DAY, "10.50");
    world.decide(&case, ruling("approved")).refused(422, "invalid_input");
    assert_eq!(world.decide(&case, ruling("rejected")).ok()["state"], "rejected");
}
