//! Disputes, RMR months and cost filings go the same way as cases.

use itertools::Itertools;
use serde_json::{Value, json};

use super::{TRADER, house, next_due, package, send, unsent};
use crate::{
    rmr::terms,
    support::{
        DAY,
        inputs::{Inputs, UNIT, assert_says, filing, with},
        ledgers, steps,
    },
};

const DISPUTE: &str = "/disputes/1";

fn dispute() -> Value {
    json!({
        "resource": UNIT, "ground": "gas", "operating_days": [DAY], "amount": 12160.5,
        "contact": "Tess Trader", "reason": "The storm raised the price.",
    })
}

#[test]
fn a_dispute_must_be_sent_in_its_window_and_only_ercot_denies_it() {
    let world = house("");
    let trader = world.trader();
    world.at("2026-01-21T10:00:00-06:00");
    let commitment = json!({ "hours": [{ "hour": "15", "by": "ruc" }], "starts": [] });
    trader.put(&format!("/resources/{UNIT}/commitments/{DAY}"), commitment).ok();
    trader.post("/disputes", dispute()).ok();
    // The True-Up is on 14 July, and the 20 Business Days before it are closed.
    assert_eq!(next_due(&world, "dispute"), "2026-06-14T23:59:59.999999-05:00");
    let fuel =
        json!({ "purchases": [ledgers::trade("T1", "1900", "10.00")], "burn": [{ "hour": "15", "mmbtu": "1900" }] });
    trader.put(&format!("{DISPUTE}/ledger/{DAY}"), fuel).ok();
    let files = package(&world, DISPUTE);
    assert_says(&files["cover.html"], &["$12160.50", "The storm raised the price."]);
    assert_says(&files["purchases-2026-01-15.csv"], &["T1", "1900"]);
    send(&world, DISPUTE, json!({})).ok();
    assert_eq!(next_due(&world, "dispute"), "null");
    trader.put(DISPUTE, json!({ "amount": "12000" })).ok();
    assert_eq!(unsent(&world, DISPUTE), "the latest figures");

    trader.post(&format!("{DISPUTE}/requests"), json!({ "question": "The invoice?" })).ok();
    assert_says(&world.news_at(TRADER, "2026-02-10T10:00:00-06:00"), &["ERCOT may deny the dispute"]);
    assert_eq!(trader.get(DISPUTE).ok()["resolution"], json!(null));

    let denial = json!({ "resolution": "denied", "reason": "No invoice came.", "resolved_on": "2026-02-02" });
    trader.post(&format!("{DISPUTE}/resolution"), denial).ok();
    // 45 days to begin ADR, from ERCOT's day and not from the day of recording.
    assert_eq!(next_due(&world, "dispute"), "2026-03-19T17:00:00-05:00");
    let earlier = json!({ "question": "Asked before that.", "asked_on": "2026-02-01" });
    assert_says(&trader.post(&format!("{DISPUTE}/requests"), earlier).refused(422, "invalid_input"), &["2026-02-02"]);
    world.run(&["verify"]);
}

#[test]
fn a_dispute_that_went_in_time_can_be_recorded_after_its_window() {
    let world = house("");
    world.at("2026-06-20T10:00:00-05:00");
    world.trader().post("/disputes", dispute()).refused(409, "dispute_window_closed");
    world.trader().post("/disputes", with(dispute(), json!({ "sent_at": "2026-06-12T15:00:00-05:00" }))).ok();
    assert_eq!(world.trader().get("/disputes/1/dispatches").each("sent_at"), ["2026-06-12T15:00:00-05:00"]);
    assert_eq!(next_due(&world, "dispute"), "null");
}

#[test]
fn an_rmr_month_counts_as_filed_when_its_package_went() {
    let world = house("");
    let (trader, month) = (world.trader(), "/rmr-filings/1");
    trader.put(&format!("/resources/{UNIT}/rmr-agreements/{DAY}"), terms("2026-01-31")).ok();
    world.at("2026-02-05T10:00:00-06:00");
    let costs = json!([{ "category": "fuel", "description": "Gas", "amount": "12000" }]);
    trader.post("/rmr-filings", json!({ "resource": UNIT, "month": "2026-01", "costs": costs })).ok();
    trader.upload(month, "invoice", "invoices.txt", "invented").ok();
    world.officer().attest(month).ok();
    assert_says(&package(&world, month)["costs.csv"], &["fuel,Gas,12000"]);
    assert_says(
        &world.news_at(TRADER, "2026-02-15T08:00:00-06:00"),
        &["Final statement is in 1 day", "not recorded as sent"],
    );

    world.at("2026-02-18T10:00:00-06:00");
    send(&world, month, json!({})).ok();
    assert_eq!(trader.get(&format!("{month}/findings")).each("code"), ["late_for_final"]);
    let asked = json!({ "deadline": "final", "until": "2026-02-20", "reason": "Our books closed late." });
    trader.post(&format!("{month}/deviation"), asked).ok();
    trader.post(&format!("{month}/deviation/answer"), json!({ "granted": true, "reason": "Once." })).ok();
    assert_eq!(trader.get(&format!("{month}/findings")).each("code"), [""; 0]);
    assert_eq!(trader.get("/notices").each("id"), [""; 0]);
    assert_eq!(trader.post(&format!("{month}/approval"), json!({ "reason": "In full." })).ok()["state"], "approved");
}

#[test]
fn a_cost_filing_keeps_its_duty_s_deadline_until_it_is_sent() {
    let world = house("");
    world.trader().put(&format!("/resources/{UNIT}/verifiable-costs/2025-01-01"), steps::costs()).ok();
    let due = world.trader().post(&format!("/resources/{UNIT}/cost-update-notices"), json!({})).ok();
    // Thirty days from 14 January.
    assert_eq!(due["due_on"], "2026-02-13");
    let path = world.documented(UNIT, filing());
    assert_eq!(next_due(&world, "filing"), "2026-02-13T23:59:59.999999-06:00");
    assert!(package(&world, &path).keys().contains(&"costs.json".to_owned()));
    send(&world, &path, json!({})).ok();
    assert_eq!(next_due(&world, "filing"), "null");
}
