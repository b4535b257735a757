//! Deciding and reopening, and two people on one case.

use serde_json::{Value, json};

use crate::support::{
    DAY, World,
    steps::{Steps, accepted, race, ruling},
};

fn of_hours(hours: Value) -> Value {
    json!({ "reason": "Checked against the invoices.", "hours": hours })
}

#[test]
fn approval_closes_the_case_validates_the_cap_and_tells_the_qse() {
    let world = World::new();
    let case = world.filed_case();
    let mail = world.mail_from(&world.trader().email, || drop(world.decide(&case, ruling("approved")).ok()));
    assert_eq!(world.case(&case)["state"], "approved");
    assert_eq!(world.case(&case)["assignee"], world.validator().get("/me").ok()["id"]);
    assert_eq!(world.caps(DAY, "15"), ["31.50", "126.00", "126.00"]);
    assert!(mail[0].0.contains("Case 1 approved") && mail[0].1.contains("approved"), "{mail:?}");
    world.decide(&case, ruling("rejected")).refused(409, "case_decided");
    world.trader().upload(&case, "invoice", "a.pdf", "invented").refused(409, "case_decided");
}

#[test]
fn each_hour_is_approved_lowered_or_rejected_and_none_may_be_left_out() {
    let world = World::new();
    accepted(&world.trader(), "ALPHA_GT1", DAY, &[("16", "12.00"), ("17", "12.00")]);
    let case = world.filed_case();
    world.decide(&case, ruling("approved")).refused(422, "invalid_input");
    let hours = json!([
        { "hour": "15", "outcome": "approved" },
        { "hour": "16", "outcome": "approved", "wafp": "10.00" },
        { "hour": "17", "outcome": "rejected" },
    ]);
    assert_eq!(world.decide(&case, of_hours(hours)).ok()["state"], "partly_approved");
    assert_eq!(world.caps(DAY, "15"), ["31.50", "126.00", "126.00"]);
    assert_eq!(world.caps(DAY, "16"), ["31.50", "126.00", "105.00"]);
    assert_eq!(world.caps(DAY, "17"), ["31.50", "126.00", "31.50"]);
}

#[test]
fn an_approved_price_is_never_above_the_submitted_one_and_still_passes_the_threshold() {
    let world = World::new();
    let case = world.filed_case();
    let at = |wafp| world.decide(&case, of_hours(json!([{ "hour": "15", "outcome": "approved", "wafp": wafp }])));
    let before = world.case(&case);
    at("12.01").refused(422, "invalid_input");
    at("4.50").refused(422, "invalid_input");
    assert_eq!(world.case(&case), before);
    assert_eq!(at("4.51").ok()["state"], "partly_approved");
}

#[test]
fn a_decision_waits_until_every_price_is_beyond_change() {
    let world = World::new();
    let case = world.open_case();
    world.at("2026-01-15T12:59:59-06:00");
    world.decide(&case, ruling("rejected")).refused(409, "prices_still_open");
    world.at("2026-01-15T13:00:00-06:00");
    assert_eq!(world.decide(&case, ruling("rejected")).ok()["state"], "rejected");
}

#[test]
fn approval_needs_an_attestation_and_evidence() {
    let world = World::new();
    let (case, other) = (world.open_case(), accepted(&world.rival(), "BRAVO_GT1", DAY, &[("15", "12.00")]));
    world.at("2026-01-16T09:00:00-06:00");
    world.trader().upload(&case, "invoice", "a.pdf", "invented").ok();
    world.decide(&case, ruling("approved")).refused(409, "attestation_missing");
    world.rival().attest(&other).ok();
    world.decide(&other, ruling("approved")).refused(409, "evidence_missing");
}

#[test]
fn a_reopened_case_keeps_its_validated_cap_until_the_next_decision() {
    let world = World::new();
    let case = world.filed_case();
    let reopen = |reason| world.validator().post(&format!("{case}/reopening"), json!({ "reason": reason }));
    reopen("A credit note arrived.").refused(409, "not_decided");
    world.decide(&case, ruling("approved")).ok();
    reopen("").refused(422, "invalid_input");
    assert_eq!(reopen("A credit note arrived.").ok()["state"], "in_review");
    assert_eq!(world.caps(DAY, "15")[2], "126.00");
    world.decide(&case, ruling("rejected")).ok();
    assert_eq!(world.caps(DAY, "15")[2], "31.50");
    assert!(world.trader().get(&format!("{case}/history")).text().contains("A credit note arrived."));
}

#[test]
fn a_decision_made_on_a_stale_reading_is_refused() {
    let world = World::new();
    let case = world.filed_case();
    let decide = |seen: &Value| {
        world.validator().post(&format!("{case}/decision?version={}", seen["version"]), ruling("approved"))
    };
    let seen = world.case(&case);
    world.trader().upload(&case, "invoice", "credit-note.pdf", "invented").ok();
    decide(&seen).refused(409, "case_changed");
    assert_eq!(decide(&world.case(&case)).ok()["version"], world.case(&case)["version"]);
}

#[test]
fn a_colleagues_case_must_be_taken_over_before_it_is_decided() {
    let world = World::new();
    let case = world.filed_case();
    let colleague = world.add_user("second@grid.example", "validator", None);
    let assign = |to: &Value| world.validator().put(&format!("{case}/assignee"), json!({ "validator": to["id"] }));
    assign(&world.trader().get("/me").ok()).refused(422, "invalid_input");
    assert_eq!(assign(&colleague.get("/me").ok()).ok()["state"], "in_review");
    assert!(world.mail_to(&colleague.email)[0].0.contains("assigned"));
    world.decide(&case, ruling("approved")).refused(409, "assigned_to_another");
    assign(&world.validator().get("/me").ok()).ok();
    world.decide(&case, ruling("approved")).ok();
}

#[test]
fn of_two_racing_validators_one_decides_and_the_other_is_told() {
    let world = World::new();
    let case = world.filed_case();
    let sides =
        [(world.validator(), "approved"), (world.add_user("second@grid.example", "validator", None), "rejected")];
    let statuses = race(2, |side| sides[side].0.post(&format!("{case}/decision"), ruling(sides[side].1)).status);
    assert!(statuses == [200, 409] || statuses == [409, 200], "{statuses:?}");
    assert_eq!(world.case(&case)["state"], sides[usize::from(statuses[1] == 200)].1);
    assert_eq!(world.actions(&case).iter().filter(|it| *it == "case.decided").count(), 1);
}

#[test]
fn a_price_for_a_further_hour_is_not_covered_by_an_earlier_decision() {
    let world = World::new();
    let case = world.open_case();
    world.trader().upload(&case, "invoice", "a.pdf", "invented").ok();
    world.officer().attest(&case).ok();
    world.at("2026-01-15T13:00:00-06:00");
    world.decide(&case, ruling("approved")).ok();
    assert_eq!(world.try_price("20", "14.00"), "accepted");
    assert_eq!(world.case(&case)["state"], "awaiting_documents");
    assert_eq!(world.caps(DAY, "20"), ["31.50", "147.00", "null"]);
}
