//! Servers killed in the midst of their work. `FUELCASE_TEST_KILLS` says how many times.
//!
//! Each round is an Operating Day. People submit, upload and decide while the clock moves on, which issues notices and
//! sends mail, and the kill falls somewhere in all of that.

use std::{
    collections::BTreeSet,
    env,
    sync::mpsc,
    thread,
    time::{Duration, SystemTime},
};

use chrono::{Days, NaiveDate};
use itertools::Itertools;
use reqwest::{
    Method,
    blocking::{
        RequestBuilder,
        multipart::{Form, Part},
    },
};
use serde_json::{Value, json};
use sha2::{Digest, Sha256};

use crate::{
    rig::{Postgres, Serving},
    support::{Client, DAY, Mood, Moto, Security, SmtpServer, World},
};

const SUBSCRIBER: &str = "reader@invented.example";

/// What the server has acknowledged, and so must never lose.
#[derive(Debug)]
enum Promise {
    /// Words in the history of the case with this id.
    History(u64, String),
    Receipt(u64),
}

struct People {
    trader: Client,
    validator: Client,
    admin: Client,
}

struct Round {
    number: u32,
    day: NaiveDate,
    case: u64,
}

/// `None` once the server is gone, and `Null` for an action that lost a race.
fn send(request: RequestBuilder) -> Option<Value> {
    let response = request.send().ok()?;
    let (status, body) = (response.status().as_u16(), response.json().ok()?);
    assert!(matches!(status, 200 | 409), "{status}: {body}");
    Some(if status == 200 { body } else { Value::Null })
}

type Action = fn(&People, &Round, u32) -> Option<Vec<Promise>>;

impl People {
    fn at(&self, server: &Serving) -> Self {
        Self { trader: self.trader.at(server), validator: self.validator.at(server), admin: self.admin.at(server) }
    }

    fn submit(&self, round: &Round, number: u32) -> Option<Vec<Promise>> {
        let wafp = format!("{}.{:02}", 20 + number / 100, number % 100);
        let hours = ["15", "16"].map(|hour| json!({ "hour": hour, "wafp": wafp }));
        let bid = json!({ "resource": "ALPHA_GT1", "operating_day": round.day.to_string(), "hours": hours });
        let reply = send(self.trader.request(Method::POST, "/submissions").json(&bid))?;
        let price = Promise::History(round.case, format!("\\\"{wafp}\\\""));
        let price = (reply["hours"][0]["status"] == "accepted").then_some(price);
        Some(price.into_iter().chain([Promise::Receipt(reply["receipt"].as_u64().unwrap())]).collect())
    }

    fn upload(&self, round: &Round, number: u32) -> Option<Vec<Promise>> {
        let name = format!("invoice-{}-{number}.txt", round.number);
        let file = Part::bytes(name.repeat(2000).into_bytes()).file_name(name.clone());
        let request = self.trader.request(Method::POST, &format!("/cases/{}/documents", round.case));
        assert_ne!(send(request.multipart(Form::new().text("kind", "invoice").part("file", file)))?, Value::Null);
        Some(vec![Promise::History(round.case, name)])
    }

    /// Decides the day before's case over and over.
    fn decide(&self, round: &Round, number: u32) -> Option<Vec<Promise>> {
        let (case, reason) = (round.case - 1, format!("Ruling {number}."));
        let post =
            |action, body| send(self.validator.request(Method::POST, &format!("/cases/{case}/{action}")).json(&body));
        post("reopening", json!({ "reason": "Once more." }))?;
        let hours = ["15", "16"].map(|hour| json!({ "hour": hour, "outcome": "rejected" }));
        let decided = post("decision", json!({ "reason": reason, "hours": hours }))?;
        Some((!decided.is_null()).then_some(Promise::History(case, reason)).into_iter().collect())
    }

    fn move_clock(&self, to: NaiveDate) -> Option<Value> {
        send(self.admin.request(Method::PUT, "/sandbox/clock").json(&json!({ "now": format!("{to}T19:00:00-06:00") })))
    }

    /// Finishes the clock's move, if the last kill cut it short, and opens the day's case.
    fn begin(&self, number: u32) -> Round {
        let day = DAY.parse::<NaiveDate>().unwrap() + Days::new(number.into());
        self.move_clock(day - Days::new(1)).unwrap();
        let opened = self.trader.submit("ALPHA_GT1", &day.to_string(), &[("15", "12.00"), ("16", "12.00")]).ok();
        Round { number, day, case: opened["case"].as_u64().unwrap() }
    }
}

/// Keeps people at work on every server, and kills the servers one by one, at points that the round's number seeds.
fn work_until_killed(mut servers: Vec<Serving>, people: &People, number: u32) -> Vec<Promise> {
    let desks = servers.iter().map(|server| people.at(server)).collect_vec();
    let (round, dice) = (&desks[0].begin(number), Sha256::digest(number.to_be_bytes()));
    let (acknowledge, acknowledged) = mpsc::channel();
    thread::scope(|scope| {
        for (first, desk) in (0..).step_by(10_000).zip(&desks) {
            for action in [People::submit as Action, People::upload, People::decide] {
                let acknowledge = acknowledge.clone();
                let done = (first..first + 10_000).map_while(move |number| action(desk, round, number));
                scope.spawn(move || done.flatten().for_each(|promise| acknowledge.send(promise).unwrap()));
            }
        }
        drop(acknowledge);
        let mut promises = acknowledged.iter().take(6).collect_vec();
        for desk in &desks {
            scope.spawn(move || desk.move_clock(round.day));
            // On some days a validator races the scheduler to the notice.
            if dice[0] % 3 == 0 {
                scope.spawn(move || send(desk.validator.request(Method::POST, "/notices")));
            }
        }
        while !servers.is_empty() {
            let (die, backlog) = (dice[servers.len()], acknowledged.try_iter().collect_vec());
            // More than the last victim can have had in flight, so those left must be working.
            let lifetime = 5 + usize::from(die % 16);
            let further = acknowledged.iter().take(lifetime).collect_vec();
            thread::sleep(Duration::from_micros(u64::from(die) * 40));
            servers.remove(usize::from(die) % servers.len());
            assert_eq!(further.len(), lifetime, "a server stopped working by itself");
            promises.extend(backlog.into_iter().chain(further));
        }
        promises.into_iter().chain(&acknowledged).collect()
    })
}

fn survive_kills(settings: &str, servers: u32) {
    let smtp = SmtpServer::start(Security::Plain, Mood::Accepting);
    let mut world =
        World::with(&format!("sandbox = true\nnotice_business_days = 1\nsmtp_url = '{}'\n{settings}", smtp.url()));
    let people = People { trader: world.trader(), validator: world.validator(), admin: world.admin() };
    people.admin.put(&format!("/subscribers/{SUBSCRIBER}"), json!({})).ok();
    let mut days = vec![people.begin(0).day.to_string()];
    world.stop();

    let mut promises = Vec::new();
    let rounds = env::var("FUELCASE_TEST_KILLS").map_or(4, |count| count.parse::<u32>().unwrap()).div_ceil(servers);
    for number in 1..=rounds {
        promises.extend(work_until_killed((0..servers).map(|_| world.serve()).collect(), &people, number));
        days.push((DAY.parse::<NaiveDate>().unwrap() + Days::new(number.into())).to_string());
        // The stored prices, documents and decisions are those of the history, no more and no fewer.
        if number % 20 == 0 || number == rounds {
            assert!(world.run(&["verify"]).contains(&format!("bears out {} cases", number + 1)));
        }
    }

    // Late enough that mail which a killed server had claimed is free again.
    world.clock.hold((SystemTime::now() + Duration::from_hours(1)).into());
    world.start();
    let (admin, last) = (world.admin(), days.last().unwrap().parse::<NaiveDate>().unwrap());
    admin.put("/sandbox/clock", json!({ "now": format!("{}T19:00:00-06:00", last + Days::new(7)) })).ok();
    assert_eq!(admin.get("/mail").each("id"), [""; 0]);

    let mail = smtp.received();
    let message_ids = |recipient: &str, words: &str| {
        let telling = mail.iter().filter(|it| it.recipient == recipient && it.body.contains(words));
        telling.map(|it| &it.message_id).collect::<BTreeSet<_>>().len()
    };
    let histories = (1..=days.len()).map(|case| admin.get(&format!("/cases/{case}/history")).text()).collect_vec();
    for promise in promises {
        match &promise {
            Promise::History(case, words) => {
                assert!(histories[*case as usize - 1].contains(words), "lost: {promise:?}")
            }
            Promise::Receipt(id) => assert_eq!(message_ids(&people.trader.email, &format!("Receipt {id},")), 1, "{id}"),
        }
    }
    let after = |page: &Value| Some(admin.get(&format!("/notices?cursor={}", page["next"].as_str()?)).ok());
    let pages = std::iter::successors(Some(admin.get("/notices?limit=2").ok()), after);
    let notices = pages.flat_map(|page| page["items"].as_array().unwrap().clone()).collect_vec();
    let announced = notices.iter().flat_map(|notice| notice["days"].as_array().unwrap());
    assert_eq!(announced.map(|it| it["operating_day"].as_str().unwrap()).sorted().collect_vec(), days);
    for id in notices.iter().map(|notice| notice["id"].as_str().unwrap()) {
        assert_eq!(message_ids(SUBSCRIBER, &format!("/notices/{id}")), 1, "{id}");
    }
}

#[test]
fn one_server_loses_no_action_notice_or_mail() {
    survive_kills("", 1);
}

#[test]
#[ignore = "starts PostgreSQL and moto"]
fn two_servers_lose_no_action_notice_or_mail_whichever_is_killed() {
    let (postgres, moto) = (Postgres::new(), Moto::new());
    survive_kills(&format!("database_url = '{}'\n{}", postgres.create("fuelcase"), moto.setting()), 2);
}
