//! The baseline, operational and validated curves.

use serde_json::json;

use crate::support::{
    DAY, World,
    steps::{Steps, costs, ruling},
};

#[test]
fn without_verifiable_costs_the_cap_is_flat_from_lsl_to_hsl() {
    let world = World::new();
    world.set_fip(DAY, "3.01");
    let caps = world.trader().get(&format!("/resources/ALPHA_GT1/moc/{DAY}")).ok();
    assert_eq!(caps["hours"][0]["baseline"], json!([{ "mw": "20", "cap": "31.61" }, { "mw": "100", "cap": "31.61" }]));
    assert_eq!(world.caps("2026-01-14", "1"), ["null", "null", "null"]);
}

#[test]
fn an_accepted_price_raises_its_own_hours_cap_at_once() {
    let world = World::new();
    world.approve_costs(costs(), "25");
    world.open_case();
    assert_eq!(world.caps(DAY, "15"), ["51.00", "163.20", "null"]);
    assert_eq!(world.caps(DAY, "16"), ["51.00", "51.00", "null"]);
}

#[test]
fn an_offers_fuel_mix_replaces_the_approved_one_for_its_hours() {
    let world = World::new();
    world.approve_costs(costs(), "0.5");
    world.admin().put(&format!("/fuel-prices/{DAY}"), json!({ "fip": "3.00", "fop": "18.00" })).ok();
    let mix = json!({ "hours": ["15"], "gas_percent": "80", "oil_percent": "20" });
    world.trader().put(&format!("/resources/ALPHA_GT1/offer-fuel-mix/{DAY}"), mix).ok();
    world.open_case();
    world.try_price("16", "12.00");
    assert_eq!(world.caps(DAY, "15")[1], "223.80");
    // (11 × 12 + 4) × 1.50
    assert_eq!(world.caps(DAY, "16")[1], "204.00");
}

#[test]
fn the_operational_curve_stands_as_it_was_once_its_hour_begins() {
    let world = World::new();
    world.approve_costs(costs(), "25");
    world.open_case();
    world.at("2026-01-15T13:59:59-06:00");
    world.approve_costs(costs(), "50");
    // (11 × 3.50 + 4) × 1.10 and (11 × 12 + 4) × 1.10
    assert_eq!(world.caps(DAY, "15"), ["46.75", "149.60", "null"]);
    world.at("2026-01-15T14:00:00-06:00");
    world.approve_costs(costs(), "0.5");
    assert_eq!(world.caps(DAY, "15"), ["63.75", "149.60", "null"]);
    assert_eq!(world.caps(DAY, "14"), ["63.75", "51.00", "null"]);
    assert_eq!(world.caps(DAY, "16"), ["63.75", "63.75", "null"]);
}

#[test]
fn a_corrected_fip_moves_the_baseline_and_validated_curves_and_not_the_operational() {
    let world = World::new();
    let case = world.filed_case();
    world.decide(&case, ruling("rejected")).ok();
    world.at("2026-01-20T09:00:00-06:00");
    world.set_fip(DAY, "4.00");
    assert_eq!(world.caps(DAY, "15"), ["42.00", "126.00", "42.00"]);
    assert_eq!(world.caps(DAY, "16"), ["42.00", "31.50", "null"]);
}

#[test]
fn corrected_costs_recalculate_an_approved_cap() {
    let world = World::new();
    let case = world.filed_case();
    world.decide(&case, ruling("approved")).ok();
    world.approve_costs(costs(), "25");
    assert_eq!(world.caps(DAY, "15"), ["51.00", "126.00", "163.20"]);
}

#[test]
fn the_command_and_the_api_give_the_same_csv() {
    let world = World::new();
    world.decide(&world.filed_case(), ruling("approved")).ok();
    let reply = world.validator().get(&format!("/moc/{DAY}?format=csv"));
    let csv = reply.text();
    assert!(reply.header("content-type").starts_with("text/csv"));
    assert_eq!(csv.lines().next(), Some("resource,operating_day,hour,curve,mw,cap"));
    assert!(csv.lines().any(|row| row == "ALPHA_GT1,2026-01-15,15,validated,100,126.00"));
    // The heading, two points for two curves of 24 hours of two Resources, and one validated curve.
    assert_eq!(csv.lines().count(), 1 + 2 * 2 * 24 * 2 + 2);
    assert_eq!(world.run(&["moc", "--day", DAY]), csv);
}

#[test]
fn an_unanswered_cost_update_notice_sets_om_to_zero_and_keeps_the_heat_rate() {
    for (sent, due_on, eve, reverts_on) in [
        ("2026-03-21T10:00:00-05:00", "2026-04-20", "2026-04-30", "2026-05-01"),
        ("2026-03-22T10:00:00-05:00", "2026-04-21", "2026-05-31", "2026-06-01"),
    ] {
        let world = World::new();
        world.approve_costs(costs(), "25");
        world.at(sent);
        let notice = world.admin().post("/resources/ALPHA_GT1/cost-update-notices", json!({})).ok();
        assert_eq!(notice, json!({ "due_on": due_on, "reverts_on": reverts_on }));
        world.at("2026-06-02T10:00:00-05:00");
        assert_eq!(world.caps(eve, "15"), ["51.00", "51.00", "null"]);
        // 11 × 3.50 × 1.20
        assert_eq!(world.caps(reverts_on, "15"), ["46.20", "46.20", "null"]);
    }
}

#[test]
fn costs_filed_within_30_days_of_the_notice_do_not_revert() {
    let world = World::new();
    world.approve_costs(costs(), "25");
    world.at("2026-03-21T10:00:00-05:00");
    world.admin().post("/resources/ALPHA_GT1/cost-update-notices", json!({})).ok();
    world.at("2026-04-20T10:00:00-05:00");
    world.admin().put("/resources/ALPHA_GT1/verifiable-costs/2026-06-01", costs()).ok();
    world.at("2026-06-02T10:00:00-05:00");
    assert_eq!(world.caps("2026-05-01", "15")[0], "51.00");
}
