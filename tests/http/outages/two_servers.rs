//! Two servers that share a PostgreSQL database and a bucket, and nothing else.

use itertools::Itertools;
use reqwest::Method;
use serde_json::json;

use crate::{
    rig::{Postgres, Serving},
    support::{Client, DAY, Mood, Moto, Reply, Security, SmtpServer, World, eventually, steps},
};

/// Has `user` act eight times at once, by turns on each server.
fn race(servers: &[Serving; 2], user: &Client, act: impl Fn(Client, usize) -> Reply + Sync) -> Vec<Reply> {
    steps::race(8, |turn| act(user.at(&servers[turn % 2]), turn))
}

#[test]
#[ignore = "starts PostgreSQL and moto"]
fn racing_submissions_decisions_and_schedulers_act_as_on_one_server() {
    let (postgres, moto, smtp) = (Postgres::new(), Moto::new(), SmtpServer::start(Security::Plain, Mood::Accepting));
    let shared = format!("database_url = '{}'\nsmtp_url = '{}'", postgres.create("fuelcase"), smtp.url());
    let mut world = World::with(&format!("sandbox = true\n{shared}\n{}", moto.setting()));
    let (trader, officer, validator, admin) = (world.trader(), world.officer(), world.validator(), world.admin());
    admin.put("/subscribers/reader@invented.example", json!({})).ok();
    admin.put("/sandbox/clock", json!({ "now": "2026-01-14T19:00:00-06:00" })).ok();
    world.stop();
    let servers = [world.serve(), world.serve()];
    let move_clock = |now: &str| race(&servers, &admin, |it, _| it.put("/sandbox/clock", json!({ "now": now })));

    let opened = race(&servers, &trader, |it, turn| it.submit("ALPHA_GT1", DAY, &[(&(turn + 1).to_string(), "12.00")]));
    assert!(opened.iter().all(|reply| reply.ok()["case"] == 1));
    let bid = json!({ "resource": "ALPHA_GT1", "operating_day": DAY, "hours": [{ "hour": "9", "wafp": "12.00" }] });
    let repeat =
        |it: Client, _| Reply::to(it.request(Method::POST, "/submissions").header("Idempotency-Key", "k").json(&bid));
    assert!(race(&servers, &trader, repeat).iter().all(|reply| reply.ok()["receipt"] == 9));
    assert_eq!(admin.at(&servers[1]).get("/cases/1").ok()["hours"].as_array().unwrap().len(), 9);

    let uploaded = race(&servers, &trader, |it, _| it.upload("/cases/1", "invoice", "invoice.txt", "invented"));
    assert!(uploaded.iter().all(|reply| reply.ok()["id"] == 1));
    assert!(race(&servers, &validator, |it, _| it.get("/documents/1")).iter().all(|reply| reply.text() == "invented"));

    // Past the notice, and the reminder that comes a week before day 15.
    assert!(move_clock("2026-01-24T09:00:00-06:00").iter().all(|reply| reply.status == 200));
    assert_eq!(admin.at(&servers[0]).get("/notices").each("id").len(), 1);
    eventually("the outbox empties", || admin.at(&servers[0]).get("/mail").each("id").is_empty());
    let mail = smtp.received();
    assert!(mail.iter().map(|it| &it.message_id).all_unique());
    let count = |to: &str, words: &str| mail.iter().filter(|it| it.recipient == to && it.body.contains(words)).count();
    assert_eq!((count("reader@invented.example", "/notices/"), count(&trader.email, "is in 7 days")), (1, 1));

    officer.at(&servers[1]).attest("/cases/1").ok();
    let decided = race(&servers, &validator, |it, turn| {
        let outcome = if turn < 4 { "approved" } else { "rejected" };
        let hours = (1..=9).map(|hour| json!({ "hour": hour.to_string(), "outcome": outcome })).collect_vec();
        it.post("/cases/1/decision", json!({ "reason": "Invented.", "hours": hours }))
    });
    assert_eq!(decided.iter().map(|reply| reply.status).counts(), [(200, 1), (409, 7)].into());
    assert!(world.run(&["verify"]).contains("bears out 1 case"));
}
