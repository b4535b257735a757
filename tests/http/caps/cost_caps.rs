//! The caps on a start, on minimum energy and on energy.

use serde_json::json;

use crate::support::{inputs::*, unit::*};

#[test]
fn each_category_has_its_generic_caps_on_the_lower_index() {
    let world = World::with_boiler("");
    let table = [
        ("combined-cycle-large", ["13620.00", "24.00", "27.00"]),
        ("combined-cycle-small", ["13620.00", "27.00", "30.00"]),
        ("supercritical-boiler", ["4800.00", "42.00", "31.50"]),
        ("non-reheat-boiler", ["2310.00", "48.00", "43.50"]),
        ("simple-cycle-large", ["5000.00", "45.00", "42.00"]),
        ("simple-cycle-small", ["2300.00", "42.00", "45.00"]),
        ("reciprocating", ["2929.00", "48.00", "48.00"]),
        ("coal", ["7200.00", "18.00", "18.00"]),
        ("hydro", ["7200.00", "10.00", "10.00"]),
        ("nuclear", ["7200.00", "null", "15.00"]),
        ("wind", ["0.00", "0.00", "0.00"]),
        ("solar", ["0.00", "0.00", "0.00"]),
        ("other", ["0.00", "0.00", "5000.00"]),
        ("reheat-boiler", ["3000.00", "43.50", "34.50"]),
    ];
    for (category, caps) in table {
        world.categorise(UNIT, json!({ "category": category, "combustion_turbines": 2, "rating_mw": "50.5" })).ok();
        assert_eq!(world.cost_caps(UNIT, DAY), caps, "{category}");
    }
    world.admin().put(&format!("/fuel-prices/{DAY}"), json!({ "fip": "20.00", "fop": "18.00" })).ok();
    assert_eq!(world.cost_caps(UNIT, DAY), ["3000.00", "261.00", "207.00"]);
    // 80% × 20.00 + 20% × 18.00 is 19.60.
    world.offer(json!({ "gas_percent": 80, "oil_percent": 20 })).ok();
    assert_eq!(world.cost_caps(UNIT, DAY), ["3000.00", "284.20", "225.40"]);

    assert_refused(world.categorise(UNIT, json!({ "category": "reciprocating" })), &["rating_mw", "4.4.9.2.3(1)"]);
    let fleet = world.rival().get(&format!("/cost-caps/{DAY}"));
    assert_eq!(fleet.each("resource"), ["BRAVO_GT1"]);
    assert_says(&text(&fleet.ok()["items"][0]["hours"][0]["missing"]), &["its category"]);
    world.admin().delete(&format!("/resources/{UNIT}/settlement/2025-01-01")).ok();
    assert_eq!(world.cost_caps(UNIT, DAY), ["null"; 3]);
}

#[test]
fn the_example_unit_has_its_caps_by_season_until_its_costs_revert() {
    let world = World::with_unit("");
    assert_eq!(world.cost_caps(UNIT, DAY), ["5400.00", "48.86", "34.50"]);
    let page = world.browser(&world.trader()).get(&format!("/resources/{UNIT}/cost-caps/{DAY}"));
    page.says("(1000 MMBtu × (1 + X) − 10 × 20 MWh) × $3.00 + $2400");
    // No proxy heat rate is posted for February, and X is 0.50 ÷ 3.00.
    assert_eq!(world.cost_caps(UNIT, "2026-02-10"), ["5900.00", "47.66", "34.50"]);
    // November has no FIP, so December has no X.
    assert_eq!(world.cost_caps(UNIT, "2025-12-10"), ["null", "null", "28.75"]);

    let seasons = json!({ "spring": { "minimum_energy_heat_rate": "13" } });
    world.enter_costs("2025-01-01", with(unit_costs(), json!({ "seasons": seasons })));
    assert_eq!(["2026-02-28", "2026-03-01"].map(|day| world.cost_caps(UNIT, day)[1].clone()), ["47.66", "51.16"]);

    let notice = world.admin().post(&format!("/resources/{UNIT}/cost-update-notices"), json!({})).ok();
    assert_eq!(notice["reverts_on"], "2026-03-01");
    world.at("2026-03-02T09:00:00-06:00");
    assert_eq!(world.cost_caps(UNIT, "2026-03-01"), ["3000.00", "43.50", "34.50"]);

    world.represent("2026-04-01", "BRAVO").ok();
    let seen = |client: crate::support::Client| {
        ["2026-03-31", "2026-04-01"].map(|day| client.get(&format!("/resources/{UNIT}/cost-caps/{day}")).status)
    };
    assert_eq!([world.trader(), world.rival()].map(seen), [[200, 404], [404, 200]]);
}

#[test]
fn the_coal_and_own_gas_indices_count_where_the_rulebook_has_them_on() {
    let world = World::with_boiler("");
    let day = "2026-02-10";
    world.admin().put(&format!("/resources/{UNIT}/fuel-prices/{day}"), json!({ "fiprr": "4.00" })).ok();
    assert_eq!(world.cost_caps(UNIT, day), ["3000.00", "43.50", "34.50"]);
    world.put_rulebook(&switching_on("resource_index")).ok();
    assert_eq!(world.cost_caps(UNIT, day), ["3000.00", "58.00", "46.00"]);

    world.put_rulebook(&switching_on("coal_index")).ok();
    world.categorise(UNIT, json!({ "category": "coal" })).ok();
    assert_eq!(world.cost_caps(UNIT, day), ["7200.00", "null", "null"]);
    let cfip = world.admin().put(&format!("/coal-prices/{day}"), json!({ "dollars_per_ton": "33.60" })).ok();
    // A ton holds 16.8 MMBtu.
    assert_eq!(cfip["cfip"], "2.00");
    assert_eq!(world.cost_caps(UNIT, day), ["7200.00", "21.00", "21.00"]);
    // 10.5 × (20% × 3.00 + 80% × 2.00)
    world.trader().put(&format!("/resources/{UNIT}/offers/{day}"), json!({ "hours": ["15"], "gas_percent": 20 })).ok();
    assert_eq!(world.cost_caps(UNIT, day), ["7200.00", "23.10", "23.10"]);
}
