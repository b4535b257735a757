//! The pages at 10,000 and 1,000,000 cases, the longest export, and the scheduler's tick.

use std::time::Duration;

use chrono::Days;
use fuelcase::{Clock, Server, Settings};
use reqwest::blocking::Client;

use crate::{
    figures::{median, note, report, report_time, time},
    history,
    market::{Market, VALIDATOR, officer},
    site::{Stack, send},
    wire::Wire,
};

const RUNS: usize = 200;
const TARGET: Duration = Duration::from_millis(10);
const MOST_GROWTH: f64 = 1.5;

const AS_VALIDATOR: [(&str, &str); 10] = [
    ("Home", "/"),
    ("Queue", "/cases"),
    ("Queue, open and unassigned", "/cases?state=filed&state=in_review&state=lapsed&assignee=none"),
    ("Queue, one QSE, newest first", "/cases?qse=QSE07&order=newest"),
    ("A decided case", "/cases/999"),
    ("Dashboard", "/dashboard"),
    ("Search for ten Resources", "/cases?q=unit_012"),
    ("Search for a QSE", "/cases?q=qse07"),
    ("Search for a day", "/cases?q=2026-01-15"),
    ("Search that finds nothing", "/cases?q=nowhere"),
];
const AS_QSE: [(&str, &str); 2] = [("A QSE's home", "/"), ("A QSE's queue", "/cases")];

pub fn run(stack: Stack) {
    let mut markets = [10_000, 1_000_000].map(|cases| history::market_with(cases, stack));
    for (email, pages) in [(VALIDATOR, &AS_VALIDATOR[..]), (&officer(7), &AS_QSE)] {
        let browsers = markets.each_ref().map(|market| market.site.sign_in(email));
        for (name, path) in pages {
            // In turns, so that the machine's moods reach both sizes alike.
            let runs: Vec<_> =
                (0..RUNS).map(|_| [0, 1].map(|size| open(&markets[size], &browsers[size], path))).collect();
            let [small, large] = [0, 1].map(|size| median(runs.iter().map(|run| run[size])));
            let growth = large.div_duration_f64(small);
            let figure = format!("{large:.2?}, {growth:.2} times {small:.2?}");
            report(name, &figure, &format!("{TARGET:?}, {MOST_GROWTH} times"), large < TARGET && growth <= MOST_GROWTH);
        }
    }

    export(&markets[1]);

    // A tick has no route, so it is timed on the same code in this process.
    markets.iter_mut().for_each(|market| market.site.stop());
    let server = Server::start(Settings::from_toml(&markets[1].site.settings).unwrap(), Clock::system()).unwrap();
    let ticks = (0..RUNS).map(|_| time(|| server.catch_up().unwrap()));
    report_time("A tick with nothing due", median(ticks), Duration::from_millis(5));
}

fn open(market: &Market, browser: &Client, path: &str) -> Duration {
    let url = format!("{}{path}", market.site.server().base);
    time(|| assert!(send(browser.get(url)).text().unwrap().contains("Sign out")))
}

/// Nearly the 500,000 rows that a list may have.
fn export(market: &Market) {
    let (before, from) = (market.site.server().peak_mb(), market.day - Days::new(500));
    for format in ["csv", "xlsx"] {
        let path = format!("/lists/cases?from={from}&format={format}");
        let took = time(|| assert!(Wire::to(&market.site).drain(&market.admin, &path) > 10 << 20));
        let peak = market.site.server().peak_mb();
        note(&format!("497,000 cases as {format}"), &format!("{took:.1?}; peak memory {peak} MB, from {before} MB"));
    }
}
