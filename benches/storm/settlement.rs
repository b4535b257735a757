//! A month of the fleet's meter readings, and a day's statements with 200 committed units.

use std::time::Duration;

use itertools::Itertools;
use reqwest::Method;
use serde_json::{Value, json};

use crate::{
    figures::{note, report, report_time, time},
    market::{Market, RESOURCES, resource},
    site::{Stack, send},
};

const DAYS: usize = 30;
const INTERVALS: usize = 96;
const COMMITTED: usize = 200;

pub fn run(stack: Stack) {
    let mut market = Market::new(stack);
    // So that the peak is the imports' own.
    market.site.stop();
    market.site.start();
    let took = (1..=DAYS).map(meter_report).map(|file| import(&market, "metered-generation", file)).sum();
    report_time(
        &format!("{} meter readings in {DAYS} files", DAYS * RESOURCES * INTERVALS),
        took,
        Duration::from_secs(120),
    );
    let peak = market.site.server().peak_mb();
    report("The server's peak memory", &format!("{peak} MB"), "under 300 MB", peak < 300);

    commit(&market);
    let set_clock = |now: &str| market.site.call(&market.admin, Method::PUT, "/sandbox/clock", &json!({ "now": now }));
    set_clock("2026-01-20T08:59:59-06:00");
    let took = time(|| set_clock("2026-01-20T09:00:00-06:00"));
    let issued = market.site.call(&market.admin, Method::GET, "/statements", &Value::Null);
    let issued = issued["items"].as_array().unwrap();
    assert!(!issued.is_empty() && issued.iter().all(|it| it["withheld"] == 0 && it["total"] != "0.00"), "{issued:?}");
    report_time(&format!("A day's statements, {COMMITTED} committed units"), took, Duration::from_secs(1));
    note("The server's peak memory by then", &format!("{} MB", market.site.server().peak_mb()));
}

/// Every row must be stored.
fn import(market: &Market, kind: &str, file: String) -> Duration {
    let rows = file.lines().count() - 1;
    let request = market.site.request(&market.admin, Method::POST, &format!("/imports/{kind}")).body(file);
    time(|| assert_eq!(send(request).json::<Value>().unwrap()["new"], rows))
}

/// A day of January in ERCOT's layout, with every unit running and float noise on its figures.
fn meter_report(day: usize) -> String {
    let rows = (0..INTERVALS).cartesian_product(0..RESOURCES).map(|(interval, unit)| {
        let time = format!("01/{day:02}/2026 {:02}:{}:59", interval / 4, interval % 4 * 15 + 14);
        let mwh =
            format!("{}.{:06}9999", 5 + (unit + interval) % 45, (unit * 7919 + interval * 104_729 + day) % 1_000_000);
        format!("\"{time}\",\"{}\",\"{}\",\"{mwh}\"\n", interval + 1, resource(unit))
    });
    format!("\"Interval Time\",\"Interval Number\",\"Resource Code\",\"Interval Value\"\n{}", { rows }.join(""))
}

/// Each for the whole day, on its own costs and at its own Settlement Point.
fn commit(market: &Market) {
    let day = market.day;
    let put = |path: String, body: &Value| market.site.call(&market.admin, Method::PUT, &path, body);
    let starts = |figure: u16| json!({ "hot": figure, "intermediate": figure, "cold": figure });
    let costs = json!({
        "heat_rate_curve": [{ "mw": 20, "heat_rate": 9 }, { "mw": 200, "heat_rate": 11 }], "variable_om": 4,
        "gas_percent": 100, "oil_percent": 0, "solid_percent": 0, "startup_fuel": starts(1000),
        "startup_om": starts(2400), "minimum_energy_heat_rate": 12, "minimum_energy_om": 5,
    });
    let hours = (1..=24).map(|hour| json!({ "hour": hour, "by": "ruc" })).collect_vec();
    let commitments = json!({ "hours": hours, "starts": [{ "hour": 1, "warmth": "cold", "eligible": true }] });
    let fuel = json!({ "fip": "3.00", "fop": "15.00" });
    put("/fuel-prices/2025-12-01".into(), &fuel);
    put(format!("/fuel-prices/{day}"), &fuel);
    for name in (0..COMMITTED).map(resource) {
        let terms = json!({ "category": "reheat-boiler", "settlement_point": format!("{name}_RN") });
        put(format!("/resources/{name}/settlement/2026-01-01"), &terms);
        put(format!("/resources/{name}/verifiable-costs/2026-01-02"), &costs);
        put(format!("/resources/{name}/commitments/{day}"), &commitments);
    }
    let prices = (0..COMMITTED).cartesian_product(0..INTERVALS).map(|(unit, interval)| {
        format!("{}_RN,{day},{},{},{}.25\n", resource(unit), interval / 4 + 1, interval % 4 + 1, 15 + interval % 20)
    });
    import(
        market,
        "settlement-prices",
        format!("settlement_point,operating_day,hour,interval,price\n{}", { prices }.join("")),
    );
}
