//! Importing and exporting tables. All data here is invented, except what `published` reads.

mod browser;
mod command;
mod kinds;
mod published;
mod wafps;
mod watch;
mod workbooks;

use reqwest::Method;

use crate::support::{Client, Reply};

/// `target` is a kind, with any query.
pub fn import(client: &Client, target: &str, file: impl Into<Vec<u8>>) -> Reply {
    Reply::to(client.request(Method::POST, &format!("/imports/{target}")).body(file.into()))
}

pub fn export(client: &Client, kind: &str) -> String {
    let reply = client.get(&format!("/exports/{kind}"));
    assert_eq!(reply.status, 200, "{}", reply.text());
    reply.text()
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
