//! Staff record what ERCOT does, from their own accounts.

use serde_json::json;

use super::{CASE, TRADER, complete_case, house, next_due, package, send};
use crate::support::{
    DAY,
    inputs::{Inputs, assert_says},
    steps::{Steps, costs, outcomes, ruling},
};

#[test]
fn a_request_runs_from_the_day_that_ercot_asked_until_its_answer_is_sent() {
    let world = complete_case();
    let trader = world.trader();
    send(&world, CASE, json!({})).ok();
    world.at("2026-01-23T10:00:00-06:00");
    let ask = |day| trader.post("/cases/1/requests", json!({ "question": "Which pipeline?", "asked_on": day }));
    ask("2026-01-24").refused(422, "invalid_input");
    // Ten Business Days from Tuesday the 20th.
    let due = "2026-02-03T17:00:00-06:00";
    assert_eq!(ask("2026-01-20").ok()["due"], due);

    trader.post("/cases/1/requests/1/answer", json!({ "answer": "The invented one." })).ok();
    assert_eq!(next_due(&world, "case"), due);
    assert_says(&world.news_at(TRADER, "2026-02-02T08:00:00-06:00"), &["in 1 day", "not recorded as sent"]);
    assert_says(&package(&world, CASE)["cover.html"], &["request of 2026-01-20", "The invented one."]);
    send(&world, CASE, json!({})).ok();

    let grant = json!({ "deadline": "final", "until": "2026-03-31", "reason": "The supplier bills late." });
    trader.post("/cases/1/extensions", grant).ok();
    assert_eq!(next_due(&world, "case"), "2026-03-31T17:00:00-05:00");
    assert_eq!(world.case(CASE)["assignee"], json!(null));
}

#[test]
fn one_account_goes_from_costs_to_the_validated_cap() {
    let world = house("");
    for (staff, hour) in [(world.trader(), "15"), (world.admin(), "16")] {
        staff.put("/resources/ALPHA_GT1/verifiable-costs/2025-01-01", costs()).ok();
        staff.put("/resources/ALPHA_GT1/capacity-factors/2026-01", json!({ "percent": "50" })).ok();
        assert_eq!(staff.submit("ALPHA_GT1", DAY, &[(hour, "12.00")]).ok()["case"], 1);
    }
    world.trader().delete("/cases/1/hours/16").ok();
    world.at("2026-01-20T10:00:00-06:00");
    // ERCOT had the papers, though they were never put here.
    let mut decision = ruling("approved");
    decision["hours"][0]["wafp"] = json!("10.00");
    assert_eq!(world.trader().post("/cases/1/decision", decision).ok()["state"], "partly_approved");
    // (11 × 10.00 + 4.00) × 1.10
    assert_eq!(world.caps(DAY, "15")[2], "125.40");
    assert_says(&world.browser(&world.trader()).get(CASE).text(), &["by ERCOT. Recorded by trader@alpha.example"]);

    world.trader().attest(CASE).refused(403, "forbidden");
    world.admin().attest(CASE).refused(403, "forbidden");
    world.officer().get("/users").refused(403, "forbidden");
}

#[test]
fn costs_that_are_entered_after_the_day_reach_its_operational_cap() {
    let world = complete_case();
    world.approve_costs(costs(), "50");
    // (11 × 3.50 + 4.00) × 1.10, and the same at 12.00.
    assert_eq!(world.caps(DAY, "15"), ["46.75", "149.60", "null"]);
}

#[test]
fn every_member_of_staff_has_the_deadlines_in_their_mail_and_calendar() {
    let world = complete_case();
    for staff in [world.admin(), world.trader()] {
        let feed =
            world.browser(&staff).get("/account").form("/account/calendar").send().ok().texts("#secret").remove(0);
        assert_says(&world.public(feed.strip_prefix(&world.url("")).unwrap()).text(), &["DTSTART:20260129T230000Z"]);
    }
    assert_says(&world.news_at("admin@grid.example", "2026-01-22T08:00:00-06:00"), &["in 7 days"]);
}

#[test]
fn a_mistyped_index_price_does_not_refuse_what_ercot_took() {
    let world = house("");
    world.set_fip(DAY, "30.00");
    world.at("2026-01-15T10:00:00-06:00");
    world.set_fip(DAY, "3.00");
    let hours = json!([{ "hour": "15", "wafp": "14.00" }]);
    let bid = json!({ "resource": "ALPHA_GT1", "operating_day": DAY, "hours": hours, "sent_at": "2026-01-15T09:00:00-06:00" });
    assert_eq!(outcomes(&world.trader().post("/submissions", bid)), ["accepted"]);
}

#[test]
fn a_threshold_that_ercot_has_announced_applies_from_its_day() {
    let world = house("");
    let trader = world.trader();
    trader.post("/thresholds", json!({ "value": "2.00", "recommended_on": "2025-12-01" })).ok();
    let approve =
        |day| trader.post("/thresholds/1/approval", json!({ "approved_on": "2025-12-10", "directed_on": day }));
    approve(None).ok();
    // FIP 3.00, the adder's 0.50 and the threshold's 2.00.
    assert_eq!(world.try_price("15", "5.50"), "below_threshold");
    approve(Some("2026-02-01")).ok();
    assert_eq!(world.try_price("15", "5.50"), "accepted");
    assert_eq!(trader.get("/notices").each("id"), [""; 0]);
}
