//! Filing verifiable costs, and their review.

use serde_json::json;

use crate::support::inputs::*;

#[test]
fn approved_costs_apply_from_the_day_asked_for_and_not_before_their_approval() {
    let world = World::new();
    let path = world.documented(UNIT, filing());
    assert_eq!(world.curve("2026-02-01"), ["31.50", "31.50"]);
    assert_eq!(world.approve(&path, json!({})).ok()["state"], "approved");
    assert_eq!(world.baselines(["2026-01-31", "2026-02-01"]), ["31.50", "46.75"]);
}

#[test]
fn a_late_approval_applies_from_its_own_day_unless_the_validator_names_one() {
    for (terms, eve, first) in
        [(json!({}), "2026-02-09", "2026-02-10"), (json!({ "effective_on": "2026-03-01" }), "2026-02-28", "2026-03-01")]
    {
        let world = World::new();
        let path = world.documented(UNIT, filing());
        world.at("2026-02-10T09:00:00-06:00");
        assert_eq!(world.approve(&path, terms).ok()["review"]["effective_on"], first);
        assert_eq!(world.baselines([eve, first]), ["31.50", "46.75"]);
    }
}

#[test]
fn an_older_approval_never_takes_over_from_a_newer_one() {
    let world = World::new();
    world.enter_costs("2026-03-01", with(costs(), json!({ "variable_om": "9.00" })));
    let path = world.documented(UNIT, filing());
    assert_refused(world.approve(&path, json!({ "effective_on": "2026-02-28" })), &["apply from 2026-03-01"]);
    world.approve(&path, json!({ "effective_on": "2026-03-01" })).ok();
    assert_eq!(world.baselines(["2026-03-01"]), ["46.75"]);
}

#[test]
fn an_approved_fuel_adder_moves_the_price_to_beat() {
    let world = World::new();
    let path = world.documented(UNIT, with(filing(), json!({ "effective_on": DAY, "fuel_adder": "1.10" })));
    world.approve(&path, json!({})).ok();
    assert_eq!([world.try_price("15", "5.10"), world.try_price("15", "5.11")], ["below_threshold", "accepted"]);
}

#[test]
fn nothing_is_approved_without_documents_and_none_is_added_afterwards() {
    let world = World::new();
    let path = format!("/filings/{}", world.file(UNIT, filing()).ok()["id"]);
    world.approve(&path, json!({})).refused(409, "evidence_missing");
    let filed = world.trader().upload(&path, "other", "test.txt", "invented test").ok();
    assert_eq!(world.validator().get(&format!("/documents/{}", filed["documents"][0])).text(), "invented test");
    world.approve(&path, json!({})).ok();
    world.trader().upload(&path, "other", "more.txt", "more").refused(409, "filing_reviewed");
    assert_says(&world.run(&["verify"]), &["1 document", "intact"]);
}

#[test]
fn a_returned_filing_changes_no_cap_and_makes_way_for_another() {
    let world = World::new();
    let path = world.documented(UNIT, filing());
    world.file(UNIT, filing()).refused(409, "filing_pending");
    world.send_back(&path).ok();
    assert_eq!(world.trader().get(&path).ok()["review"]["reason"], "The test is too old.");
    world.approve(&path, json!({})).refused(409, "filing_reviewed");
    assert_eq!(world.baselines(["2026-02-01"]), ["31.50"]);
    world.file(UNIT, filing()).ok();
    assert_eq!(listed(&world.trader(), "/filings", "state"), ["filed", "returned"]);
}

#[test]
fn validators_hear_of_a_filing_and_the_qse_of_its_review() {
    let world = World::new();
    let (validator, trader, rival) = (world.validator(), world.trader(), world.rival());
    let path = world.documented(UNIT, filing());
    assert_says(&world.mail_to(&validator.email).pop().unwrap().1, &["costs of ALPHA_GT1: it awaits review", &path]);
    world.approve(&path, json!({})).ok();
    assert_says(&world.mail_to(&trader.email).pop().unwrap().1, &["approved, effective 2026-02-01"]);
    assert!(world.mail_to(&rival.email).iter().all(|(_, body)| !body.contains(UNIT)));
}

#[test]
fn bad_figures_are_refused_with_their_cause() {
    let world = World::new();
    let curve = |points: &[(u16, &str)]| {
        let points: Vec<_> = points.iter().map(|(mw, rate)| json!({ "mw": mw, "heat_rate": rate })).collect();
        json!({ "heat_rate_curve": points })
    };
    let negative = json!({ "variable": "4", "minimum_energy": "5", "startup": starts("-0.01", "0", "0") });
    for (change, cause) in [
        (curve(&[(20, "11"), (100, "10.99")]), "falls from 11 to 10.99 at point 2"),
        (curve(&[(20, "11"), (20, "12")]), "output must rise"),
        (curve(&[(20, "11")]), "2 to 10 points"),
        (json!({ "oil_percent": "0.01" }), "100.01%"),
        (json!({ "fuel_adder": "-0.01" }), "fuel_adder"),
        (json!({ "om": { "actual": negative } }), "below zero"),
        (json!({ "om": { "standard": { "category": "reciprocating" } } }), "rating in MW"),
        (json!({ "om": { "standard": { "category": "combined-cycle" } } }), "combustion turbines"),
    ] {
        assert_refused(world.file(UNIT, with(filing(), change)), &[cause]);
    }
    assert!(listed(&world.admin(), "/filings", "id").is_empty());
}

#[test]
fn a_rival_sees_nothing_of_a_filing() {
    let world = World::new();
    let (path, rival) = (world.documented(UNIT, filing()), world.rival());
    let document = format!("/documents/{}", world.monitor().get(&path).ok()["documents"][0]);
    for reply in [
        rival.get(&path),
        rival.get(&document),
        rival.upload(&path, "other", "a.txt", "a"),
        rival.post(&format!("/resources/{UNIT}/filings"), filing()),
    ] {
        reply.refused(404, "not_found");
    }
    assert!(listed(&rival, &format!("/filings?resource={UNIT}"), "id").is_empty());
}

#[test]
fn only_the_qse_files_and_only_a_validator_reviews() {
    let world = World::new();
    world.validator().post(&format!("/resources/{UNIT}/filings"), filing()).refused(403, "forbidden");
    let path = world.documented(UNIT, filing());
    for user in [world.officer(), world.admin(), world.monitor()] {
        for step in ["approval", "return"] {
            user.post(&format!("{path}/{step}"), json!({ "reason": "Fine." })).refused(403, "forbidden");
        }
    }
}
