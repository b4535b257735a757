//! Every route, as every role, as a rival QSE and as nobody. The lists in `routes` say who may use which.

mod disputes;
mod mitigation;
mod person;
mod rmr;
mod statements;
mod table;

use std::collections::BTreeSet;

use itertools::Itertools;
use reqwest::{Method, blocking::multipart::Form};
use serde_json::{Value, json};

use self::{person::Person, table::Route};
use crate::support::{DAY, Reply, World, steps::file};

/// Each appears only in something that is ALPHA's own: its price, the cap that follows, and its words.
const SECRETS: [&str; 7] =
    ["987.65", "10370.33", "secret-invoice", "secret bytes", "SECRET-TRADE", "secret question", "43.21"];
/// ERCOT's alone.
const NOTE: &str = "private note";

fn costs() -> Value {
    let curve = json!([{ "mw": "20", "heat_rate": "9" }, { "mw": "100", "heat_rate": "10" }]);
    json!({ "heat_rate_curve": curve, "variable_om": "43.21", "gas_percent": "100", "oil_percent": "0", "solid_percent": "0" })
}

fn filing() -> Value {
    let starts = json!({ "hot": "100", "intermediate": "150", "cold": "200" });
    json!({
        "effective_on": "2026-03-01", "heat_rate_curve": costs()["heat_rate_curve"], "startup_fuel": starts,
        "gas_percent": "100", "oil_percent": "0", "solid_percent": "0", "minimum_energy_heat_rate": "12",
        "om": { "actual": { "variable": "43.21", "minimum_energy": "4", "startup": starts } },
    })
}

/// A storm in which the first of everything is ALPHA's.
fn world() -> World {
    let world = World::with("rulebook = 'current'\nsandbox = true");
    let (trader, case) = (world.trader(), "/cases/1");
    world.admin().put("/resources/ALPHA_GT1/verifiable-costs/2026-01-01", costs()).ok();
    trader.submit("ALPHA_GT1", DAY, &[("15", "987.65")]).ok();
    trader.post("/resources/ALPHA_GT1/filings", filing()).ok();
    // A later day, so that one notice has gone out and another is drafted.
    world.at("2026-01-21T19:00:00-06:00");
    world.admin().post("/notices", json!({})).ok();
    trader.submit("ALPHA_GT1", "2026-01-22", &[("15", "987.65")]).ok();
    world.at("2026-01-23T10:00:00-06:00");
    trader.upload(case, "invoice", "secret-invoice.txt", "secret bytes").ok();
    let trade = json!({ "trade_id": "SECRET-TRADE", "supplier": "Invented Gas", "kind": "spot", "purchased_at": "2026-01-15T08:00:00-06:00",
                        "mmbtu": "100", "price": "987.65", "spread_mmbtu": "100" });
    let ledger = json!({ "purchases": [trade], "burn": [{ "hour": "15", "mmbtu": "500" }] });
    trader.put(&format!("{case}/ledger"), ledger).ok();
    let invoice = Form::new().part("file", file("secret-invoice.txt", "secret bytes"));
    Reply::to(trader.request(Method::POST, "/invoices").multipart(invoice)).ok();
    world.officer().attest(case).ok();
    world.validator().post(&format!("{case}/requests"), json!({ "question": "A secret question?" })).ok();
    world.validator().post(&format!("{case}/notes"), json!({ "note": NOTE })).ok();
    world.validator().post("/filings/1/requests", json!({ "question": "A secret question?" })).ok();
    world.validator().post("/filings/1/notes", json!({ "note": NOTE })).ok();
    for furnish in [mitigation::furnish, disputes::furnish, statements::furnish, rmr::furnish] {
        furnish(&world);
    }
    world
}

/// All that a reply shows, with a ZIP unpacked.
fn contents(reply: &Reply) -> String {
    let Ok(mut zip) = zip::ZipArchive::new(std::io::Cursor::new(&reply.bytes)) else { return reply.text() };
    (0..zip.len()).map(|index| std::io::read_to_string(zip.by_index(index).unwrap()).unwrap()).join("")
}

fn is_turned_away(route: &Route, reply: &Reply) -> bool {
    let ends_at_sign_in = ["/reset", "/sign-out"].contains(&route.pattern);
    matches!(reply.status, 401 | 403 | 404) || (reply.header("location").starts_with("/sign-in") && !ends_at_sign_in)
}

#[test]
fn every_route_serves_only_those_it_should_and_shows_nobody_anothers_secrets() {
    let (world, routes) = (world(), table::known());
    let known: BTreeSet<_> = routes.iter().map(|route| table::name(route.method.as_str(), route.pattern)).collect();
    assert_eq!(
        table::mounted(&world).symmetric_difference(&known).collect_vec(),
        [""; 0],
        "the lists of routes are out of date"
    );

    let people = Person::all(&world);
    world.add_user("seventh@grid.example", "monitor", None);
    let last_event = || world.admin().get("/events?limit=1").each("id");
    let (mut faults, mut seen_by_owner) = (Vec::new(), BTreeSet::new());
    // Reading and trespassing first, while the secrets are all still there. The actions that are allowed come last.
    let steps = routes.iter().cartesian_product(&people);
    for (route, person) in
        steps.sorted_by_key(|(route, it)| route.method != Method::GET && route.open_to.contains(it.letter))
    {
        let may = route.open_to.contains(person.letter);
        let before = (!may && route.method != Method::GET).then(last_event);
        for (index, address) in route.addresses().iter().enumerate() {
            let reply = person.send(route, address);
            let text = contents(&reply);
            let shown = SECRETS.into_iter().filter(|secret| text.contains(secret)).collect_vec();
            let mut fault =
                |what: &str| faults.push(format!("{} {address} as {}: {what}", route.method, person.letter));
            // An action may find nothing to act on, once another has had its turn.
            let found_nothing = reply.status == 404 && route.method != Method::GET;
            if reply.status >= 500 || (index == 0 && may == is_turned_away(route, &reply) && !(may && found_nothing)) {
                fault(&format!("{} {}", reply.status, reply.header("location")));
            }
            match person.letter {
                'r' | 'n' if !shown.is_empty() => fault(&format!("shows {shown:?}")),
                't' | 'o' | 'r' | 'n' if text.contains(NOTE) => fault("shows ERCOT's note"),
                't' => seen_by_owner.extend(shown),
                _ => {}
            }
        }
        if before.is_some_and(|before| before != last_event()) {
            faults.push(format!("{} {} as {} changed the record", route.method, route.pattern, person.letter));
        }
    }
    // A Resource Entity that no QSE has named gets nothing of any QSE's.
    let entity = Person::new(&world, 'e', world.add_user("owner@plant.example", "resource-entity", None));
    for route in routes.iter().filter(|route| route.method == Method::GET) {
        let reply = entity.send(route, &route.addresses()[0]);
        let is_private = !route.open_to.contains('r') && !is_turned_away(route, &reply);
        if reply.status >= 500 || is_private || SECRETS.iter().any(|secret| contents(&reply).contains(secret)) {
            faults.push(format!("GET {} as a Resource Entity: {}", route.pattern, reply.status));
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
    assert_eq!(seen_by_owner, SECRETS.into(), "the walk must be able to find them");
}
