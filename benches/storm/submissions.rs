//! 1,000 Resources submit from 16 clients: an hour each, or a full day.

use std::{
    ops::RangeInclusive,
    sync::atomic::{AtomicUsize, Ordering},
    thread,
    time::Duration,
};

use itertools::Itertools;
use serde_json::json;

use crate::{
    bare, delay,
    figures::{median, note, percentile, report, report_ratio, report_time, time},
    market::{Market, resource},
    site::{Site, Stack},
    wire::Wire,
};

pub const SUBMITTERS: usize = 1000;
const CLIENTS: usize = 16;
const ROUNDS: usize = 5;
const LEAST_GAIN: f64 = 4.0;

pub fn single_hours(stack: Stack) {
    let mut markets = [Some(stack), stack.baseline()].into_iter().flatten().map(Market::new).collect_vec();
    let mut rounds = vec![Vec::new(); markets.len()];
    // By turns, so that the machine's moods reach both alike.
    for _ in 0..ROUNDS {
        for (market, rounds) in markets.iter_mut().zip(&mut rounds) {
            rounds.push([1, 2].map(|hour| submit_all(market, hour..=hour).0));
            market.next_day();
        }
    }
    for (index, what) in ["One hour that opens a case", "One further hour of a case"].into_iter().enumerate() {
        let took = rounds.iter().map(|rounds| median(rounds.iter().map(|round| round[index]))).collect_vec();
        let rate = |took: Duration| (Duration::from_secs(SUBMITTERS as u64).div_duration_f64(took)).round();
        let Some(&baseline) = took.get(1) else {
            note(what, &format!("{} a second", rate(took[0])));
            continue;
        };
        let gain = baseline.div_duration_f64(took[0]);
        let figure = format!("{gain:.1} times: {} a second to {}", rate(took[0]), rate(baseline));
        match stack.postgres {
            None => report(what, &figure, &format!("{LEAST_GAIN} times"), gain >= LEAST_GAIN),
            Some(_) => note(what, &figure),
        }
    }
}

pub fn full_days(stack: Stack) {
    let (mut market, mut baseline, twin) = (Market::new(stack), stack.baseline().map(Market::new), Site::new(stack));
    let backup = market.site.folder.path().join("market.zip").display().to_string();
    market.site.run(&["backup", &backup]);
    twin.run(&["restore", &backup]);

    let (mut ours, mut theirs, mut committed) = (Vec::new(), Vec::new(), Vec::new());
    for _ in 0..ROUNDS {
        ours.push(round(&mut market));
        committed.push(bare::commit_newest(&mut market.site.connect(), &mut twin.connect()));
        theirs.extend(baseline.as_mut().map(round));
    }
    report_ratio("A round, against its bare commits", median(ours.iter().map(|it| it.0)), median(committed), 1.0);
    report_p99(ours, theirs, Duration::from_millis(50));
}

pub fn at_a_distance(stack: Stack) {
    let port = stack.postgres.unwrap().port;
    let relay = delay::relay(port, Duration::from_millis(1));
    let rounds = |stack, count| {
        let mut market = Market::new(stack);
        market.site.reroute(port, relay);
        (0..count).map(|_| round(&mut market)).collect_vec()
    };
    // The baseline takes half a minute for one.
    let theirs = stack.baseline().map(|stack| rounds(stack, 1)).unwrap_or_default();
    report_p99(rounds(stack, ROUNDS), theirs, Duration::from_millis(150));
}

/// How long it took, and how long each submission waited.
type Round = (Duration, Vec<Duration>);

fn round(market: &mut Market) -> Round {
    let round = submit_all(market, 1..=24);
    // This waits for the receipts' mail, which would slow whatever comes next.
    market.next_day();
    round
}

fn report_p99(ours: Vec<Round>, theirs: Vec<Round>, target: Duration) {
    let p99 = |rounds: Vec<Round>| percentile(rounds.into_iter().flat_map(|(_, waits)| waits), 99);
    report_time("p99 of a submission", p99(ours), target);
    if !theirs.is_empty() {
        let took = median(theirs.iter().map(|(took, _)| *took));
        note("The baseline's round, and its p99", &format!("{took:.2?}, {:.2?}", p99(theirs)));
    }
}

/// Opens a case for each submitter, with a different price in each hour. Returns how long each waited.
pub fn storm(market: &Market) -> Vec<Duration> {
    submit_all(market, 1..=24).1
}

fn submit_all(market: &Market, hours: RangeInclusive<usize>) -> Round {
    let bid = |unit: usize| {
        let price = |hour| json!({ "hour": format!("{hour}"), "wafp": format!("{}.{:02}", 10 + hour, unit % 100) });
        let hours = hours.clone().map(price).collect_vec();
        json!({ "resource": resource(unit), "operating_day": market.day.to_string(), "hours": hours }).to_string()
    };
    let (bids, count, next) = ((0..SUBMITTERS).map(bid).collect_vec(), hours.clone().count(), AtomicUsize::new(0));
    let client = || {
        let mut wire = Wire::to(&market.site);
        let units = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed)).take_while(|&it| it < SUBMITTERS);
        units.map(|unit| time(|| assert_eq!(wire.submit(market.owner(unit), &bids[unit]), count))).collect_vec()
    };
    let mut waits = Vec::new();
    let took = time(|| {
        thread::scope(|scope| {
            let clients = (0..CLIENTS).map(|_| scope.spawn(client)).collect_vec();
            waits.extend(clients.into_iter().flat_map(|client| client.join().unwrap()));
        });
    });
    (took, waits)
}
