//! A server killed in the midst of its work. `FUELCASE_TEST_KILLS` says how many times.

use std::{
    env,
    io::{BufRead, BufReader},
    process::{Child, ChildStdout, Stdio},
    sync::mpsc,
    thread,
};

use reqwest::blocking::{
    RequestBuilder,
    multipart::{Form, Part},
};
use serde_json::json;
use sha2::{Digest, Sha256};

use crate::support::{Client, World};

/// `fuelcase serve` in a process of its own. Dropping it kills that process, with no chance to tidy up.
struct Doomed {
    child: Child,
    output: BufReader<ChildStdout>,
}

impl Doomed {
    /// Also returns the address of its API.
    fn start(world: &World) -> (Self, String) {
        let mut child = world.command().arg("serve").stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
        let mut server = Self { output: BufReader::new(child.stdout.take().unwrap()), child };
        let line = (&mut server.output).lines().map(Result::unwrap).find(|line| line.contains("http://")).unwrap();
        (server, format!("{}api/v1", line.split_whitespace().last().unwrap()))
    }
}

impl Drop for Doomed {
    fn drop(&mut self) {
        self.child.kill().ok();
        self.child.wait().ok();
    }
}

#[derive(Clone, Copy)]
enum Action {
    Submit,
    Upload,
    Decide,
}

impl Action {
    /// Acts once, and returns the words that the case's history must hold from now on. `None` once the server is gone.
    fn take(self, post: impl Fn(&str) -> RequestBuilder, number: u32) -> Option<(u8, String)> {
        let (case, words, request) = match self {
            Self::Submit => {
                let wafp = format!("{}.{:02}", 20 + number / 100, number % 100);
                let hours = json!([{ "hour": "15", "wafp": wafp }]);
                let bid = json!({ "resource": "ALPHA_GT1", "operating_day": "2026-01-16", "hours": hours });
                (2, format!("\\\"{wafp}\\\""), post("/submissions").json(&bid))
            }
            Self::Upload => {
                let name = format!("invoice-{number}.txt");
                let file = Part::bytes(name.repeat(5000).into_bytes()).file_name(name.clone());
                (2, name, post("/cases/2/documents").multipart(Form::new().text("kind", "invoice").part("file", file)))
            }
            Self::Decide => {
                // Refused if the last kill fell between a reopening and its decision.
                post("/cases/1/reopening").json(&json!({ "reason": "Once more." })).send().ok()?;
                let reason = format!("Ruling {number}.");
                let ruling = json!({ "reason": reason, "hours": [{ "hour": "15", "outcome": "rejected" }] });
                (1, reason, post("/cases/1/decision").json(&ruling))
            }
        };
        assert_eq!(request.send().ok()?.status(), 200, "{words}");
        Some((case, words))
    }
}

/// Keeps three people at work, and kills the server once it has acknowledged a number of actions that `round` seeds.
fn work_until_killed(world: &World, people: &[(Action, Client)], round: u32) -> Vec<(u8, String)> {
    let ((server, api), http) = (Doomed::start(world), World::http().build().unwrap());
    let (acknowledge, acknowledged) = mpsc::channel();
    thread::scope(|scope| {
        for (action, client) in people {
            let (acknowledge, api, http) = (acknowledge.clone(), &api, &http);
            let post = move |path: &str| http.post(format!("{api}{path}")).bearer_auth(&client.token);
            let done = (round * 1000..).map_while(move |number| action.take(post, number));
            scope.spawn(move || done.for_each(|it| acknowledge.send(it).unwrap()));
        }
        drop(acknowledge);
        let lifetime = 5 + usize::from(Sha256::digest(round.to_be_bytes())[0] % 20);
        let before: Vec<_> = acknowledged.iter().take(lifetime).collect();
        drop(server);
        assert_eq!(before.len(), lifetime, "the server ended by itself");
        before.into_iter().chain(&acknowledged).collect()
    })
}

#[test]
fn every_acknowledged_action_survives_and_none_is_half_done() {
    let mut world = World::with("sandbox = true");
    world.open_case();
    // Case 1 can now be decided, while the next day's case 2 still takes prices.
    world.admin().put("/sandbox/clock", json!({ "now": "2026-01-15T19:00:00-06:00" })).ok();
    assert_eq!(world.trader().submit("ALPHA_GT1", "2026-01-16", &[("15", "12.00")]).ok()["case"], 2);
    let people =
        [(Action::Submit, world.trader()), (Action::Upload, world.trader()), (Action::Decide, world.validator())];
    world.stop();

    let mut acknowledged = Vec::new();
    for round in 0..env::var("FUELCASE_TEST_KILLS").map_or(4, |count| count.parse().unwrap()) {
        acknowledged.extend(work_until_killed(&world, &people, round));
        // The stored prices, documents and decisions are those of the history, no more and no fewer.
        assert!(world.run(&["verify"]).contains("bears out 2 cases"));
    }
    world.start();
    let histories = [1, 2].map(|case| world.admin().get(&format!("/cases/{case}/history")).text());
    for (case, words) in acknowledged {
        assert!(histories[usize::from(case) - 1].contains(&words), "{words} was acknowledged, then lost");
    }
}
