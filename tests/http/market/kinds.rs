//! Kinds of Resource, capacity contracts, RMR caps and a change of QSE.

use serde_json::json;

use crate::support::inputs::*;

fn contract(world: &World, from: &str, through: &str) -> Reply {
    world.admin().put(&format!("/resources/{UNIT}/capacity-contracts/{from}"), json!({ "through": through }))
}

fn set_rmr_cap(world: &World, from: &str, cap: &str) -> Reply {
    world.admin().put(&format!("/resources/{UNIT}/rmr-caps/{from}"), json!({ "cap": cap }))
}

#[test]
fn a_capacity_contract_lifts_every_point_above_the_offer_cap_on_its_days_alone() {
    let world = World::new();
    let rising = json!([{ "mw": "20", "heat_rate": "11" }, { "mw": "100", "heat_rate": "13" }]);
    world.enter_costs(DAY, with(costs(), json!({ "heat_rate_curve": rising })));
    contract(&world, "2026-02-01", "2026-02-28").ok();
    // O&M rises to 4,506.96: (38.50 + OM) × 1.10 and (45.50 + OM) × 1.10
    assert_eq!(world.curve("2026-02-01"), ["5000.01", "5007.71"]);
    assert_eq!(world.baselines(["2026-01-31", "2026-02-28", "2026-03-01"]), ["46.75", "5000.01", "46.75"]);
}

#[test]
fn a_contract_follows_the_offer_cap_of_its_day_even_without_costs() {
    let world = World::new();
    world.set_fip("2021-01-01", "3.00");
    contract(&world, "2021-01-01", "2022-12-31").ok();
    let days = ["2021-03-03", "2021-03-04", "2021-12-31", "2022-01-01"];
    // O&M is in whole cents, and 1.10 × 8,181.83 = 9,000.013
    assert_eq!(world.baselines(days), ["9000.01", "2000.01", "2000.01", "5000.01"]);
}

#[test]
fn contracts_may_touch_but_not_overlap_or_run_backwards() {
    let world = World::new();
    contract(&world, "2026-02-01", "2026-02-28").ok();
    assert_refused(contract(&world, "2026-02-28", "2026-03-31"), &["overlap", "2026-02-01 to 2026-02-28"]);
    assert_refused(contract(&world, "2026-01-01", "2026-02-01"), &["overlap"]);
    assert_refused(contract(&world, "2026-03-02", "2026-03-01"), &["before the first"]);
    contract(&world, "2026-03-01", "2026-03-01").ok();
    let corrected = contract(&world, "2026-02-01", "2026-02-10").ok();
    assert_eq!(corrected["capacity_contracts"], json!({ "2026-02-01": "2026-02-10", "2026-03-01": "2026-03-01" }));
}

#[test]
fn by_default_storage_quick_start_hydro_and_rmr_units_go_by_their_approved_costs() {
    let world = World::new();
    world.enter_costs(DAY, costs());
    for kind in ["storage", "quick-start", "hydro", "rmr"] {
        world.set_kind(UNIT, json!({ "kind": kind })).ok();
        assert_eq!(world.curve(DAY), ["46.75", "46.75"], "{kind}");
    }
    set_rmr_cap(&world, "2026-02-01", "900").refused(409, "rule_not_in_force");
}

#[test]
fn only_an_administrator_sets_a_kind_and_only_a_configuration_has_a_train() {
    let world = World::new();
    for kind in [json!({ "kind": "combined-cycle" }), json!({ "kind": "hydro", "train": "ALPHA_CC" })] {
        assert_refused(world.set_kind(UNIT, kind), &["names its train"]);
    }
    world.officer().put(&format!("/resources/{UNIT}/kind"), json!({ "kind": "storage" })).refused(403, "forbidden");
    world.rival().get(&format!("/resources/{UNIT}/kind")).refused(404, "not_found");
}

#[test]
fn an_rmr_cap_is_never_above_the_offer_cap_and_each_change_has_a_notice() {
    let world = World::new();
    world.put_rulebook(&switching_on("rmr_cap")).ok();
    set_rmr_cap(&world, "2026-02-01", "900").refused(409, "not_rmr");
    world.set_kind(UNIT, json!({ "kind": "rmr" })).ok();
    set_rmr_cap(&world, "2026-01-31", "900").refused(409, "rule_not_in_force");
    assert_refused(set_rmr_cap(&world, "2026-02-01", "5000.01"), &["above the System-Wide Offer Cap"]);
    for (from, cap) in [("2026-02-01", "5000"), ("2026-02-10", "900"), ("2026-02-10", "900")] {
        set_rmr_cap(&world, from, cap).ok();
    }
    let days = ["2026-01-31", "2026-02-01", "2026-02-09", "2026-02-10"];
    assert_eq!(world.baselines(days), ["31.50", "5000.00", "5000.00", "900.00"]);
    let notices = world.notices();
    assert_eq!(notices.len(), 2);
    assert_says(&notices[0], &[UNIT, "$900.00", "February 10, 2026"]);

    world.at("2026-02-12T09:00:00-06:00");
    assert_refused(set_rmr_cap(&world, "2026-02-11", "800"), &["before the day of its Market Notice"]);
    set_rmr_cap(&world, "2026-02-12", "800").ok();
}

#[test]
fn a_resource_that_moves_leaves_its_cases_and_filings_with_the_old_qse() {
    let world = World::new();
    let (case, filed) = (world.filed_case(), world.documented(UNIT, filing()));
    world.at("2026-01-20T19:00:00-06:00");
    world.add_resource("BRAVO", UNIT);
    let (old, new) = (world.trader(), world.rival());
    for path in [&case, &filed, &format!("/resources/{UNIT}/moc/{DAY}")] {
        old.get(path).ok();
        new.get(path).refused(404, "not_found");
    }
    old.upload(&case, "invoice", "invoice.txt", "invented invoice").ok();
    old.submit(UNIT, "2026-01-21", &[("15", "12.00")]).refused(404, "not_found");
    old.get(&format!("/resources/{UNIT}/moc/2026-01-21")).refused(404, "not_found");
    assert_eq!(world.case(&accepted(&new, UNIT, "2026-01-21", &[("15", "12.00")]))["qse"], "BRAVO");
}
