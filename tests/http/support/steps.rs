//! Steps and readings that several topics share.

use std::{sync::Barrier, thread};

use reqwest::{
    Method,
    blocking::multipart::{Form, Part},
};
use serde_json::{Value, json};

use super::{Client, DAY, Reply, World};

/// A string's text, or any other value's JSON.
pub fn text(value: &Value) -> String {
    value.as_str().map_or_else(|| value.to_string(), str::to_owned)
}

/// One field of each object in an array.
#[track_caller]
pub fn column(array: &Value, field: &str) -> Vec<String> {
    array.as_array().unwrap().iter().map(|item| text(&item[field])).collect()
}

/// One field of each item of the list at `path`.
#[track_caller]
pub fn listed(client: &Client, path: &str, field: &str) -> Vec<String> {
    column(&client.get(path).ok()["items"], field)
}

/// What became of each hour of a submission: `accepted`, or its refusal code.
#[track_caller]
pub fn outcomes(reply: &Reply) -> Vec<String> {
    let outcome = |hour: &Value| text(&hour[if hour["status"] == "rejected" { "code" } else { "status" }]);
    reply.ok()["hours"].as_array().unwrap().iter().map(outcome).collect()
}

/// Submits prices that must all be accepted, and returns the case's path.
#[track_caller]
pub fn accepted(client: &Client, resource: &str, day: &str, prices: &[(&str, &str)]) -> String {
    let reply = client.submit(resource, day, prices);
    assert_eq!(outcomes(&reply), vec!["accepted"; prices.len()]);
    format!("/cases/{}", reply.ok()["case"])
}

pub fn file(name: &str, bytes: impl Into<Vec<u8>>) -> Part {
    Part::bytes(bytes.into()).file_name(name.to_owned())
}

pub fn send_form(client: &Client, case: &str, form: Form) -> Reply {
    Reply::to(client.request(Method::POST, &format!("{case}/documents")).multipart(form))
}

/// Runs `act` on `count` threads that start together.
pub fn race<T: Send>(count: usize, act: impl Fn(usize) -> T + Sync) -> Vec<T> {
    let start = Barrier::new(count);
    let run = |index| {
        start.wait();
        act(index)
    };
    thread::scope(|scope| {
        let threads: Vec<_> = (0..count).map(|index| scope.spawn(move || run(index))).collect();
        threads.into_iter().map(|thread| thread.join().unwrap()).collect()
    })
}

/// A decision on hour 15 alone.
pub fn ruling(outcome: &str) -> Value {
    json!({ "reason": "Checked against the invoices.", "hours": [{ "hour": "15", "outcome": outcome }] })
}

/// All gas, with a heat rate of 11 and O&M of 4.00.
pub fn costs() -> Value {
    json!({
        "heat_rate_curve": [{ "mw": "20", "heat_rate": "11" }, { "mw": "100", "heat_rate": "11" }],
        "variable_om": "4.00", "gas_percent": "100", "oil_percent": "0", "solid_percent": "0",
    })
}

/// The usual steps, each by the usual member of the cast, on ALPHA_GT1.
pub trait Steps {
    fn case(&self, case: &str) -> Value;
    /// The prices in force, each as `hour=wafp`.
    fn prices(&self, case: &str) -> Vec<String>;
    /// The actions in the case's history, oldest first.
    fn actions(&self, case: &str) -> Vec<String>;
    /// An hour's baseline, operational and validated caps at their first point.
    fn caps(&self, day: &str, hour: &str) -> [String; 3];
    fn set_fip(&self, day: &str, fip: &str);
    fn approve_costs(&self, costs: Value, capacity_factor: &str);
    fn ask(&self, case: &str) -> Value;
    fn extend(&self, case: &str, deadline: impl Into<Value>, until: &str) -> Reply;
    fn decide(&self, case: &str, ruling: Value) -> Reply;
    /// The mail that reaches `recipient` because of `act`.
    fn mail_from(&self, recipient: &str, act: impl FnOnce()) -> Vec<(String, String)>;
    /// Submits one price for [`DAY`], and returns what became of it.
    fn try_price(&self, hour: &str, wafp: &str) -> String;
}

impl Steps for World {
    fn case(&self, case: &str) -> Value {
        self.admin().get(case).ok()
    }

    fn prices(&self, case: &str) -> Vec<String> {
        let price = |hour: &Value| format!("{}={}", text(&hour["hour"]), text(&hour["wafp"]));
        self.case(case)["hours"].as_array().unwrap().iter().map(price).collect()
    }

    fn actions(&self, case: &str) -> Vec<String> {
        listed(&self.admin(), &format!("{case}/history"), "action")
    }

    fn caps(&self, day: &str, hour: &str) -> [String; 3] {
        let caps = self.admin().get(&format!("/resources/ALPHA_GT1/moc/{day}")).ok();
        let hour = caps["hours"].as_array().unwrap().iter().find(|it| it["hour"] == hour).unwrap();
        ["baseline", "operational", "validated"].map(|curve| text(&hour[curve][0]["cap"]))
    }

    fn set_fip(&self, day: &str, fip: &str) {
        self.admin().put(&format!("/fuel-prices/{day}"), json!({ "fip": fip })).ok();
    }

    fn approve_costs(&self, costs: Value, capacity_factor: &str) {
        self.admin().put("/resources/ALPHA_GT1/verifiable-costs/2025-01-01", costs).ok();
        self.admin().put("/resources/ALPHA_GT1/capacity-factors/2026-01", json!({ "percent": capacity_factor })).ok();
    }

    fn ask(&self, case: &str) -> Value {
        self.validator().post(&format!("{case}/requests"), json!({ "question": "Which pipeline carried it?" })).ok()
    }

    fn extend(&self, case: &str, deadline: impl Into<Value>, until: &str) -> Reply {
        let grant = json!({ "deadline": deadline.into(), "until": until, "reason": "The supplier bills late." });
        self.validator().post(&format!("{case}/extensions"), grant)
    }

    fn decide(&self, case: &str, ruling: Value) -> Reply {
        self.validator().post(&format!("{case}/decision"), ruling)
    }

    fn mail_from(&self, recipient: &str, act: impl FnOnce()) -> Vec<(String, String)> {
        let before = self.mail_to(recipient).len();
        act();
        self.mail_to(recipient).split_off(before)
    }

    fn try_price(&self, hour: &str, wafp: &str) -> String {
        outcomes(&self.trader().submit("ALPHA_GT1", DAY, &[(hour, wafp)])).remove(0)
    }
}
