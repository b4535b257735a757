//! 1,000 Resources each submit 24 hours, from 16 clients.

use std::{
    sync::atomic::{AtomicUsize, Ordering},
    thread,
    time::Duration,
};

use itertools::Itertools;
use reqwest::Method;
use serde_json::json;

use crate::{
    bare,
    figures::{median, percentile, report_ratio, report_time, time},
    market::{Market, resource},
    rig::Postgres,
    site::{Site, send},
};

pub const SUBMITTERS: usize = 1000;
const CLIENTS: usize = 16;
const ROUNDS: usize = 5;

pub fn run(postgres: Option<&Postgres>) {
    let (mut market, twin) = (Market::new(postgres), Site::new(postgres));
    let backup = market.site.folder.path().join("market.zip").display().to_string();
    market.site.run(&["backup", &backup]);
    twin.run(&["restore", &backup]);

    let (mut latencies, mut served, mut committed) = (Vec::new(), Vec::new(), Vec::new());
    for _ in 0..ROUNDS {
        served.push(time(|| latencies.extend(storm(&market))));
        // This waits for the receipts' mail, which would slow the bare commits.
        market.next_day();
        committed.push(bare::commit_newest(&mut market.site.connect(), &mut twin.connect()));
    }
    report_ratio("A round, against its bare commits", median(served), median(committed), 3.0);
    report_time("p99 of a submission", percentile(latencies, 99), Duration::from_millis(100));
}

/// Opens a case for each submitter, with a different price in each hour. Returns how long each waited.
pub fn storm(market: &Market) -> Vec<Duration> {
    let bid = |unit: usize| {
        let price = |hour| json!({ "hour": format!("{hour}"), "wafp": format!("{}.{:02}", 10 + hour, unit % 100) });
        let hours = (1..=24).map(price).collect_vec();
        json!({ "resource": resource(unit), "operating_day": market.day.to_string(), "hours": hours }).to_string()
    };
    let submit = |unit| {
        let request = market.site.request(market.owner(unit), Method::POST, "/submissions").body(bid(unit));
        time(|| assert_eq!(send(request).text().unwrap().matches("\"accepted\"").count(), 24))
    };
    let next = AtomicUsize::new(0);
    let units = || std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed)).take_while(|&it| it < SUBMITTERS);
    thread::scope(|scope| {
        let clients = (0..CLIENTS).map(|_| scope.spawn(|| units().map(submit).collect_vec())).collect_vec();
        clients.into_iter().flat_map(|client| client.join().unwrap()).collect()
    })
}
