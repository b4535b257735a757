//! A day's caps for the whole fleet.

use std::{process::Stdio, time::Duration};

use crate::{
    figures::{median, note, report_time, time},
    market::{Market, RESOURCES},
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
