//! Standby, energy, the adjustment and misconduct: on the month, and on the statements.

use itertools::Itertools;
use serde_json::json;

use super::{JANUARY, PLACE, Rmr, days, example};
use crate::support::{
    DAY, World,
    inputs::{CURRENT, assert_says, import},
};

fn price(world: &World, hours: &[&str], price: &str) {
    let terms = json!({ "category": "reheat-boiler", "settlement_point": "ALPHA_RN" });
    world.admin().put(&format!("{PLACE}/settlement/2026-01-01"), terms).ok();
    let rows = hours.iter().cartesian_product(1..=4).map(|(hour, at)| format!("ALPHA_RN,{DAY},{hour},{at},{price}\n"));
    let file = format!("settlement_point,operating_day,hour,interval,price\n{}", rows.format(""));
    import(&world.admin(), "settlement-prices", file).ok();
}

#[test]
fn the_worked_examples_are_paid_on_estimates_and_then_trued_up_to_the_cent() {
    let world = example("", "2026-01-01");
    let all = "energy_estimate energy variable_cost_component standby adjustment final_due true_up_due";
    // No price withholds the adjustment alone.
    assert_eq!(world.figures(JANUARY, all), "-11200.00 -11200.00 0.00 -669600.00 null 2026-02-16 2026-05-31");
    assert_eq!(world.month(JANUARY)["gaps"], json!(["The Resource has no Settlement Point."]));
    price(&world, &["15", "16"], "20");
    world.admin().put(&format!("{PLACE}/capacity-tests/2026-01-01"), json!({ "mw": "95" })).ok();
    let events =
        json!([{ "hour": "3", "description": "No start" }, { "hour": "9", "description": "Storm", "excused": true }]);
    world.admin().put(&format!("{PLACE}/rmr-misconduct/{DAY}"), json!({ "events": events })).ok();

    world.at("2026-02-10T10:00:00-06:00");
    assert_eq!(world.amounts(DAY, "initial", "6.6.6.1"), ["-900.00"; 24]);
    assert_eq!(world.amounts(DAY, "initial", "6.6.6.2"), ["-5600.00"; 2]);
    assert_eq!(world.amounts(DAY, "initial", "6.6.6.3"), ["2000.00"; 2]);
    assert_eq!(world.amounts(DAY, "initial", "6.6.6.4"), ["10000.00"]);
    let filing = world.file_in_full(JANUARY, &[("fuel", "12000.00"), ("non-capital", "744000.00")]);
    assert_eq!(world.figures(JANUARY, "energy standby"), "-11200.00 -669600.00");
    assert_eq!(world.approve_all(&filing).ok()["state"], "approved");
    assert_eq!(world.figures(JANUARY, all), "-11200.00 -12000.00 4.00 -810960.00 4000.00 2026-02-16 2026-05-31");
    assert_eq!(world.figures(JANUARY, "incentive_earned incentive_lost misconduct"), "66960.00 7440.00 10000.00");

    world.at("2026-04-01T10:00:00-05:00");
    assert_eq!(world.amounts(DAY, "final", "6.6.6.1"), ["-1090.00"; 24]);
    assert_eq!(world.amounts(DAY, "final", "6.6.6.2"), ["-6000.00"; 2]);

    // A second true-up is measured from the estimates too. 700,000.01 × 1.09 + 1,000 is 764,000.0109.
    world.dispatch("2026-01-20", &["1", "2", "3"], Some("10"));
    let corrected = [("fuel", "20000.01"), ("non-capital", "700000.01"), ("capital", "600"), ("firm-fuel", "400")];
    assert_eq!(world.file_in_full(JANUARY, &corrected), filing);
    assert_eq!(world.figures(JANUARY, "energy"), "-12000.00", "the earlier approval stands");
    world.approve_all(&filing).ok();
    // At 40 MW the slope is 9.4: 3.50 × (1,200 + 9.4 × 120) is 8,148. Then 652.01 is spread over 320 MWh.
    assert_eq!(world.figures(JANUARY, "energy_estimate energy variable_cost_component"), "-19348.00 -20000.01 2.04");
    world.at("2026-08-01T10:00:00-05:00");
    let sums = world.sums(days(JANUARY, 1..=31), "true-up");
    assert_eq!([&sums["6.6.6.1"], &sums["6.6.6.2"]], ["-764000.01", "-20000.01"]);
    world.run(&["verify"]);
}

#[test]
fn the_current_rulebook_prices_on_fip_alone_and_closes_sooner() {
    // Half oil at 17.00 makes the price 10.00 and the adder, on 3,200 MMBtu.
    for (settings, expected) in [("", "-33600.00 2026-05-31"), (CURRENT, "-11200.00 2026-05-01")] {
        let world = example(settings, "2026-01-15");
        world.agree("2026-01-15", "2026-01-31", json!({ "gas_percent": 50, "oil_percent": 50 })).ok();
        if settings.is_empty() {
            assert_eq!(world.figures(JANUARY, "energy standby"), "null -367200.00");
            assert_says(&world.month(JANUARY)["gaps"].to_string(), &["There is no FOP for 2026-01-15"]);
        }
        world.admin().put(&format!("/fuel-prices/{DAY}"), json!({ "fip": "3.00", "fop": "17.00" })).ok();
        assert_eq!(world.figures(JANUARY, "energy_estimate true_up_due"), expected);
    }
}

#[test]
fn months_with_a_clock_change_a_late_start_or_no_generation_still_add_up() {
    let world = World::new();
    // From the day before the spring change: 24 + 23 + 24 hours.
    world.agree("2026-03-07", "2026-03-09", json!({ "term": "minimum" })).ok();
    world.agree("2026-11-01", "2026-11-02", json!({})).ok();
    assert_eq!(world.figures("2026-03", "contracted_hours standby"), "71 -63900.00");
    world.admin().get(&format!("{PLACE}/rmr/2026-04")).refused(404, "not_found");

    world.at("2026-04-02T10:00:00-05:00");
    world.approve_all(&world.file_in_full("2026-03", &[("fuel", "100.00"), ("non-capital", "1000.00")])).ok();
    assert_eq!(
        world.figures("2026-03", "energy_estimate energy variable_cost_component standby"),
        "0.00 -100.00 null -1020.00"
    );
    world.at("2026-05-10T10:00:00-05:00");
    let spring = world.amounts("2026-03-08", "final", "6.6.6.2");
    assert!(spring.len() == 23 && spring.iter().all(|it| it == "-1.41" || it == "-1.40"), "{spring:?}");
    let sums = world.sums(days("2026-03", 7..=9), "final");
    assert_eq!([&sums["6.6.6.1"], &sums["6.6.6.2"]], ["-1020.00", "-100.00"]);

    world.at("2026-11-03T10:00:00-06:00");
    world.dispatch("2026-11-01", &["2", "2R", "3"], None);
    assert_eq!(world.figures("2026-11", "contracted_hours standby energy"), "49 -44100.00 null");
    assert_says(&world.month("2026-11")["gaps"].to_string(), &["A meter reading is missing in hours ending 2–3"]);
    world.dispatch("2026-11-01", &["2", "2R", "3"], Some("25"));
    world.at("2026-11-09T10:00:00-06:00");
    // Each hour has a third of the start: 3.50 × (400 + 1,000).
    assert_eq!(world.amounts("2026-11-01", "initial", "6.6.6.2"), ["-4900.00"; 3]);
    assert_eq!(world.amounts("2026-11-01", "initial", "6.6.6.1").len(), 25);
}

#[test]
fn a_zonal_agreement_has_its_own_standby_estimate_and_true_up() {
    let world = example("", "2026-01-15");
    let zonal = json!({ "form": "zonal", "estimated_heat_rate": "11", "estimated_fuel_price": "4.00" });
    let (proposals, revised) =
        (format!("{PLACE}/rmr-price-proposals/{DAY}"), format!("{PLACE}/rmr-revised-prices/{DAY}"));
    let proposal = json!({ "fuel_price": "5.00", "reason": "A cold spell" });
    world.trader().put(&proposals, proposal.clone()).refused(409, "not_zonal");
    world.agree("2026-01-15", "2026-01-31", zonal).ok();
    world.admin().put(&format!("{PLACE}/capacity-tests/2026-01-10"), json!({ "mw": "95" })).ok();
    // 200 MWh × 11 × 4.00, with no start; and 408 hours of 900 × 0.9.
    assert_eq!(world.figures(JANUARY, "energy_estimate standby"), "-8800.00 -330480.00");

    world.trader().put(&proposals, proposal).ok();
    assert_eq!(world.figures(JANUARY, "energy_estimate"), "-8800.00");
    world.validator().put(&revised, json!({ "fuel_price": "6.00" })).refused(409, "not_proposed");
    for _ in 0..2 {
        world.validator().put(&revised, json!({ "fuel_price": "5.00" })).ok();
    }
    assert_eq!(world.figures(JANUARY, "energy_estimate"), "-11000.00");

    let share = json!({ "balancing_mwh": "50", "total_mwh": "250" });
    world.admin().put(&format!("{PLACE}/rmr-balancing-energy/{JANUARY}"), share).ok();
    world.approve_all(&world.file_in_full(JANUARY, &[("fuel", "15000")])).ok();
    assert_eq!(world.figures(JANUARY, "energy variable_cost_component"), "-12000.00 5.00");
    world.validator().delete(&revised).ok();
    assert_eq!(world.figures(JANUARY, "energy_estimate energy"), "-8800.00 -12000.00");
}

#[test]
fn the_adjustment_takes_back_ruc_payments_too() {
    let world = example("", "2026-01-15");
    price(&world, &["15", "16"], "20");
    let hours = json!([{ "hour": "15", "by": "ruc" }, { "hour": "16", "by": "ruc" }]);
    let starts = json!([{ "hour": "15", "warmth": "cold", "eligible": true }]);
    world.admin().put(&format!("{PLACE}/commitments/{DAY}"), json!({ "hours": hours, "starts": starts })).ok();
    let ruc = world.admin().get(&format!("{PLACE}/ruc/{DAY}")).ok();
    let paid = -ruc["make_whole"].as_str().unwrap().parse::<rust_decimal::Decimal>().unwrap();
    assert!(paid > 0.into());
    assert_eq!(world.figures(JANUARY, "energy adjustment"), format!("0.00 {}", paid + rust_decimal::dec!(4000)));
}
