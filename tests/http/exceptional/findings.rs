//! Each finding, beside the nearest ledger that does not earn it.

use serde_json::{Value, json};

use crate::support::{
    DAY, World,
    ledgers::{clean, codes, ledger, open, save, trade, with},
};

/// Holds each ledger in turn against a price of 12.00 in hour 15.
#[track_caller]
fn expect<const N: usize>(world: &World, trials: [(Value, &[&str]); N]) {
    let case = world.open_case();
    for (ledger, expected) in trials {
        save(world, &case, ledger.clone());
        assert_eq!(codes(world, &case), expected, "{ledger}");
    }
}

/// 12.00 stands only if the second trade is left out; counted, it makes the price 16.00.
fn with_a_dearer_trade_at(time: &str) -> Value {
    ledger(&[trade("T-1", "400", "12.00"), with(trade("T-2", "400", "20.00"), "purchased_at", time)])
}

fn burning(mmbtu: &str, mwh: Option<&str>) -> Value {
    with(clean("T-1"), "burn", json!([{ "hour": "15", "mmbtu": mmbtu, "mwh": mwh }]))
}

#[test]
fn gas_bought_at_13_00_the_day_before_is_left_out_and_a_second_later_counts() {
    expect(
        &World::new(),
        [
            (with_a_dearer_trade_at("2026-01-14T13:00:00-06:00"), &["purchased_too_early"]),
            (with_a_dearer_trade_at("2026-01-14T19:00:00Z"), &["purchased_too_early"]),
            (with_a_dearer_trade_at("2026-01-14T13:00:01-06:00"), &["wafp_mismatch"]),
        ],
    );
}

#[test]
fn gas_bought_after_the_operating_day_is_left_out_and_its_last_second_counts() {
    expect(
        &World::new(),
        [
            (with_a_dearer_trade_at("2026-01-16T00:00:00-06:00"), &["purchased_too_late"]),
            (with_a_dearer_trade_at("2026-01-16T05:59:59Z"), &["wafp_mismatch"]),
        ],
    );
}

#[test]
fn a_fee_is_named_and_the_price_that_includes_it_does_not_match() {
    let world = World::new();
    let case = open(&world.trader(), "ALPHA_GT1", DAY, "17.25");
    let gas = ledger(&[trade("T-1", "300", "14.00"), trade("T-2", "100", "22.00")]);
    let gas = with(gas, "burn", json!([{ "hour": "15", "mmbtu": "4000" }]));
    save(&world, &case, with(gas.clone(), "fixed_costs", json!([{ "description": "Pipeline fee", "amount": "500" }])));

    let found = world.trader().get(&format!("{case}/findings"));
    assert_eq!(found.ok(), world.validator().get(&format!("{case}/findings")).ok());
    assert_eq!(found.each("code"), ["fixed_cost_included", "wafp_mismatch"]);
    let [message, rows, paragraph] = ["message", "rows", "paragraph"].map(|field| found.each(field));
    assert!(message[0].contains("500") && paragraph[0].ends_with("(f)(ii)"));
    assert!(message[1].contains("16.00") && message[1].contains("17.25"), "{message:?}");
    assert!(rows[1].contains("T-1") && rows[1].contains("T-2"), "{rows:?}");
    let attest = world.browser(&world.officer()).get(&format!("{case}/attest"));
    attest.says(&message[0]).says(&message[1]);

    open(&world.trader(), "ALPHA_GT1", DAY, "16.00");
    assert_eq!(codes(&world, &case), ["fixed_cost_included"]);
    save(&world, &case, gas);
    assert_eq!(codes(&world, &case), [""; 0]);
}

#[test]
fn a_price_must_match_once_rounded_to_the_cent() {
    let at = |price| ledger(&[trade("T-1", "400", price)]);
    expect(
        &World::new(),
        [
            (at("12.0049"), &[]),
            (at("12.005"), &["wafp_mismatch"]),
            (at("11.995"), &[]),
            (at("11.9949"), &["wafp_mismatch"]),
        ],
    );
}

#[test]
fn a_recomputed_price_must_be_strictly_above_the_price_to_beat() {
    expect(
        &World::new(),
        [
            (ledger(&[trade("T-1", "400", "4.50")]), &["wafp_mismatch", "below_threshold"]),
            (ledger(&[trade("T-1", "400", "4.51")]), &["wafp_mismatch"]),
        ],
    );
}

#[test]
fn exactly_ten_percent_of_the_burn_passes_and_only_timely_gas_counts_toward_it() {
    let early = with(trade("T-2", "900", "12.00"), "purchased_at", "2026-01-13T09:00:00-06:00");
    expect(
        &World::new(),
        [
            (burning("4000", None), &[]),
            (burning("4000.01", None), &["under_ten_percent"]),
            (ledger(&[trade("T-1", "99", "12.00"), early]), &["purchased_too_early", "under_ten_percent"]),
        ],
    );
}

#[test]
fn the_burn_must_be_reported_for_the_priced_hour_itself() {
    expect(
        &World::new(),
        [
            (with(clean("T-1"), "burn", json!([{ "hour": "14", "mmbtu": "1000" }])), &["no_burn"]),
            (burning("0", None), &["no_burn"]),
            (burning("400", None), &[]),
        ],
    );
}

#[test]
fn a_heat_rate_stands_out_only_beyond_the_tolerance_that_is_set() {
    let world = World::with("heat_rate_tolerance_percent = 20");
    let flat = ["20", "100"].map(|mw| json!({ "mw": mw, "heat_rate": "10" }));
    let costs = json!({
        "heat_rate_curve": flat, "variable_om": "0", "gas_percent": "100", "oil_percent": "0", "solid_percent": "0",
    });
    world.admin().put("/resources/ALPHA_GT1/verifiable-costs/2025-06-01", costs).ok();
    expect(
        &world,
        [
            (burning("1200", Some("100")), &[]),
            (burning("1201", Some("100")), &["heat_rate_outlier"]),
            (burning("800", Some("100")), &[]),
            (burning("799", Some("100")), &["heat_rate_outlier"]),
            (burning("1201", None), &[]),
        ],
    );
}

#[test]
fn a_trade_may_be_allocated_in_full_over_a_qses_cases_and_no_further() {
    let world = World::new();
    world.add_resource("ALPHA", "ALPHA_GT2");
    let (first, second) = (world.open_case(), open(&world.trader(), "ALPHA_GT2", DAY, "12.00"));
    let taking = |mmbtu| ledger(&[with(trade("T-1", mmbtu, "12.00"), "mmbtu", "1000")]);
    let theirs = open(&world.rival(), "BRAVO_GT1", DAY, "12.00");
    world.rival().put(&format!("{theirs}/ledger"), taking("1000")).ok();
    let found = || [&first, &second, &theirs].map(|case| codes(&world, case).concat());

    save(&world, &first, taking("600"));
    save(&world, &second, taking("400"));
    assert_eq!(found(), ["", "", ""]);
    save(&world, &second, taking("400.01"));
    assert_eq!(found(), ["trade_over_allocated", "trade_over_allocated", ""]);
    assert!(world.trader().get(&format!("{first}/findings")).each("rows")[0].contains("ALPHA_GT2"));
    world.trader().delete(&format!("{second}/hours/15")).ok();
    assert_eq!(found(), ["", "", ""]);
}

#[test]
fn a_corrected_fip_brings_a_finding_and_takes_it_away() {
    let world = World::new();
    let case = world.filed_case();
    save(&world, &case, clean("T-1"));
    for (fip, expected) in [("10.49", ""), ("10.50", "below_threshold"), ("3.00", "")] {
        world.admin().put(&format!("/fuel-prices/{DAY}"), json!({ "fip": fip })).ok();
        assert_eq!(codes(&world, &case).concat(), expected, "FIP {fip}");
    }
}
