//! Quick starts, power augmentation, and the caps that ERCOT sets outright.

use serde_json::{Value, json};

use crate::support::inputs::*;

fn at_heat_rate(first: &str, last: &str, rest: Value) -> Value {
    let curve = json!([{ "mw": "20", "heat_rate": first }, { "mw": "70", "heat_rate": last }]);
    with(with(costs(), json!({ "heat_rate_curve": curve })), rest)
}

#[test]
fn ercots_quick_start_example_gives_125_02_and_follows_last_months_prices() {
    let world = World::new();
    let registration = json!({ "qse": "ALPHA", "commercial_operations_date": "1989-06-01", "lsl": "20", "hsl": "70" });
    world.admin().put(&format!("/resources/{UNIT}"), registration).ok();
    world.set_fip(DAY, "5.00");
    let quick = json!({
        "variable_om": "1.50", "startup_fuel": starts("100", "100", "100"), "startup_om": starts("1505", "1505", "1505"),
        "quick_start": { "minimum_up_hours": 1, "average_run_hours": "1.5", "minimum_energy_component": "2.5" },
    });
    world.approve_costs(at_heat_rate("10", "10", quick), "2");
    let unknown = world.admin().get(&format!("/resources/{UNIT}/moc/{DAY}")).ok();
    assert_says(&text(&unknown["hours"][14]["missing"]), &["days 1 to 15 of the month before"]);
    world.set_fip("2025-11-28", "5.00");
    assert_eq!(world.curve(DAY), ["125.02", "125.02"]);
    let page = world.browser(&world.trader()).get(&format!("/resources/{UNIT}/caps/{DAY}"));
    page.says("($1505.00 + 90% × 100 MMBtu × (A + FA)) ÷ (75% × 70 MW × 2 h)");

    let case = world.filed_case();
    world.decide(&case, ruling("rejected")).ok();
    // 15 days with the last at 20.00 average 6.00: (12.5 × 5.50 + 1.50 + (1,505 + 90 × 6.50) ÷ 105) × 1.40
    world.set_fip("2025-12-15", "20.00");
    // The hour had begun on the earlier average: (12.5 × 12.00 + 1.50 + 2,000 ÷ 105) × 1.40
    assert_eq!(world.caps(DAY, "15"), ["126.22", "238.77", "126.22"]);
}

#[test]
fn ercots_augmentation_example_gives_133_54_at_the_last_point_alone() {
    let world = World::new();
    world.set_fip("2025-12-01", "4.00");
    world.set_fip(DAY, "4.00");
    let augmented = json!({ "variable_om": "3", "fuel_adder": "0", "augmentation_om": "80" });
    world.approve_costs(at_heat_rate("9.6", "9.6", augmented), "60");
    // (9.6 × 4.00 + 3) × 1.10
    assert_eq!(world.curve(DAY), ["45.54", "133.54"]);
    let half = at_heat_rate(
        "9",
        "9",
        json!({ "quick_start": { "minimum_up_hours": 1, "average_run_hours": 1, "minimum_energy_component": 1 } }),
    );
    assert_refused(
        world.admin().put(&format!("/resources/{UNIT}/verifiable-costs/{DAY}"), half),
        &["startup_fuel", "Appendix 7"],
    );
}

#[test]
fn under_current_ercot_sets_and_announces_the_caps_of_rmr_and_constraint_contracts() {
    let world = World::with(CURRENT);
    let put = |what: &str, body| world.admin().put(&format!("/resources/{UNIT}/{what}"), body);
    put("constraint-caps/2026-08-01", json!({ "cap": "900" })).refused(409, "not_contracted");
    put("capacity-contracts/2026-07-01", json!({ "through": "2026-08-31" })).ok();
    put("constraint-caps/2026-07-31", json!({ "cap": "900" })).refused(409, "rule_not_in_force");
    for _ in 0..2 {
        put("constraint-caps/2026-08-02", json!({ "cap": "900" })).ok();
    }
    assert_eq!(world.baselines(["2026-08-01", "2026-08-02", "2026-09-01"]), ["5000.01", "900.00", "31.50"]);
    world.set_kind(UNIT, json!({ "kind": "rmr" })).ok();
    put("rmr-caps/2026-09-01", json!({ "cap": "750" })).ok();
    assert_eq!(world.baselines(["2026-09-01"]), ["750.00"]);
    assert_eq!(world.notices().len(), 2);
    assert_says(&world.notices().concat(), &["transmission constraint", "$900.00/MWh", "$750.00/MWh"]);
}
