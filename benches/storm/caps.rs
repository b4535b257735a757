//! A day's caps for the whole fleet.

use std::{process::Stdio, time::Duration};

use reqwest::Method;
use serde_json::json;

use crate::{
    figures::{median, note, report_time, time},
    market::{Market, RESOURCES, resource},
    site::Stack,
    submissions,
    wire::Wire,
};

const TARGET: Duration = Duration::from_millis(100);
const RUNS: usize = 9;

pub fn run(stack: Stack) {
    let (ours, theirs) = (measure(stack), stack.baseline().map(measure));
    report_time("The API, as CSV", ours[0], TARGET);
    report_time("The API, as JSON", ours[1], TARGET);
    note("fuelcase moc", &format!("{:.2?}", ours[2]));
    theirs.inspect(|theirs| note("The baseline's three", &format!("{theirs:.2?}")));
    report_time("Cost caps, as JSON", cost_caps(stack), 2 * TARGET);
}

/// Every Resource has verifiable costs of starting, and an offer whose mix changes at noon.
fn cost_caps(stack: Stack) -> Duration {
    let market = Market::new(stack);
    market.site.call(&market.admin, Method::PUT, "/fuel-prices/2025-12-01", &json!({ "fip": "2.70" }));
    market.import("settlement-terms", "effective_on,category,settlement_point", |unit| {
        format!("2026-01-01,reheat-boiler,RN_{unit}")
    });
    let headings = "effective_on,hot_fuel,intermediate_fuel,cold_fuel,hot_om,intermediate_om,cold_om,minimum_energy_heat_rate,minimum_energy_om";
    market
        .import("startup-costs", headings, |unit| format!("2026-01-01,600,800,{},900,1800,2400,12,5.66", 1000 + unit));
    for unit in 0..RESOURCES {
        let offer = json!({ "hours": (13..=24).collect::<Vec<_>>(), "gas_percent": 90 });
        market.site.call(
            market.owner(unit),
            Method::PUT,
            &format!("/resources/{}/offers/{}", resource(unit), market.day),
            &offer,
        );
    }
    let path = format!("/cost-caps/{}", market.day);
    median((0..RUNS).map(|_| time(|| assert!(Wire::to(&market.site).drain(&market.admin, &path) > 4 << 20))))
}

fn measure(stack: Stack) -> [Duration; 3] {
    let mut market = Market::new(stack);
    let day = market.day.to_string();
    submissions::storm(&market);
    market.next_day();

    // Two curves of 10 points for each hour, under a heading.
    assert_eq!(market.site.run(&["moc", "--day", &day]).lines().count(), RESOURCES * 24 * 2 * 10 + 1);
    let fetch = |format| {
        let path = format!("/moc/{day}?format={format}");
        median((0..RUNS).map(|_| time(|| assert!(Wire::to(&market.site).drain(&market.admin, &path) > 15 << 20))))
    };
    let print = || {
        assert!(market.site.command().args(["moc", "--day", &day]).stdout(Stdio::null()).status().unwrap().success())
    };
    [fetch("csv"), fetch("json"), median((0..RUNS).map(|_| time(print)))]
}
