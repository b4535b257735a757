//! The routes that the walk knows, and those that the server has.

use std::collections::BTreeSet;

use reqwest::Method;

use crate::support::{DAY, World};

const LISTS: &[&str] = &[
    include_str!("routes/mitigation.txt"),
    include_str!("routes/disputes.txt"),
    include_str!("routes/statements.txt"),
    include_str!("routes/rmr.txt"),
    include_str!("routes/prices.txt"),
    include_str!("routes/trades.txt"),
    include_str!("routes/reading.txt"),
    include_str!("routes/queue.txt"),
    include_str!("routes/sign_on.txt"),
    include_str!("routes/in_house.txt"),
    include_str!("routes/main.txt"),
];

pub struct Route {
    /// A letter for each person who may use it.
    pub open_to: &'static str,
    pub method: Method,
    pub pattern: &'static str,
    pub body: &'static str,
}

pub fn known() -> Vec<Route> {
    let lines = LISTS.iter().flat_map(|list| list.lines()).filter(|line| !line.is_empty() && !line.starts_with('#'));
    let route = |line: &'static str| {
        let (open_to, rest) = line.split_once(' ').unwrap();
        let (method, rest) = rest.split_once(' ').unwrap();
        let (pattern, body) = rest.trim().split_once(' ').unwrap_or((rest.trim(), ""));
        Route { open_to, method: method.parse().unwrap(), pattern, body }
    };
    lines.map(route).collect()
}

/// "GET /cases/{}". The API describes itself. actix cannot list the other routes, so they are read off the source.
pub fn mounted(world: &World) -> BTreeSet<String> {
    let mut mounted = BTreeSet::new();
    for (path, operations) in world.admin().get("/openapi.json").ok()["paths"].as_object().unwrap() {
        mounted.extend(operations.as_object().unwrap().keys().map(|method| name(&method.to_uppercase(), path)));
    }
    let mut files = vec![concat!(env!("CARGO_MANIFEST_DIR"), "/src/serve/web").into()];
    while let Some::<std::path::PathBuf>(path) = files.pop() {
        files.extend(path.read_dir().into_iter().flatten().map(|entry| entry.unwrap().path()));
        for call in std::fs::read_to_string(path).unwrap_or_default().split(".route(").skip(1) {
            let mut pieces = call.splitn(3, '"').skip(1);
            let (path, handler) =
                (pieces.next().unwrap(), pieces.next().unwrap().trim_start_matches([')', ',', ' ', '\n']));
            let is_read = ["page(", "file(", "table(", "get("].iter().any(|kind| handler.starts_with(kind));
            let paths = ["/cases", "/filings", "/disputes", "/rmr-filings"].map(|kind| path.replace("/{claims}", kind));
            mounted.extend(paths.map(|path| name(if is_read { "GET" } else { "POST" }, &path)));
        }
    }
    let soap =
        include_str!("../../../src/serve/ews/mod.rs").lines().find(|line| line.starts_with("const PATHS")).unwrap();
    mounted.extend(soap.split('"').skip(1).step_by(2).map(|path| name("POST", path)));
    mounted
}

pub fn name(method: &str, pattern: &str) -> String {
    format!("{method} {}", pattern.split(['{', '}']).step_by(2).collect::<Vec<_>>().join("{}"))
}

impl Route {
    /// With ALPHA's things in its gaps. The first address is the one that `open_to` speaks of.
    pub fn addresses(&self) -> Vec<String> {
        let query = format!("?case=1&filing=1&dispute=1&rmr-filing=1&resource=ALPHA_GT1&day={DAY}&receipt=1&qse=ALPHA");
        let plain = fill(self.pattern);
        match self.method {
            Method::GET if self.pattern == "/submit" => vec![plain[0].clone(), plain[0].clone() + &query],
            Method::GET => plain.into_iter().flat_map(|address| [address.clone() + &query, address]).collect(),
            _ => vec![plain[0].clone()],
        }
    }
}

fn fill(pattern: &str) -> Vec<String> {
    let gap = pattern.split_once('{').and_then(|(before, rest)| Some((before, rest.split_once('}')?)));
    let Some((before, (gap, after))) = gap else { return vec![pattern.to_owned()] };
    let values = match gap {
        "request" if before.contains("/filings/") => "2",
        "request" if before.contains("/disputes/") => "3",
        "request" if before.contains("/rmr-filings/") => "4",
        "run" => "initial",
        "year" => "2026",
        "point" => "HB_NORTH",
        "id" | "request" | "number" | "key" | "draft" | "secret" | "link" | "credential" | "dispatch" => "1",
        "user" => "7",
        "name" => "ALPHA_GT1",
        "code" => "ALPHA",
        "day" => DAY,
        "month" => "2026-01",
        "hour" => "15",
        "email" => "reader@invented.example",
        "asset" => "icon.svg",
        "notice" => "M-A012126-01",
        "format" => "csv json",
        "kind" => "resources wafps ledger verifiable-costs startup-costs commitments offers",
        "list" => {
            "cases receipts events caps filings wafps ledger verifiable-costs market-days cap-gaps deadlines-coming"
        }
        unknown => panic!("{pattern}: what is {unknown}?"),
    };
    values.split(' ').flat_map(|value| fill(&format!("{before}{value}{after}"))).collect()
}
