//! Paragraph (o): supply contracts on file.
//!
//! Ten Business Days after Monday 2026-08-31 is Tuesday 09-15, because of Labor Day.

use reqwest::{Method, blocking::multipart::Form};
use serde_json::{Value, json};

use crate::support::{
    Client,
    inputs::*,
    ledgers::{self, saved, unzip},
    steps::file,
};

/// Lodges a contract of ALPHA_GT1 for 2026, with some fields replaced.
pub fn lodge(client: &Client, changes: &[(&str, &str)]) -> Reply {
    let usual = [
        ("supplier", "Invented Gas, L.P."),
        ("reference", "FIRM-1"),
        ("resource", UNIT),
        ("first_day", "2026-01-01"),
        ("last_day", "2026-12-31"),
        ("file", "invented contract"),
    ];
    let add = |form: Form, (name, value): (&'static str, &str)| match (
        name,
        changes.iter().find(|it| it.0 == name).map_or(value, |it| it.1).to_owned(),
    ) {
        (_, value) if value.is_empty() => form,
        ("file", text) => form.part(name, file("supply.txt", text)),
        (_, value) => form.text(name, value),
    };
    Reply::to(client.request(Method::POST, "/contracts").multipart(usual.into_iter().fold(Form::new(), add)))
}

fn world() -> World {
    let world = World::with(CURRENT);
    world.at("2026-08-31T16:00:00-05:00");
    world
}

/// Submits 12.00 for each hour, at once, with an offer and a ledger that has it all from a contract.
fn rest_on(world: &World, day: &str, trade_id: &str, hours: &[&str]) -> String {
    let trader = world.trader();
    let case = accepted(&trader, UNIT, day, &hours.iter().map(|hour| (*hour, "12.00")).collect::<Vec<_>>());
    let offer = json!({ "hours": hours, "gas_percent": "100", "oil_percent": "0" });
    trader.put(&format!("/resources/{UNIT}/offer-fuel-mix/{day}"), offer).ok();
    let hourly: Vec<_> = hours.iter().map(|hour| json!({ "hour": hour, "mmbtu": "50" })).collect();
    let purchase = json!({ "trade_id": trade_id, "supplier": "INVENTED GAS LP", "kind": "contract", "mmbtu": "9000",
                           "purchased_at": "2026-08-01T09:00:00-05:00", "price": "12.00", "allocations": hourly });
    ledgers::save(world, &case, json!({ "purchases": [purchase], "burn": hourly }));
    case
}

fn findings(world: &World, case: &str) -> Vec<String> {
    let items = world.validator().get(&format!("{case}/findings")).ok();
    let line = |it: &Value| format!("{} {}: {}", text(&it["hour"]), text(&it["code"]), text(&it["message"]));
    items["items"].as_array().unwrap().iter().map(line).collect()
}

#[test]
fn a_contract_is_lodged_once_and_stays_its_qses() {
    let world = world();
    let trader = world.trader();
    assert_refused(lodge(&trader, &[("file", "")]), &["attach the contract"]);
    assert_refused(lodge(&trader, &[("resource", "")]), &["1 to 200 Resources"]);
    assert_refused(lodge(&trader, &[("last_day", "2025-12-31")]), &["cannot end before"]);
    assert_refused(lodge(&trader, &[("supplier", "—")]), &["supplier's name"]);
    lodge(&world.rival(), &[]).refused(404, "not_found");
    lodge(&world.validator(), &[]).refused(403, "forbidden");

    let first = lodge(&trader, &[]).ok();
    assert_eq!((&first["id"], &first["usable_from"]), (&json!(1), &json!("2026-09-15")));
    world.at("2026-09-02T09:00:00-05:00");
    assert_eq!(lodge(&world.officer(), &[("supplier", "invented gas lp")]).ok(), first);
    assert_eq!(world.times_recorded("contract.lodged"), 1);
    assert_eq!(lodge(&trader, &[("file", "amended")]).ok()["usable_from"], "2026-09-17");
    let page = world.browser(&trader).get("/submit").ok();
    assert_says(&page.rows("Supply contracts").concat().join(" "), &["FIRM-1", "2026-09-15", "Not yet usable"]);

    world.represent("2026-09-10", "BRAVO").ok();
    world.at("2026-09-20T09:00:00-05:00");
    let document = format!("/documents/{}", first["documents"][0]["id"]);
    assert_eq!(trader.get(&document).text(), "invented contract");
    assert_eq!(listed(&trader, "/contracts", "id"), ["2", "1"]);
    for path in ["/contracts/1", &document] {
        world.rival().get(path).refused(404, "not_found");
    }
    assert!(listed(&world.rival(), "/contracts?qse=ALPHA", "id").is_empty());
    assert_refused(lodge(&world.rival(), &[("last_day", "2026-09-09")]), &["on no day of the term"]);
    for _ in 0..2 {
        assert_eq!(trader.post("/contracts/1/withdrawal", json!({})).ok()["withdrawn_at"], "2026-09-20T09:00:00-05:00");
    }
    assert_eq!(world.times_recorded("contract.withdrawn"), 1);
    world.run(&["verify"]);
}

#[test]
fn each_hour_needs_the_contract_usable_on_the_day_of_its_submission() {
    let world = world();
    lodge(&world.trader(), &[]).ok();
    lodge(&world.trader(), &[("reference", "SUMMER"), ("last_day", "2026-09-10")]).ok();
    world.at("2026-09-14T23:59:59-05:00");
    rest_on(&world, "2026-09-15", "any", &["7"]);
    world.at("2026-09-15T00:00:00-05:00");
    let case = rest_on(&world, "2026-09-15", "any", &["7", "15"]);
    let [early] = findings(&world, &case).try_into().unwrap();
    assert_says(&early, &["7 contract_not_on_file", "submitted on 2026-09-14", "only from 2026-09-15"]);
    assert_eq!(listed(&world.trader(), &format!("{case}/contracts"), "reference"), ["FIRM-1"]);
    world.browser(&world.validator()).get(&case).ok().says("FIRM-1 with Invented Gas, L.P.");
    let dossier = unzip(&saved(world.validator().get(&format!("{case}/dossier"))));
    assert_eq!(dossier["documents/1-supply.txt"], b"invented contract");
    assert!(dossier.keys().any(|path| path.ends_with("/contracts.json")));

    // A reference means that contract, though another would do.
    world.at("2026-09-16T06:00:00-05:00");
    let ended = rest_on(&world, "2026-09-16", "summer", &["15"]);
    assert_says(&findings(&world, &ended).concat(), &["none is lodged for ALPHA_GT1 on 2026-09-16"]);

    world.trader().post("/contracts/1/withdrawal", json!({})).ok();
    assert_eq!(findings(&world, &case).len(), 1, "what was submitted still rests on it");
    world.at("2026-09-17T06:00:00-05:00");
    let late = rest_on(&world, "2026-09-17", "FIRM-1", &["15"]);
    assert_says(&findings(&world, &late).concat(), &["contract_not_on_file", "was withdrawn"]);
}

#[test]
fn the_notice_is_that_of_the_rules_for_the_days_supplied() {
    let world = World::new();
    world.at("2026-07-24T09:00:00-05:00");
    assert_eq!(lodge(&world.trader(), &[]).ok()["usable_from"], "2026-07-24");
    world.put_rulebook("name = 'ours'\nextends = 'current'").ok();
    assert_eq!(world.trader().get("/contracts/1").ok()["usable_from"], "2026-08-07");
    assert_eq!(lodge(&world.trader(), &[("reference", "FIRM-2")]).ok()["usable_from"], "2026-08-07");
    world.at("2026-08-03T06:00:00-05:00");
    let case = rest_on(&world, "2026-08-03", "any", &["15"]);
    assert_says(&findings(&world, &case).concat(), &["only from 2026-08-07"]);
}

#[test]
fn an_ineligible_cost_marks_later_prices_until_it_is_taken_back() {
    let world = world();
    let trader = world.browser(&world.trader());
    let terms = [
        ("supplier", "Invented Gas LP"),
        ("reference", "FIRM-1"),
        ("first_day", "2026-09-01"),
        ("last_day", "2026-12-31"),
    ];
    let form =
        || trader.get("/contracts").ok().form("/contracts").fill(&terms).attach("file", "supply.txt", "invented");
    form().send().status(422).says("1 to 200 Resources");
    form().set("resource", UNIT).send().ok().says("It is on file");
    world.at("2026-09-21T06:00:00-05:00");
    let earlier = rest_on(&world, "2026-09-21", "any", &["15"]);
    world.at("2026-09-21T07:00:00-05:00");

    let naming = json!({ "cost": "Reservation of $0.37", "reason": "It is fixed." });
    world.trader().post("/contracts/1/ineligible-costs", naming.clone()).refused(403, "forbidden");
    let mail = world.mail_from(&world.trader().email, || {
        world.validator().post("/contracts/1/ineligible-costs", naming.clone()).ok();
        world.admin().post("/contracts/1/ineligible-costs", naming.clone()).ok();
    });
    assert!(mail[0].1.contains("ineligible") && !mail[0].1.contains("0.37"), "{mail:?}");
    assert_eq!(world.times_recorded("contract.cost_ineligible"), 1);
    world.browser(&world.trader()).get("/contracts/1").ok().says("It is fixed.");

    world.at("2026-09-22T06:00:00-05:00");
    let later = rest_on(&world, "2026-09-22", "any", &["15"]);
    assert!(findings(&world, &earlier).is_empty());
    assert_says(&findings(&world, &later).concat(), &["15 contract_cost_ineligible", "Reservation of $0.37"]);
    world.officer().attest(&later).ok();
    let validator = world.browser(&world.validator());
    assert_eq!(
        validator.get(&format!("{later}/decide")).form(&format!("{later}/decide")).value("outcome.15"),
        "approved"
    );

    validator.get("/contracts/1").form("/contracts/1/eligible").send().ok().says("ERCOT has named none");
    assert!(findings(&world, &later).is_empty());
    world.browser(&world.trader()).get("/contracts/1").form("/contracts/1/withdraw").send().ok().says("Withdrawn");
}
