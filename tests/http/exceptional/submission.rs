//! Submitting, replacing and withdrawing prices.

use reqwest::Method;
use serde_json::{Value, json};

use crate::support::{
    Client, DAY, Reply, World,
    steps::{Steps, accepted, column, costs, listed, outcomes, race},
};

fn submit_raw(client: &Client, wafp: &str) -> Reply {
    let body = format!(r#"{{"resource":"ALPHA_GT1","operating_day":"{DAY}","hours":[{{"hour":"15","wafp":{wafp}}}]}}"#);
    Reply::to(client.request(Method::POST, "/submissions").header("Content-Type", "application/json").body(body))
}

fn submit_keyed(client: &Client, resource: &str, key: &str, wafp: &str) -> Reply {
    let body = json!({ "resource": resource, "operating_day": DAY, "hours": [{ "hour": "15", "wafp": wafp }] });
    Reply::to(client.request(Method::POST, "/submissions").header("Idempotency-Key", key).json(&body))
}

#[test]
fn the_window_is_checked_first_then_the_index_then_the_threshold() {
    let world = World::empty("");
    world.admin().put("/qses/ALPHA", json!({ "name": "Alpha" })).ok();
    world.add_resource("ALPHA", "ALPHA_GT1");
    let early = world.trader().submit("ALPHA_GT1", "2026-01-16", &[("15", "1.00")]);
    assert_eq!(outcomes(&early), ["adjustment_period_not_open"]);
    world.at("2026-01-15T09:00:00-06:00");
    assert_eq!(world.try_price("1", "1.00"), "adjustment_period_closed");
    assert_eq!(world.try_price("15", "1.00"), "no_fuel_index_price");
    world.set_fip("2026-01-16", "3.00");
    assert_eq!(world.try_price("15", "1.00"), "no_fuel_index_price");
    world.set_fip("2026-01-12", "3.00");
    assert_eq!(world.try_price("15", "1.00"), "below_threshold");
    assert!(listed(&world.trader(), "/cases", "id").is_empty());
}

#[test]
fn each_hour_is_judged_alone_and_must_be_strictly_above_the_threshold() {
    let world = World::new();
    let reply = world.trader().submit("ALPHA_GT1", DAY, &[("14", "4.50"), ("15", "4.51")]);
    assert_eq!(outcomes(&reply), ["below_threshold", "accepted"]);
    let reply = reply.ok();
    let reason = reply["hours"][0]["message"].as_str().unwrap();
    assert!(["$4.50", "$3.00", "$1.00", "$0.50"].iter().all(|number| reason.contains(number)), "{reason}");
    assert_eq!(world.prices(&format!("/cases/{}", reply["case"])), ["15=4.51"]);
}

#[test]
fn an_approved_fuel_adder_takes_the_place_of_the_default() {
    let world = World::new();
    let mut costs = costs();
    costs["fuel_adder"] = json!("1.10");
    world.approve_costs(costs, "25");
    assert_eq!(world.try_price("15", "5.10"), "below_threshold");
    assert_eq!(world.try_price("15", "5.11"), "accepted");
}

#[test]
fn the_adjustment_period_opens_and_closes_to_the_second() {
    let world = World::new();
    let (early, late) = ("adjustment_period_not_open", "adjustment_period_closed");
    for (now, day, hour, expected) in [
        ("2026-01-14T22:59:59-06:00", DAY, "1", "accepted"),
        ("2026-01-14T23:00:00-06:00", DAY, "1", late),
        ("2026-01-15T12:59:59-06:00", DAY, "15", "accepted"),
        ("2026-01-15T13:00:00-06:00", DAY, "15", late),
        ("2026-03-07T17:59:59-06:00", "2026-03-08", "4", early),
        ("2026-03-07T18:00:00-06:00", "2026-03-08", "4", "accepted"),
        ("2026-03-08T00:59:59-06:00", "2026-03-08", "4", "accepted"),
        ("2026-03-08T01:00:00-06:00", "2026-03-08", "4", late),
        ("2026-10-31T17:59:59-05:00", "2026-11-01", "2R", early),
        ("2026-10-31T18:00:00-05:00", "2026-11-01", "2R", "accepted"),
        ("2026-11-01T00:59:59-05:00", "2026-11-01", "2R", "accepted"),
        ("2026-11-01T01:00:00-05:00", "2026-11-01", "2R", late),
        ("2026-11-01T01:59:59-05:00", "2026-11-01", "3", "accepted"),
        ("2026-11-01T01:00:00-06:00", "2026-11-01", "3", late),
    ] {
        world.hold_clock(now);
        assert_eq!(outcomes(&world.trader().submit("ALPHA_GT1", day, &[(hour, "12.00")])), [expected], "{now}");
    }
}

#[test]
fn the_clock_change_days_have_23_and_25_hours() {
    let world = World::new();
    let hours = |day| column(&world.trader().get(&format!("/resources/ALPHA_GT1/moc/{day}")).ok()["hours"], "hour");
    let (spring, autumn) = (hours("2026-03-08"), hours("2026-11-01"));
    assert_eq!((spring.len(), hours(DAY).len(), autumn.len()), (23, 24, 25));
    assert_eq!(spring[..3], ["1", "2", "4"]);
    assert_eq!(autumn[..4], ["1", "2", "2R", "3"]);
    for (day, hour) in [(DAY, "2R"), (DAY, "0"), (DAY, "25"), ("2026-03-08", "3")] {
        world.trader().submit("ALPHA_GT1", day, &[(hour, "12.00")]).refused(422, "invalid_input");
    }
    world.at("2026-10-31T19:00:00-05:00");
    let case = accepted(&world.trader(), "ALPHA_GT1", "2026-11-01", &[("3", "7"), ("2R", "6"), ("2", "5")]);
    assert_eq!(world.prices(&case), ["2=5.00", "2R=6.00", "3=7.00"]);
}

#[test]
fn a_replacement_changes_its_own_hour_and_a_refused_one_changes_nothing() {
    let world = World::new();
    let case = accepted(&world.trader(), "ALPHA_GT1", DAY, &[("15", "12.00"), ("16", "13.00")]);
    assert_eq!(accepted(&world.officer(), "ALPHA_GT1", DAY, &[("15", "14.00")]), case);
    assert_eq!(world.try_price("15", "4.00"), "below_threshold");
    world.at("2026-01-15T13:00:00-06:00");
    assert_eq!(world.try_price("15", "20.00"), "adjustment_period_closed");
    assert_eq!(world.prices(&case), ["15=14.00", "16=13.00"]);
}

#[test]
fn a_price_can_be_withdrawn_only_inside_its_window() {
    let world = World::new();
    let case = accepted(&world.trader(), "ALPHA_GT1", DAY, &[("15", "12.00"), ("16", "13.00")]);
    world.at("2026-01-15T13:00:00-06:00");
    world.trader().delete(&format!("{case}/hours/15")).refused(409, "adjustment_period_closed");
    world.trader().delete(&format!("{case}/hours/17")).refused(404, "not_found");
    world.trader().delete(&format!("{case}/hours/16")).ok();
    assert_eq!(world.prices(&case), ["15=12.00"]);
    assert_eq!(world.caps(DAY, "16"), ["31.50", "31.50", "null"]);
}

#[test]
fn a_case_is_withdrawn_with_its_last_price_and_returns_with_a_new_one() {
    let world = World::new();
    let case = world.open_case();
    assert_eq!(world.trader().delete(&format!("{case}/hours/15")).ok()["state"], "withdrawn");
    world.trader().upload(&case, "invoice", "a.pdf", "invented").refused(409, "case_withdrawn");
    assert_eq!(world.open_case(), case);
    assert_eq!(world.case(&case)["state"], "awaiting_documents");
}

#[test]
fn a_badly_written_price_or_list_of_hours_is_refused_whole() {
    let world = World::new();
    let trader = world.trader();
    for bad in ["4.515", "1000000", "", "twelve", "NaN", "1,200", "$12", "1.2.3"] {
        let detail = trader.submit("ALPHA_GT1", DAY, &[("14", "12"), ("15", bad)]).refused(422, "invalid_input");
        assert!(detail.contains("hours[1].wafp"), "{detail}");
    }
    trader.submit("ALPHA_GT1", DAY, &[]).refused(422, "invalid_input");
    trader.submit("ALPHA_GT1", DAY, &[("15", "12"), ("15", "13")]).refused(422, "invalid_input");
    trader.submit("ALPHA_GT1", "2026-02-30", &[("15", "12")]).refused(422, "invalid_input");
    submit_raw(&trader, "}").refused(400, "malformed_request");
    assert!(listed(&trader, "/cases", "id").is_empty());
    assert_eq!(world.try_price("15", "-12.00"), "below_threshold");
    assert_eq!(world.try_price("15", "999999.99"), "accepted");
}

#[test]
fn a_json_number_is_read_exactly() {
    let world = World::new();
    assert_eq!(outcomes(&submit_raw(&world.trader(), "4.5")), ["below_threshold"]);
    for (number, written) in [("4.51", "15=4.51"), ("12", "15=12.00"), ("999999.99", "15=999999.99")] {
        let case = format!("/cases/{}", submit_raw(&world.trader(), number).ok()["case"]);
        assert_eq!(world.prices(&case), [written]);
    }
    for bad in ["4.5100000000000000001", "null", "true", "[12]"] {
        submit_raw(&world.trader(), bad).refused(422, "invalid_input");
    }
}

#[test]
fn every_attempt_has_a_receipt_refused_ones_too() {
    let world = World::new();
    let (trader, officer) = (world.trader(), world.officer());
    let refused = trader.submit("ALPHA_GT1", DAY, &[("15", "4.00")]).ok();
    assert_eq!(refused["case"], Value::Null);
    let receipt = officer.get(&format!("/submissions/{}", refused["receipt"])).ok();
    assert_eq!(receipt["received_at"], "2026-01-14T19:00:00-06:00");
    assert_eq!(receipt["submitted_by"], trader.email);
    assert_eq!(column(&receipt["bids"][0]["hours"], "code"), ["below_threshold"]);

    let mail = world.mail_from(&officer.email, || drop(world.open_case()));
    let [(subject, body)] = &mail[..] else { panic!("{mail:?}") };
    assert!(subject.contains("receipt") && body.contains("ALPHA_GT1") && body.contains("accepted"), "{mail:?}");
    assert_eq!(listed(&trader, "/submissions", "id").len(), 2);
}

#[test]
fn a_retry_under_its_idempotency_key_gets_the_first_reply_even_after_the_window() {
    let world = World::new();
    let trader = world.trader();
    let first = submit_keyed(&trader, "ALPHA_GT1", "one", "12.00").ok();
    submit_keyed(&trader, "ALPHA_GT1", "one", "13.00").refused(409, "idempotency_key_reused");
    assert_ne!(submit_keyed(&world.rival(), "BRAVO_GT1", "one", "12.00").ok()["case"], first["case"]);
    world.at("2026-01-15T14:00:00-06:00");
    assert_eq!(submit_keyed(&trader, "ALPHA_GT1", "one", "12.00").ok(), first);
    assert_eq!(listed(&trader, "/submissions", "id").len(), 1);
}

#[test]
fn racing_duplicates_under_one_key_make_one_submission() {
    let world = World::new();
    let trader = world.trader();
    let replies = race(6, |_| submit_keyed(&trader, "ALPHA_GT1", "click", "12.00").ok());
    assert!(replies.iter().all(|reply| *reply == replies[0]), "{replies:?}");
    assert_eq!(listed(&trader, "/submissions", "id").len(), 1);
}

#[test]
fn racing_duplicates_without_a_key_make_one_case_and_one_price() {
    let world = World::new();
    let trader = world.trader();
    let cases = race(6, |_| accepted(&trader, "ALPHA_GT1", DAY, &[("15", "12.00")]));
    assert!(cases.iter().all(|case| *case == cases[0]), "{cases:?}");
    assert_eq!(world.actions(&cases[0]).iter().filter(|it| *it == "prices.submitted").count(), 1);
}

#[test]
fn an_offers_fuel_mix_is_taken_only_inside_the_window_and_up_to_100_percent() {
    let world = World::new();
    let offer = |gas, oil| {
        let mix = json!({ "hours": ["15"], "gas_percent": gas, "oil_percent": oil });
        world.trader().put(&format!("/resources/ALPHA_GT1/offer-fuel-mix/{DAY}"), mix)
    };
    offer("80", "21").refused(422, "invalid_input");
    offer("70", "20").ok();
    world.at("2026-01-15T13:00:00-06:00");
    offer("80", "20").refused(409, "adjustment_period_closed");
}
