//! Standard O&M, combined-cycle trains and power purchase agreements: Protocol 5.6.1(6) to (8).

use serde_json::{Value, json};

use crate::support::{inputs::*, unit::Unit};

fn electing(election: Value) -> Value {
    with(filing(), json!({ "om": { "standard": election } }))
}

fn configuration() -> Value {
    electing(json!({ "category": "combined-cycle", "combustion_turbines": ["89.9", "90"], "steam_turbines": 1 }))
}

fn in_train() -> Value {
    json!({ "kind": "combined-cycle", "train": "ALPHA_CC" })
}

/// ALPHA_GT1 and ALPHA_GT2 are two configurations of one train.
fn train() -> World {
    let world = World::new();
    world.add_resource("ALPHA", "ALPHA_GT2");
    for name in [UNIT, "ALPHA_GT2"] {
        world.set_kind(name, in_train()).ok();
    }
    world
}

fn on_ppa(changes: Value) -> Value {
    let sound = json!({
        "signed_on": "2008-07-15", "primary_term_ends_on": "2026-02-01", "between_affiliates": false,
        "makes_three_part_offers": true, "capacity_percent": "100",
    });
    with(filing(), json!({ "ppa": with(sound, changes) }))
}

#[test]
fn standard_om_follows_the_table_of_each_operating_day() {
    let world = World::new();
    world.set_fip("2011-01-01", "3.00");
    let path = world.documented(UNIT, electing(json!({ "category": "reheat-boiler" })));
    world.approve(&path, json!({ "effective_on": "2011-01-01" })).ok();
    // (38.50 + OM) × 1.10, with OM at 7.08, 6.37 and 5.66
    let days = ["2011-12-31", "2012-01-01", "2012-12-31", "2013-01-01"];
    assert_eq!(world.baselines(days), ["50.14", "49.36", "49.36", "48.58"]);
}

#[test]
fn a_configuration_starts_at_the_sum_of_its_units_and_an_engine_by_its_rating() {
    let engine = electing(json!({ "category": "reciprocating", "rating_mw": "18.5" }));
    for (filing, variable, startup) in [
        // 1,840 + 4,000, and the steam turbine's 1,000, 1,800 or 2,400
        (configuration(), "2.55", starts("6840.00", "7640.00", "8240.00")),
        // 46.40 × 18.5
        (engine, "4.07", starts("858.40", "858.40", "858.40")),
    ] {
        let world = World::new();
        let om = &world.approve(&world.documented(UNIT, filing), json!({})).ok()["review"]["om"];
        assert_eq!((&om["variable"], &om["startup"]), (&json!(variable), &startup));
    }
}

#[test]
fn standard_om_can_be_elected_again_until_actual_om_is_approved() {
    let world = World::new();
    let standard = electing(json!({ "category": "aeroderivative" }));
    for filed in [standard.clone(), standard.clone(), filing()] {
        world.approve(&world.documented(UNIT, filed), json!({})).ok();
    }
    world.file(UNIT, standard).refused(409, "actual_om_approved");
}

#[test]
fn an_election_is_not_approved_once_actual_om_has_overtaken_it() {
    let world = World::new();
    let path = world.documented(UNIT, electing(json!({ "category": "aeroderivative" })));
    world.enter_costs(DAY, costs());
    world.approve(&path, json!({})).refused(409, "actual_om_approved");
}

#[test]
fn the_configurations_of_a_train_file_alike() {
    let world = train();
    world.file(UNIT, configuration()).ok();
    assert_says(&world.file("ALPHA_GT2", filing()).refused(409, "train_not_alike"), &[UNIT]);
    world.file("ALPHA_GT2", configuration()).ok();
}

#[test]
fn a_train_leaves_standard_om_only_as_a_whole() {
    let world = train();
    for name in [UNIT, "ALPHA_GT2"] {
        world.approve(&world.documented(name, configuration()), json!({})).ok();
    }
    let first = world.documented(UNIT, filing());
    world.approve(&first, json!({})).refused(409, "train_not_alike");
    let second = world.documented("ALPHA_GT2", filing());
    for path in [first, second] {
        world.approve(&path, json!({})).ok();
    }
}

#[test]
fn a_resource_cannot_join_a_train_whose_om_differs() {
    let world = train();
    world.approve(&world.documented("ALPHA_GT2", configuration()), json!({})).ok();
    world.set_kind(UNIT, json!({ "kind": "generation" })).ok();
    world.enter_costs(DAY, costs());
    world.set_kind(UNIT, in_train()).refused(409, "train_not_alike");
    assert_eq!(world.trader().get(&format!("/resources/{UNIT}/kind")).ok()["kind"], "generation");
}

#[test]
fn a_ppa_is_taken_only_on_every_condition() {
    let world = World::new();
    for (change, cause) in [
        (json!({ "makes_three_part_offers": false }), "(8)(a)"),
        (json!({ "capacity_percent": "99.99" }), "(8)(b)"),
        (json!({ "signed_on": "2008-07-16" }), "before 2008-07-16"),
        (json!({ "between_affiliates": true }), "Affiliates"),
        (json!({ "primary_term_ends_on": "2026-01-31" }), "(8)(f)"),
    ] {
        assert_refused(world.file(UNIT, on_ppa(change)), &[cause]);
    }
    let path = world.documented(UNIT, on_ppa(json!({})));
    world.at("2026-02-02T00:00:00-06:00");
    assert_refused(world.approve(&path, json!({ "generic_startup_cap": "2500" })), &["(8)(f)"]);
}

#[test]
fn a_ppa_gets_the_lesser_of_its_own_costs_and_the_reference_resources() {
    let world = World::new();
    world.add_resource("ALPHA", "ALPHA_GT2");
    let theirs = json!({ "variable": "3.99", "minimum_energy": "5.01", "startup": starts("1001", "1999", "3000") });
    world
        .approve(&world.documented("ALPHA_GT2", with(filing(), json!({ "om": { "actual": theirs } }))), json!({}))
        .ok();

    let path = world.documented(UNIT, on_ppa(json!({})));
    assert_refused(world.approve(&path, json!({ "reference_resource": "BRAVO_GT1" })), &["no approved costs"]);
    let approved = world.approve(&path, json!({ "reference_resource": "ALPHA_GT2" })).ok();
    let startup = starts("1000.00", "1999.00", "3000.00");
    assert_eq!(approved["review"]["om"], json!({ "variable": "3.99", "minimum_energy": "5.00", "startup": startup }));
    assert!(!world.trader().get(&path).text().contains("ALPHA_GT2"));
    // (38.50 + 3.99) × 1.10
    assert_eq!(world.baselines(["2026-02-01"]), ["46.74"]);

    let other = world.documented("ALPHA_GT2", on_ppa(json!({})));
    assert_refused(world.approve(&other, json!({ "reference_resource": UNIT })), &["rests on a PPA itself"]);
}

#[test]
fn without_a_reference_resource_the_generic_cap_limits_a_ppas_startups() {
    let world = World::new();
    let path = world.documented(UNIT, on_ppa(json!({})));
    assert_refused(world.approve(&path, json!({})), &["a PPA is capped"]);
    let approved = world.approve(&path, json!({ "generic_startup_cap": "2500" })).ok();
    assert_eq!(approved["review"]["om"]["startup"], starts("1000.00", "2000.00", "2500.00"));

    let path = world.documented(UNIT, on_ppa(json!({})));
    world.categorise(UNIT, json!({ "category": "simple-cycle-small" })).ok();
    assert_eq!(
        world.approve(&path, json!({})).ok()["review"]["om"]["startup"],
        starts("1000.00", "2000.00", "2300.00")
    );
}
