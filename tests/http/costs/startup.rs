//! Filed and entered costs of starting and of LSL.

use serde_json::json;

use crate::support::{inputs::*, unit::*};

#[test]
fn a_filings_start_fuel_in_three_parts_counts_once_approved_and_survives_a_plain_correction() {
    let world = World::with_boiler("");
    let parts = json!({ "to_breaker_close": "200", "to_lsl": "70", "shutdown": "30" });
    let fuel = json!({ "hot": "100", "intermediate": "200", "cold": parts });
    let path = world.documented(UNIT, with(filing(), json!({ "startup_fuel": fuel })));
    world.approve(&path, json!({ "effective_on": DAY })).ok();
    // 300 × 1.2 × 3.00 + 3,000, and 13 × 1.2 × 3.00 + 5.00
    assert_eq!(world.cost_caps(UNIT, DAY), ["4080.00", "51.80", "34.50"]);
    world.browser(&world.trader()).get(&path).says("200 + 70 + 30 = 300");

    world.enter_costs(DAY, with(costs(), json!({ "variable_om": "4.10" })));
    for kind in ["verifiable-costs", "startup-costs"] {
        assert_eq!(counts(import(&world.admin(), kind, export(&world.admin(), kind))), [0, 0, 1, 0], "{kind}");
    }
    let winter = format!("Unit,Effective date,Season,Heat rate at LSL (Btu/kWh)\n{UNIT},{DAY},Winter,14000\n");
    assert_eq!(counts(import(&world.admin(), "startup-costs", winter)), [0, 1, 0, 0]);
    assert_eq!(world.cost_caps(UNIT, DAY), ["4080.00", "55.40", "34.50"]);

    let half = with(costs(), json!({ "startup_fuel": starts("1", "2", "3") }));
    assert_refused(
        world.admin().put(&format!("/resources/{UNIT}/verifiable-costs/{DAY}"), half),
        &["startup_om", "5.6.1"],
    );
    let no_set = format!("resource,effective_on,augmentation_om\n{UNIT},2026-05-01,3\n");
    assert_refused(import(&world.admin(), "startup-costs", no_set), &["row 2", "enter those first"]);
}

#[test]
fn the_form_starts_from_the_last_costs_so_that_saving_it_loses_none() {
    let world = World::with_boiler("");
    let parts = json!({ "to_breaker_close": "900", "to_lsl": "70", "shutdown": "30" });
    let all = with(
        unit_costs(),
        json!({
            "startup_fuel": { "hot": "600", "intermediate": "800", "cold": parts }, "augmentation_om": "7",
            "seasons": { "summer": { "ramp_mwh": starts("1", "2", "3") } },
            "quick_start": { "minimum_up_hours": 1, "average_run_hours": 3, "minimum_energy_component": 2 },
        }),
    );
    world.enter_costs("2025-01-01", all);
    let path = format!("/resources/{UNIT}/costs");
    world.browser(&world.admin()).get(&path).form(&path).set("effective_on", "2026-06-01").send().ok();
    let sets = world.admin().get(&format!("/resources/{UNIT}/verifiable-costs")).ok()["items"].clone();
    assert_eq!(sets[0]["effective_on"], "2026-06-01");
    for field in
        ["startup_fuel", "startup_om", "ramp_mwh", "minimum_energy_om", "augmentation_om", "quick_start", "seasons"]
    {
        assert!(!sets[1][field].is_null() && sets[0][field] == sets[1][field], "{field}: {sets}");
    }
}
