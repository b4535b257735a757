//! A year of one RMR unit, recomputed: instructed 16 hours a day, reported on every hour, and trued up every month.

use std::time::Duration;

use chrono::NaiveDate;
use itertools::Itertools;
use reqwest::{
    Method,
    blocking::multipart::{Form, Part},
};
use serde_json::{Value, json};

use crate::{
    figures::{median, report_time, time},
    site::{Site, Stack, send},
};

const TARGET: Duration = Duration::from_secs(1);
const RUNS: usize = 9;
const ADMIN: &str = "admin@grid.example";
const PLACE: &str = "/resources/MUST_RUN";
const HOURS: std::ops::RangeInclusive<u32> = 7..=22;

pub fn run(stack: Stack) {
    let mut site = Site::new(stack);
    let add = |email: &str, role: &[&str]| {
        site.run(&[&["user", "add", email, "--role"], role].concat());
        site.run(&["token", "create", email]).trim().to_owned()
    };
    let (admin, validator) = (add(ADMIN, &["admin"]), add("validator@grid.example", &["validator"]));
    let officer = add("officer@qse00.example", &["qse-officer", "--qse", "QSE00"]);
    site.start();
    furnish(&site, &admin);
    for month in 1..=12 {
        let now = format!("{}-{:02}-05T12:00:00-06:00", 2026 + month / 12, month % 12 + 1);
        site.call(&admin, Method::PUT, "/sandbox/clock", &json!({ "now": now }));
        true_up(&site, &officer, &validator, month);
    }

    let year = || {
        for month in 1..=12 {
            let reply: Value =
                send(site.request(&admin, Method::GET, &format!("{PLACE}/rmr/2026-{month:02}"))).json().unwrap();
            assert!(reply["energy"] == "-1500000.01" && reply["adjustment"].is_string(), "{reply}");
        }
    };
    report_time("Twelve months, by the API", median((0..RUNS).map(|_| time(year))), TARGET);
    let (browser, url) = (site.sign_in(ADMIN), format!("{}{PLACE}/rmr/2026-12", site.server().base));
    let page = || assert!(send(browser.get(&url)).text().unwrap().contains("January 2026"));
    report_time("The unit's page, with its twelve months", median((0..RUNS).map(|_| time(page))), TARGET);
}

fn furnish(site: &Site, admin: &str) {
    let put = |path: &str, body: Value| site.call(admin, Method::PUT, path, &body);
    put("/sandbox/clock", json!({ "now": "2025-12-31T12:00:00-06:00" }));
    put(PLACE, json!({ "qse": "QSE00", "commercial_operations_date": "1968-05-01", "lsl": 20, "hsl": 100 }));
    put(&format!("{PLACE}/settlement/2026-01-01"), json!({ "category": "reheat-boiler", "settlement_point": "NODE" }));
    put("/fuel-prices/2026-01-01", json!({ "fip": "3.00" }));
    let terms = json!({
        "through": "2026-12-31", "capacity_mw": 100, "target_availability_percent": 97, "standby_per_hour": 900,
        "startup_fuel": 1200, "fuel_adder": "0.50", "input_output": [100, 9, "0.005", 0],
    });
    put(&format!("{PLACE}/rmr-agreements/2026-01-01"), terms);
    let days = NaiveDate::from_ymd_opt(2026, 1, 1).unwrap().iter_days().take(365).collect_vec();
    let hours = HOURS.map(|hour| json!({ "hour": hour.to_string(), "by": "rmr" })).collect_vec();
    let starts = json!([{ "hour": HOURS.start().to_string(), "warmth": "cold", "eligible": true }]);
    for day in &days {
        put(&format!("{PLACE}/commitments/{day}"), json!({ "hours": hours, "starts": starts }));
    }
    let import =
        |kind: &str, file: String| send(site.request(admin, Method::POST, &format!("/imports/{kind}")).body(file));
    let intervals = |subject: &str| {
        let all = days.iter().cartesian_product(HOURS).cartesian_product(1..=4);
        all.map(|((day, hour), at)| format!("{subject},{day},{hour},{at},{}.{at}5\n", hour + 2)).join("")
    };
    import("metered-generation", format!("resource,operating_day,hour,interval,mwh\n{}", intervals("MUST_RUN")));
    import("settlement-prices", format!("settlement_point,operating_day,hour,interval,price\n{}", intervals("NODE")));
    let reports =
        days.iter().zip(0..).map(|(day, number)| format!("MUST_RUN,{day},1-24,{}\n", 90 + number % 9)).join("");
    import("rmr-availability", format!("resource,operating_day,hour,available_mw\n{reports}"));
}

fn true_up(site: &Site, officer: &str, validator: &str, month: u32) {
    let costs = [("fuel", "1500000.01"), ("non-capital", "700000.01")]
        .map(|(category, amount)| json!({ "category": category, "description": "Invented", "amount": amount }));
    let body = json!({ "resource": "MUST_RUN", "month": format!("2026-{month:02}"), "costs": costs });
    let filing = format!("/rmr-filings/{}", site.call(officer, Method::POST, "/rmr-filings", &body)["id"]);
    let form = Form::new().text("kind", "invoice").part("file", Part::text("invented").file_name("invoices.txt"));
    send(site.request(officer, Method::POST, &format!("{filing}/documents")).multipart(form));
    site.call(
        officer,
        Method::POST,
        &format!("{filing}/attestation"),
        &json!({ "name": "Invented", "title": "Invented" }),
    );
    site.call(validator, Method::POST, &format!("{filing}/approval"), &json!({ "reason": "Invented" }));
}
