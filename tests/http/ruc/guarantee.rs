//! The guarantee, the payment and the charge. An hour at LSL costs 40 × 48.86 = 1,954.40.

use serde_json::json;

use super::{guarantee, meter, ruc};
use crate::support::{inputs::*, unit::*};

const HOURS: &[&str] = &["15", "16"];
const READINGS: &[&str] = &["5", "10", "10", "10", "10", "10", "10", "15"];

fn figures(world: &World) -> [String; 6] {
    let day = ruc(world, UNIT, DAY);
    ["guarantee", "minimum_energy_revenue", "revenue_above_lsl", "clawback_hour_revenue", "make_whole", "clawback"]
        .map(|it| text(&day[it]))
}

fn afterwards(world: &World) {
    world.at("2026-01-17T09:00:00-06:00");
}

#[test]
fn the_example_is_made_whole_at_20_and_clawed_back_at_200() {
    let world = World::with_unit("");
    afterwards(&world);
    assert_eq!(figures(&world), ["0.00"; 6]);
    world.commit(UNIT, DAY, &[("15", "ruc"), ("16", "ruc")], &[("15", "cold")]).ok();
    meter(&world, UNIT, DAY, &["15"], "20", READINGS);
    assert_eq!(figures(&world)[4..], ["null", "null"]);
    assert_says(&ruc(&world, UNIT, DAY)["missing"].to_string(), &["Metered generation is missing in hour ending 16"]);

    meter(&world, UNIT, DAY, HOURS, "20", READINGS);
    assert_eq!(figures(&world), ["9064.50", "1500.00", "0.00", "0.00", "-7564.50", "0.00"]);
    let page = world.browser(&world.trader()).get(&format!("/resources/{UNIT}/ruc/{DAY}"));
    page.says("cap 48.86 × 75 MWh").says("−max(0, 9064.50 − (1500.00 + 0.00 + 0.00))");
    meter(&world, UNIT, DAY, HOURS, "200", READINGS);
    assert_eq!(figures(&world), ["9064.50", "15000.00", "827.50", "0.00", "0.00", "6763.00"]);

    // The QSE runs on for an hour at 60 MW: 60 × 100 − 40 × 48.86 − 20 × 34.50
    world.commit(UNIT, DAY, &[("15", "ruc"), ("16", "ruc"), ("17", "qse-clawback")], &[("15", "cold")]).ok();
    meter(&world, UNIT, DAY, &["17"], "100", &["15"]);
    assert_eq!(figures(&world)[3..], ["3355.60", "0.00", "10118.60"]);
    world.rival().get(&format!("/resources/{UNIT}/ruc/{DAY}")).refused(404, "not_found");
}

#[test]
fn prices_are_the_lesser_of_offer_and_cap_and_a_failed_start_is_held_to_the_offer() {
    let world = World::with_unit("");
    world.offer(json!({ "startup": starts("1000", "2000", "9000"), "minimum_energy": "40" })).ok();
    afterwards(&world);
    meter(&world, UNIT, DAY, HOURS, "20", &["10"]);
    let with_start = |start| {
        let hours = json!([{ "hour": 15, "by": "ruc" }, { "hour": 16, "by": "ruc", "lsl": "20" }]);
        let start = with(json!({ "hour": 15, "warmth": "cold", "eligible": true }), start);
        world
            .admin()
            .put(&format!("/resources/{UNIT}/commitments/{DAY}"), json!({ "hours": hours, "starts": [start] }))
            .ok();
        guarantee(&world, UNIT, DAY)
    };
    // 40 MWh at the offer and 20 at the cap are 2,577.20.
    assert_eq!(with_start(json!({ "eligible": false })), "2577.20");
    assert_eq!(with_start(json!({})), "7977.20");
    assert_eq!(with_start(json!({ "warmth": "hot" })), "3577.20");
    assert_eq!(with_start(json!({ "failed_cost": "700" })), "3277.20");
    assert_eq!(with_start(json!({ "failed_cost": "9500" })), "11577.20");
}

#[test]
fn a_block_has_one_start_even_across_midnight_and_none_beside_the_qses_own_hours() {
    let (world, next) = (World::with_unit(""), "2026-01-16");
    afterwards(&world);
    meter(&world, UNIT, DAY, &["10", "24"], "20", &["10"]);
    meter(&world, UNIT, next, &["1"], "20", &["10"]);
    world.commit(UNIT, DAY, &[("10", "ruc"), ("24", "ruc")], &[("10", "cold"), ("24", "cold")]).ok();
    world.commit(UNIT, next, &[("1", "ruc")], &[("1", "cold")]).ok();
    let both = || [DAY, next].map(|day| guarantee(&world, UNIT, day));
    assert_eq!(both(), ["14708.80", "1954.40"]);
    world.commit(UNIT, next, &[("1", "ruc"), ("2", "qse")], &[("1", "cold")]).ok();
    assert_eq!(both(), ["9308.80", "1954.40"]);
    world.commit(UNIT, DAY, &[], &[]).ok();
    world.commit(UNIT, next, &[("1", "ruc")], &[("1", "cold")]).ok();
    assert_eq!(both(), ["0.00", "7354.40"]);
}

#[test]
fn a_train_is_settled_as_one_and_is_paid_for_changing_configuration() {
    let world = World::with_boiler("");
    for (name, turbines) in [("PINE_1X1", 1), ("PINE_2X1", 2)] {
        world.add_resource("ALPHA", name);
        world.set_kind(name, json!({ "kind": "combined-cycle", "train": "PINE" })).ok();
        world.categorise(name, json!({ "category": "combined-cycle-large", "combustion_turbines": turbines })).ok();
    }
    afterwards(&world);
    meter(&world, "PINE", DAY, HOURS, "1", &["5"]);
    // An hour at LSL costs 20 × 8 × 3.00 = 480, and each turbine's start 6,810.
    world.commit("PINE_1X1", DAY, &[("15", "ruc")], &[("15", "cold")]).ok();
    world.commit("PINE_2X1", DAY, &[("15", "ruc")], &[]).refused(409, "train_committed");
    world.commit("PINE_2X1", DAY, &[("16", "ruc")], &[("16", "hot")]).ok();
    assert_eq!(["PINE_1X1", "PINE_2X1"].map(|name| guarantee(&world, name, DAY)), ["14580.00"; 2]);
    // From the QSE's own configuration there is the change and no start, and going back to it counts too.
    world.commit("PINE_1X1", DAY, &[("15", "qse")], &[]).ok();
    assert_eq!(guarantee(&world, "PINE_2X1", DAY), "7290.00");
    world.commit("PINE_1X1", DAY, &[("15", "qse"), ("17", "qse")], &[]).ok();
    assert_eq!(guarantee(&world, "PINE_2X1", DAY), "14100.00");
}

#[test]
fn an_aggregates_start_is_scaled_by_the_most_generators_on_line() {
    let world = World::with_unit("");
    world.categorise(UNIT, json!({ "generators": 8 })).ok();
    afterwards(&world);
    meter(&world, UNIT, DAY, HOURS, "20", &["10"]);
    let on_line = |counts: [Option<u8>; 2]| {
        let hours: Vec<_> = HOURS
            .iter()
            .zip(counts)
            .map(|(hour, count)| json!({ "hour": hour, "by": "ruc", "generators_online": count }))
            .collect();
        let starts = json!([{ "hour": 15, "warmth": "cold", "eligible": true }]);
        world.admin().put(&format!("/resources/{UNIT}/commitments/{DAY}"), json!({ "hours": hours, "starts": starts }))
    };
    on_line([None, None]).ok();
    assert_says(&ruc(&world, UNIT, DAY)["missing"].to_string(), &["generators that were on line"]);
    assert_refused(on_line([Some(9), None]), &["has 8"]);
    on_line([Some(2), Some(3)]).ok();
    // 3 ÷ 8 × 5,400 + 3,908.80
    assert_eq!(guarantee(&world, UNIT, DAY), "5933.80");
}
