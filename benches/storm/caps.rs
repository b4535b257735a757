//! A day's caps for the whole fleet.

use std::{io, time::Duration};

use reqwest::Method;

use crate::{
    figures::{median, report_time, time},
    market::{Market, RESOURCES},
    rig::Postgres,
    site::send,
    submissions,
};

const TARGET: Duration = Duration::from_millis(500);
const RUNS: usize = 9;

pub fn run(postgres: Option<&Postgres>) {
    let mut market = Market::new(postgres);
    let day = market.day.to_string();
    submissions::storm(&market);
    market.next_day();

    // Two curves of 10 points for each hour, under a heading.
    let command = || market.site.run(&["moc", "--day", &day]);
    assert_eq!(command().lines().count(), RESOURCES * 24 * 2 * 10 + 1);
    report_time("fuelcase moc", median((0..RUNS).map(|_| time(command))), TARGET);
    for format in ["csv", "json"] {
        let request = || market.site.request(&market.admin, Method::GET, &format!("/moc/{day}?format={format}"));
        let fetch = || send(request()).copy_to(&mut io::sink()).unwrap();
        report_time(&format!("The API, as {format}"), median((0..RUNS).map(|_| time(fetch))), TARGET);
    }
}
