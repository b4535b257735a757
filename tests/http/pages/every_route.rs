//! Reads every route as a rival QSE and as nobody, looking for anything of ALPHA's.

use std::collections::BTreeMap;

use serde_json::json;

use crate::support::{DAY, Reply, World};

/// Each appears only in something that is ALPHA's own: its price, the cap that follows, and its words.
const SECRETS: [&str; 7] =
    ["987.65", "10370.33", "secret-invoice", "secret bytes", "SECRET-TRADE", "secret question", "43.21"];

const PAGE_TABLES: [&str; 2] =
    [include_str!("../../../src/web/mod.rs"), include_str!("../../../src/web/imports/mod.rs")];

const TABLES: [&str; 12] = [
    "cases",
    "receipts",
    "events",
    "caps",
    "filings",
    "wafps",
    "ledger",
    "verifiable-costs",
    "market-days",
    "cap-gaps",
    "deadlines-coming",
    "notices",
];

/// A storm in which the first of everything is ALPHA's.
fn world() -> World {
    let world = World::with("rulebook = 'current'");
    let (trader, case) = (world.trader(), "/cases/1");
    let curve = json!([{ "mw": "20", "heat_rate": "9" }, { "mw": "100", "heat_rate": "10" }]);
    let costs = json!({ "heat_rate_curve": curve, "variable_om": "43.21", "gas_percent": "100", "oil_percent": "0", "solid_percent": "0" });
    world.admin().put("/resources/ALPHA_GT1/verifiable-costs/2026-01-01", costs).ok();
    trader.submit("ALPHA_GT1", DAY, &[("15", "987.65")]).ok();
    world.at("2026-01-23T10:00:00-06:00");
    trader.upload(case, "invoice", "secret-invoice.txt", "secret bytes").ok();
    let trade = json!({ "trade_id": "SECRET-TRADE", "supplier": "Invented Gas", "kind": "spot", "purchased_at": "2026-01-15T08:00:00-06:00",
                        "mmbtu": "100", "price": "987.65", "spread_mmbtu": "100" });
    trader
        .put(&format!("{case}/ledger"), json!({ "purchases": [trade], "burn": [{ "hour": "15", "mmbtu": "500" }] }))
        .ok();
    world.officer().attest(case).ok();
    world.validator().post(&format!("{case}/requests"), json!({ "question": "A secret question?" })).ok();
    world
}

/// The route with ALPHA's things in its gaps. A gap that is new fails the test, until it is given a value here.
fn addresses(route: &str) -> Vec<String> {
    let Some((before, (gap, after))) =
        route.split_once('{').and_then(|(before, rest)| Some((before, rest.split_once('}')?)))
    else {
        return vec![route.to_owned(), format!("{route}?case=1&resource=ALPHA_GT1&day={DAY}&receipt=1&qse=ALPHA")];
    };
    let values: &[&str] = match gap {
        "id" | "request" | "key" | "draft" | "secret" | "link" | "credential" => &["1"],
        "name" => &["ALPHA_GT1"],
        "code" => &["ALPHA"],
        "day" => &[DAY],
        "month" => &["2026-01"],
        "hour" => &["15"],
        "email" => &["trader@alpha.example"],
        "format" => &["csv", "json"],
        "list" | "kind" => &TABLES,
        unknown => panic!("{route}: what is {unknown}?"),
    };
    values.iter().flat_map(|value| addresses(&format!("{before}{value}{after}"))).collect()
}

/// The secrets that `read` finds behind `routes`, each with an address that shows it.
fn found(routes: &[String], read: impl Fn(&str) -> Reply) -> BTreeMap<&'static str, String> {
    let mut found = BTreeMap::new();
    for address in routes.iter().flat_map(|route| addresses(route)) {
        let reply = read(&address);
        assert!(reply.status < 500, "{address}: {}", reply.text());
        // A dossier is compressed, so it must be refused outright.
        let text = if reply.header("content-type") == "application/zip" { SECRETS.join(" ") } else { reply.text() };
        found
            .extend(SECRETS.into_iter().filter(|secret| text.contains(secret)).map(|secret| (secret, address.clone())));
    }
    found
}

#[test]
fn no_page_shows_a_rival_or_a_visitor_anything_of_another_qse() {
    let world = world();
    let literals = PAGE_TABLES.iter().flat_map(|source| source.split('"').skip(1).step_by(2));
    let mut routes: Vec<_> =
        literals.filter(|text| text.starts_with('/') && !text.contains("{}")).map(str::to_owned).collect();
    routes.sort();
    routes.dedup();
    let (owner, rival, visitor) = (world.browser(&world.trader()), world.browser(&world.rival()), world.visitor());
    routes.retain(|route| route != "/dossier");
    assert_eq!(
        found(&routes, |address| owner.get(address).reply).len(),
        SECRETS.len(),
        "the walk must be able to find them"
    );
    routes.push("/dossier".into());
    assert_eq!(found(&routes, |address| rival.get(address).reply), [].into());
    assert_eq!(found(&routes, |address| visitor.get(address).reply), [].into());
}

#[test]
fn no_api_route_shows_a_rival_or_a_stranger_anything_of_another_qse() {
    let world = world();
    let (owner, rival, stranger) = (world.trader(), world.rival(), world.client("nobody", "no token"));
    let document = stranger.get("/openapi.json").ok();
    let routes: Vec<_> = document["paths"]
        .as_object()
        .unwrap()
        .keys()
        .map(|path| path.trim_start_matches("/api/v1").to_owned())
        .collect();
    let readable: Vec<_> = routes.iter().filter(|route| !route.ends_with("/dossier")).cloned().collect();
    assert_eq!(
        found(&readable, |address| owner.get(address)).len(),
        SECRETS.len(),
        "the walk must be able to find them"
    );
    assert_eq!(found(&routes, |address| rival.get(address)), [].into());
    assert_eq!(found(&routes, |address| stranger.get(address)), [].into());
}
