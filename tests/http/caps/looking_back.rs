//! Caps as they were known, and what a correction would do.

use serde_json::{Value, json};

use crate::support::inputs::*;

/// An approved price of 12.00, with caps of 51.00, 163.20 and 163.20, on 2026-01-20.
fn decided() -> (World, String) {
    let world = World::new();
    world.approve_costs(costs(), "25");
    let case = world.filed_case();
    world.decide(&case, ruling("approved")).ok();
    world.at("2026-01-20T09:00:00-06:00");
    (world, case)
}

fn curves(standing: &Value) -> [String; 3] {
    ["baseline", "operational", "validated"].map(|curve| text(&standing[curve]))
}

#[test]
fn a_cap_is_shown_as_it_was_known_at_any_instant() {
    let world = World::new();
    world.at("2026-01-15T08:00:00-06:00");
    let case = world.filed_case();
    world.decide(&case, ruling("approved")).ok();
    world.at("2026-01-20T09:00:00-06:00");
    world.enter_costs(DAY, costs());
    world.at("2026-01-21T09:00:00-06:00");
    world.put_rulebook("name = 'ours'\nextends = 'current'").ok();
    for (as_of, caps) in [
        ("15T07:59:59", ["31.50", "31.50", "null"]),
        ("15T08:00:00", ["31.50", "126.00", "null"]),
        ("16T08:59:59", ["31.50", "126.00", "null"]),
        ("20T08:59:59", ["31.50", "126.00", "126.00"]),
        ("20T09:00:00", ["46.75", "126.00", "149.60"]),
        ("21T09:00:00", ["42.50", "126.00", "136.00"]),
    ] {
        let known = world.trader().get(&format!("/resources/{UNIT}/moc/{DAY}?as_of=2026-01-{as_of}-06:00")).ok();
        let found = ["baseline", "operational", "validated"].map(|curve| text(&known["hours"][14][curve][0]["cap"]));
        assert_eq!(found, caps, "{as_of}");
    }
    assert_refused(world.admin().get(&format!("/moc/{DAY}?as_of=yesterday")), &["as_of"]);
}

#[test]
fn a_preview_stores_nothing_and_foretells_the_correction() {
    let costs_path = format!("/resources/{UNIT}/verifiable-costs/2025-01-01");
    for (path, body, after) in [
        // (11 × 12.50 + 4) × 1.20
        (format!("/fuel-prices/{DAY}"), json!({ "fip": "12.00" }), ["169.80", "163.20", "169.80"]),
        // (38.50 + 9) × 1.20 and (132 + 9) × 1.20
        (costs_path, with(costs(), json!({ "variable_om": "9" })), ["57.00", "163.20", "169.20"]),
        ("/rulebook".into(), json!({ "text": "name = 'ours'\nextends = 'current'" }), ["42.50", "163.20", "136.00"]),
    ] {
        let (world, case) = decided();
        let (admin, dry_run) = (world.admin(), format!("{path}?dry_run=true"));
        let stored = || ["/events", "/cap-changes", &format!("/moc/{DAY}")].map(|path| admin.get(path).ok());
        let before = stored();
        let impact = admin.put(&dry_run, body.clone()).ok();
        assert_eq!(stored(), before);
        let change = &impact["changes"][0];
        assert_eq!(change["changed_hours"]["validated"], json!(["15"]));
        assert_eq!(change["changed_hours"]["operational"], json!([]));
        assert_eq!((format!("/cases/{}", change["case"]), &impact["corrects"]), (case.clone(), &json!(true)));
        assert_eq!([curves(&change["before"]), curves(&change["after"])], [["51.00", "163.20", "163.20"], after]);
        world.validator().put(&dry_run, body.clone()).refused(403, "forbidden");

        admin.put(&path, body).ok();
        assert_eq!(world.caps(DAY, "15"), after);
        assert_eq!(world.caps(DAY, "16")[1], "51.00");
        assert_eq!(world.actions(&case).iter().filter(|it| *it == "cap.validated").count(), 2);
    }
}

#[test]
fn a_preview_names_the_hours_that_would_fail_and_tells_nobody() {
    let world = World::new();
    let case = world.open_case();
    let mail = world.mail_from(&world.trader().email, || {
        for (fip, failing) in [("10.49", json!([])), ("10.50", json!(["15"]))] {
            let impact = world.admin().put(&format!("/fuel-prices/{DAY}?dry_run=true"), json!({ "fip": fip })).ok();
            assert_eq!(impact["changes"][0]["after"]["hours_below_threshold"], failing);
        }
    });
    assert!(mail.is_empty());
    assert_eq!(world.case(&case)["hours"][0]["suspended"], false);
}

#[test]
fn a_preview_of_the_same_value_is_empty_and_of_a_bad_one_is_refused() {
    let (world, _) = decided();
    let same = world.admin().put(&format!("/fuel-prices/{DAY}?dry_run=true"), json!({ "fip": "3.00" })).ok();
    assert_eq!((&same["corrects"], &same["changes"]), (&json!(false), &json!([])));
    let bad = json!({ "text": switching_on("coal_indx") });
    assert_refused(world.admin().put("/rulebook?dry_run=true", bad), &["coal_indx"]);
}

#[test]
fn an_action_without_a_preview_refuses_a_dry_run() {
    let world = World::new();
    let (path, factor) = (format!("/resources/{UNIT}/capacity-factors"), json!({ "percent": "25" }));
    assert_refused(world.admin().put(&format!("{path}/2026-01?dry_run=true"), factor.clone()), &["no dry run"]);
    assert!(listed(&world.admin(), &path, "percent").is_empty());
    world.admin().put(&format!("{path}/2026-01?dry_run=false"), factor).ok();
}
