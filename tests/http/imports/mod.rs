//! Importing and exporting tables. All data here is invented, except what `published` and `awkward` read.

mod awkward;
mod blotters;
mod browser;
mod choices;
mod command;
mod kinds;
mod meanings;
pub mod offers;
mod published;
mod wafps;
mod watch;
mod workbooks;

use itertools::Itertools;
use reqwest::Method;

use crate::support::{
    Client, Reply, World,
    ledgers::{csv_rows, pick},
};

/// `target` is a kind, with any query.
pub fn import(client: &Client, target: &str, file: impl Into<Vec<u8>>) -> Reply {
    Reply::to(client.request(Method::POST, &format!("/imports/{target}")).body(file.into()))
}

pub fn export(client: &Client, kind: &str) -> String {
    let reply = client.get(&format!("/exports/{kind}"));
    assert_eq!(reply.status, 200, "{}", reply.text());
    reply.text()
}

/// The export's rows in one line. A ledger's are cut to unit, day of the month, hour and figures: "GT1 15 7 900".
fn stored(client: &Client, kind: &str) -> String {
    let file = export(client, kind);
    if kind != "ledger" {
        return file.lines().skip(1).map(|row| row.trim_end_matches(',')).join("; ");
    }
    let columns = [
        "resource",
        "operating_day",
        "hour",
        "mmbtu",
        "mwh",
        "trade_id",
        "kind",
        "purchased_at",
        "trade_mmbtu",
        "price",
    ];
    let rows = pick(&csv_rows(file.as_bytes()), &columns).into_iter().filter(|row| !row.ends_with(",,,,,,,"));
    let short = |row: String| {
        row.replace("ALPHA_", "").replacen("2026-01-", "", 1).split(',').filter(|it| !it.is_empty()).join(" ")
    };
    rows.map(short).join("; ")
}

/// With a second unit of ALPHA's.
fn fleet() -> World {
    let world = World::new();
    world.add_resource("ALPHA", "ALPHA_GT2");
    world
}

/// How many are new, changed, unchanged and skipped.
#[track_caller]
pub fn counts(reply: Reply) -> [u64; 4] {
    let summary = reply.ok();
    ["new", "changed", "unchanged", "skipped"].map(|outcome| summary[outcome].as_u64().unwrap())
}

#[track_caller]
pub fn assert_says(text: &str, parts: &[&str]) {
    for part in parts {
        assert!(text.contains(part), "“{part}” is not in:\n{text}");
    }
}

#[track_caller]
pub fn assert_refused(reply: Reply, parts: &[&str]) {
    assert_says(&reply.refused(422, "invalid_input"), parts);
}
