//! The cursor feed of cap changes.

use std::thread;

use fuelcase::{Server, Settings};
use serde_json::{Value, json};

use crate::support::{Client, DAY, Reply, World};

/// A downstream system, which keeps the id of the last change it handled.
struct Reader {
    client: Client,
    cursor: i64,
}

impl Reader {
    fn from_now(client: Client) -> Self {
        let mut reader = Self { client, cursor: 0 };
        reader.catch_up();
        reader
    }

    fn catch_up(&mut self) -> Vec<Value> {
        let mut changes = Vec::new();
        loop {
            let page = self.client.get(&format!("/cap-changes?limit=3&cursor={}", self.cursor)).ok();
            for change in page["items"].as_array().unwrap() {
                let id = change["id"].as_i64().unwrap();
                assert!(id > self.cursor, "{change} is behind the cursor");
                self.cursor = id;
                changes.push(change.clone());
            }
            if page["next"].is_null() {
                return changes;
            }
            assert_eq!(page["next"], self.cursor.to_string());
        }
    }
}

fn covers(change: &Value, resource: &str, day: &str) -> bool {
    let days = change["from"].as_str().unwrap()..=change["through"].as_str().unwrap();
    (change["resource"].is_null() || change["resource"] == resource) && days.contains(&day)
}

#[test]
fn whatever_moves_a_cap_is_in_the_feed() {
    let world = World::new();
    let (admin, trader, validator) = (world.admin(), world.trader(), world.validator());
    let mut readers = [Reader::from_now(world.monitor()), Reader::from_now(world.trader())];
    let caps = || admin.get(&format!("/resources/ALPHA_GT1/moc/{DAY}")).ok();
    let mut check = |what: &str, act: &dyn Fn() -> Reply| {
        readers.iter_mut().for_each(|reader| drop(reader.catch_up()));
        let before = caps();
        act().ok();
        assert_ne!(caps(), before, "{what} moved no cap");
        for reader in &mut readers {
            assert!(reader.catch_up().iter().any(|it| covers(it, "ALPHA_GT1", DAY)), "{what} is not in the feed");
        }
    };
    let put = |path: &str, body: Value| admin.put(&format!("/resources/ALPHA_GT1{path}"), body);
    let costs = json!({
        "heat_rate_curve": [{ "mw": "50", "heat_rate": "15" }, { "mw": "100", "heat_rate": "16" }],
        "variable_om": "5", "gas_percent": "100", "oil_percent": "0", "solid_percent": "0",
    });
    let registration = json!({ "qse": "ALPHA", "commercial_operations_date": "2010-06-01", "lsl": "20", "hsl": "90" });
    let mix = json!({ "hours": ["15"], "gas_percent": "50", "oil_percent": "50" });
    let approve = |wafp: &str| {
        let hours = json!([{ "hour": "15", "outcome": "approved", "wafp": wafp }]);
        validator.post("/cases/1/decision", json!({ "reason": "Invented", "hours": hours }))
    };

    check("an index price", &|| admin.put(&format!("/fuel-prices/{DAY}"), json!({ "fip": "3.10", "fop": "15" })));
    check("a registration", &|| put("", registration.clone()));
    check("verifiable costs", &|| put("/verifiable-costs/2026-01-01", costs.clone()));
    check("a fuel mix", &|| trader.put(&format!("/resources/ALPHA_GT1/offer-fuel-mix/{DAY}"), mix.clone()));
    check("a submission", &|| trader.submit("ALPHA_GT1", DAY, &[("15", "12.00"), ("16", "12.00")]));
    check("a withdrawal", &|| trader.delete("/cases/1/hours/16"));
    check("a capacity factor", &|| put("/capacity-factors/2026-01", json!({ "percent": "2" })));
    world.at("2026-01-16T09:00:00-06:00");
    trader.upload("/cases/1", "calculation", "wafp.csv", "invented").ok();
    world.officer().attest("/cases/1").ok();
    check("a decision", &|| approve("11.00"));
    validator.post("/cases/1/reopening", json!({ "reason": "Invented" })).ok();
    check("a second decision", &|| approve("10.00"));
}

#[test]
fn a_dry_run_leaves_nothing_in_the_feed() {
    let world = World::new();
    let mut reader = Reader::from_now(world.monitor());
    world.admin().put(&format!("/fuel-prices/{DAY}?dry_run=true"), json!({ "fip": "9.00" })).ok();
    assert_eq!(reader.catch_up(), [] as [Value; 0]);
}

#[test]
fn a_qse_is_told_nothing_of_a_rivals_case_even_after_taking_over_the_resource() {
    let world = World::new();
    let (mut own, mut rival) = (Reader::from_now(world.trader()), Reader::from_now(world.rival()));
    let case = world.filed_case();
    assert!(own.catch_up().iter().any(|it| it["resource"] == "ALPHA_GT1" && it["through"] == DAY));
    assert_eq!(rival.catch_up(), [] as [Value; 0]);

    world.add_resource("BRAVO", "ALPHA_GT1");
    // A change to the case would stand out by naming its one day.
    assert!(rival.catch_up().iter().all(|it| it["through"] != DAY));
    own.catch_up();
    let ruling = json!({ "reason": "Invented", "hours": [{ "hour": "15", "outcome": "approved" }] });
    world.validator().post(&format!("{case}/decision"), ruling).ok();
    assert!(own.catch_up().iter().any(|it| covers(it, "ALPHA_GT1", DAY)));
    assert_eq!(rival.catch_up(), [] as [Value; 0]);
}

#[test]
fn a_reader_misses_nothing_while_two_servers_write() {
    const EACH: usize = 20;
    let world = World::new();
    let second = Server::start(Settings::from_toml(&world.settings).unwrap(), world.clock.clone()).unwrap();
    let servers = [world.server().address(), second.address()];
    let (token, http) = (world.admin().token, World::http().build().unwrap());
    let mut reader = Reader::from_now(world.monitor());
    let start = reader.cursor;
    let names = |writer: usize| (0..EACH).map(move |n| format!("INVENTED_{writer}_{n}"));
    let registration = json!({ "qse": "ALPHA", "commercial_operations_date": "1989-06-01", "lsl": "20", "hsl": "100" });
    let write = |writer: usize| {
        for name in names(writer) {
            let url = format!("http://{}/api/v1/resources/{name}", servers[writer % 2]);
            Reply::to(http.put(url).bearer_auth(&token).json(&registration)).ok();
        }
    };

    let mut seen = Vec::new();
    thread::scope(|scope| {
        let writers = [0, 1, 2, 3].map(|writer| scope.spawn(move || write(writer)));
        while writers.iter().any(|writer| !writer.is_finished()) {
            seen.extend(reader.catch_up());
        }
    });
    seen.extend(reader.catch_up());

    for name in (0..4).flat_map(names) {
        assert!(seen.iter().any(|change| change["resource"] == name), "{name} was missed");
    }
    assert_eq!(seen, Reader { cursor: start, ..reader }.catch_up());
}

#[test]
fn a_follower_misses_nothing_across_restores() {
    let world = World::new();
    let (admin, monitor, backup) = (world.admin(), world.monitor(), world.folder.path().join("early.zip"));
    world.run(&["backup", backup.to_str().unwrap()]);
    for fip in ["3.10", "3.20", "3.30"] {
        admin.put(&format!("/fuel-prices/{DAY}"), json!({ "fip": fip })).ok();
    }
    let mut reader = Reader::from_now(monitor.clone());

    // The same backup twice: each restore undoes what the follower has seen.
    for target in [World::empty(""), World::empty("")] {
        target.run(&["restore", backup.to_str().unwrap()]);
        reader.client = target.client(&monitor.email, &monitor.token);
        assert!(reader.catch_up().iter().any(|it| covers(it, "ALPHA_GT1", DAY)));
        target.client(&admin.email, &admin.token).put("/fuel-prices/2026-01-16", json!({ "fip": "4.00" })).ok();
        assert!(reader.catch_up().iter().any(|it| covers(it, "ALPHA_GT1", "2026-01-16")));
    }
}
