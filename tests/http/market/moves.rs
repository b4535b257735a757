//! What each QSE keeps, gains and owes when a Resource changes hands.

use serde_json::{Value, json};

use crate::support::{
    Client,
    inputs::*,
    ledgers::{clean, saved, unzip},
};

const COSTS: &str = "/resources/ALPHA_GT1/verifiable-costs";

fn moc(day: &str) -> String {
    format!("/resources/{UNIT}/moc/{day}")
}

/// Hour 15's baseline, operational and validated caps, as the client is shown them.
fn caps(client: &Client) -> [String; 3] {
    let caps = client.get(&moc(DAY)).ok();
    ["baseline", "operational", "validated"].map(|curve| text(&caps["hours"][14][curve][0]["cap"]))
}

fn costing(om: &str) -> Value {
    with(costs(), json!({ "variable_om": om }))
}

fn dossier(client: &Client, case: &str) -> String {
    unzip(&saved(client.get(&format!("{case}/dossier")))).values().map(|it| String::from_utf8_lossy(it)).collect()
}

#[test]
fn a_qse_submits_and_reads_caps_only_for_its_own_days() {
    let world = World::new();
    let (old, new) = (world.trader(), world.rival());
    assert_eq!(world.represent("2026-01-16", "BRAVO").each("qse"), ["ALPHA", "BRAVO"]);
    new.submit(UNIT, DAY, &[("15", "12.00")]).refused(404, "not_found");
    new.get(&moc(DAY)).refused(404, "not_found");
    accepted(&old, UNIT, DAY, &[("15", "12.00")]);

    // On the eve, each has a day that is open.
    world.at("2026-01-15T19:00:00-06:00");
    old.submit(UNIT, "2026-01-16", &[("15", "12.00")]).refused(404, "not_found");
    accepted(&new, UNIT, "2026-01-16", &[("15", "12.00")]);
    accepted(&old, UNIT, DAY, &[("24", "12.00")]);
    let browsers = [&old, &new].map(|client| world.browser(client));
    let grids = |day| browsers.each_ref().map(|it| it.get(&format!("/submit?day={day}")).text().contains(UNIT));
    assert_eq!([grids(DAY), grids("2026-01-16")], [[true, false], [false, true]]);
    assert_eq!(world.admin().get(&format!("/resources/{UNIT}")).ok()["qse"], "ALPHA");

    world.at("2026-01-16T00:00:00-06:00");
    assert_eq!(world.admin().get(&format!("/resources/{UNIT}")).ok()["qse"], "BRAVO");
    old.get(&moc(DAY)).ok();
    old.get(&moc("2026-01-16")).refused(404, "not_found");
}

#[test]
fn a_registration_that_is_corrected_leaves_the_wrong_qse_nothing() {
    let world = World::new();
    world.at("2026-01-20T10:00:00-06:00");
    world.add_resource("BRAVO", UNIT);
    world.approve_costs(costs(), "25");
    assert_eq!(caps(&world.rival())[0], "51.00");
    assert_eq!(listed(&world.rival(), COSTS, "variable_om"), ["4.00"]);
    for path in [&moc(DAY), COSTS] {
        world.trader().get(path).refused(404, "not_found");
    }
    let feed = |client: Client| listed(&client, "/cap-changes", "resource").contains(&UNIT.to_owned());
    assert_eq!([feed(world.trader()), feed(world.rival())], [false, true]);
}

#[test]
fn a_mistake_found_late_is_corrected_by_saying_so() {
    let world = World::new();
    world.approve_costs(costs(), "25");
    world.at("2026-01-20T10:00:00-06:00");
    let correction = json!({ "qse": "BRAVO", "correction": true });
    assert_eq!(
        world.admin().put(&format!("/resources/{UNIT}/representation/{DAY}"), correction).each("from"),
        ["null"]
    );
    assert_eq!(caps(&world.rival())[0], "51.00");
    world.trader().get(COSTS).refused(404, "not_found");
    assert!(!export(&world.trader(), "verifiable-costs").contains(UNIT));
    assert!(export(&world.rival(), "verifiable-costs").contains(UNIT));
}

#[test]
fn the_old_qses_case_shows_nothing_that_the_new_one_brought() {
    let world = World::new();
    let (old, new) = (world.trader(), world.rival());
    world.approve_costs(costs(), "25");
    let case = world.open_case();
    world.add_resource("BRAVO", UNIT);
    world.enter_costs("2026-01-10", with(costing("7.77"), json!({ "fuel_adder": "0.93" })));
    let mix = json!({ "hours": ["15"], "gas_percent": "61.5", "oil_percent": "0" });
    new.put(&format!("/resources/{UNIT}/offer-fuel-mix/{DAY}"), mix).ok();
    let own = accepted(&new, UNIT, DAY, &[("15", "20.37")]);
    world.at("2026-01-16T09:00:00-06:00");
    old.upload(&case, "calculation", "wafp.csv", "invented").ok();
    world.officer().attest(&case).ok();
    world.decide(&case, ruling("approved")).ok();

    let shown = |client, case: &str| {
        let browser = world.browser(client);
        let pages = [case, &format!("/resources/{UNIT}/caps/{DAY}?hour=15")].map(|it| browser.get(it).ok().text());
        dossier(client, case) + &pages.concat()
    };
    let (olds, news) = (shown(&old, &case), shown(&new, &own));
    for mark in ["$7.77", "$0.93", "61.5%", "20.37"] {
        assert_eq!([olds.contains(mark), news.contains(mark)], [false, true], "{mark}");
    }
    assert!(!dossier(&world.validator(), &case).contains("$7.77"));
    assert_says(&olds, &["leave out what any other QSE has entered"]);
    // (11 × 12.00 + 4.00) × 1.20
    assert_eq!(caps(&old), ["51.00", "163.20", "163.20"]);
    // 10.5 × 20.37 is above (11 × 20.37 × 61.5% + 7.77) × 1.20, and the new QSE's case is undecided.
    assert_eq!(world.caps(DAY, "15")[1..], ["213.89", "null"]);
}

#[test]
fn the_new_qse_reads_only_the_costs_that_set_its_own_caps() {
    let world = World::new();
    world.enter_costs("2024-01-01", costing("1.11"));
    world.enter_costs("2025-01-01", costing("2.22"));
    world.at("2026-01-14T20:00:00-06:00");
    world.enter_costs("2025-01-01", costing("3.33"));
    world.represent(DAY, "BRAVO").ok();
    world.enter_costs("2026-02-01", costing("4.44"));
    assert_eq!(listed(&world.trader(), COSTS, "variable_om"), ["3.33", "1.11"]);
    assert_eq!(listed(&world.rival(), COSTS, "variable_om"), ["4.44", "3.33"]);

    // Looking back to before the correction: (11 × 3.50 + 2.22) × 1.10, or the generic term alone.
    let then = |client: Client| {
        text(&client.get(&format!("{}?as_of=2026-01-15T01:30:00Z", moc(DAY))).ok()["hours"][0]["baseline"][0]["cap"])
    };
    assert_eq!([then(world.admin()), then(world.rival())], ["44.79", "31.50"]);
}

#[test]
fn of_two_qses_prices_the_later_submission_feeds_the_cap() {
    for first in ["12.00", "400.00"] {
        let world = World::new();
        let case = accepted(&world.trader(), UNIT, DAY, &[("15", first)]);
        world.add_resource("BRAVO", UNIT);
        accepted(&world.rival(), UNIT, DAY, &[("15", "20.00")]);
        assert_eq!(world.caps(DAY, "15")[1], "210.00");
        world.add_resource("ALPHA", UNIT);
        accepted(&world.trader(), UNIT, DAY, &[("15", "400.00")]);
        assert_eq!(world.caps(DAY, "15")[1], "4200.00");
        world.run(&["verify"]);

        world.trader().delete(&format!("{case}/hours/15")).ok();
        assert_eq!(world.caps(DAY, "15")[1], "210.00");
    }
}

#[test]
fn after_a_move_the_old_qse_keeps_its_ledger_and_the_new_one_can_file() {
    let world = World::new();
    let (case, waiting) = (world.filed_case(), world.documented(UNIT, filing()));
    world.add_resource("BRAVO", UNIT);
    let (old, new, ledger) = (world.trader(), world.rival(), format!("/resources/{UNIT}/ledger/{DAY}"));
    assert_eq!(old.put(&ledger, clean("OLD-1")).ok()["hours"][0]["wafp"], "12.00");
    assert!(world.browser(&old).get(&ledger).ok().reply.text().contains("OLD-1"));
    world.browser(&new).get(&ledger).status(404);
    assert_eq!(old.get(&format!("{case}/ledger")).ok()["version"], 1);

    let standard = with(filing(), json!({ "om": { "standard": { "category": "aeroderivative" } } }));
    assert_eq!(new.post(&format!("/resources/{UNIT}/filings"), standard).ok()["qse"], "BRAVO");
    new.post(&format!("/resources/{UNIT}/filings"), filing()).refused(409, "filing_pending");
    assert_eq!(old.get(&waiting).ok()["state"], "filed");
}

#[test]
fn a_duty_goes_with_the_resource() {
    let world = World::new();
    let (old, new) = (world.trader(), world.rival());
    world.approve_costs(costs(), "25");
    world.at("2026-03-21T10:00:00-05:00");
    world.admin().post(&format!("/resources/{UNIT}/cost-update-notices"), json!({})).ok();
    let mail = world.mail_from(&new.email, || drop(world.represent("2026-04-01", "BRAVO").ok()));
    assert_says(&mail[0].1, &["BRAVO represents ALPHA_GT1 from 2026-04-01", "by 2026-04-20"]);
    assert_says(&world.news_at(&new.email, "2026-04-13T08:00:00-05:00"), &["due in 7 days"]);
    assert_eq!([&old, &new].map(|it| listed(it, "/cost-duties", "due_on").len()), [0, 1]);
}

#[test]
fn the_feed_tells_each_qse_of_its_own_days() {
    let world = World::new();
    world.represent("2026-02-01", "BRAVO").ok();
    let cursor = listed(&world.admin(), "/cap-changes", "id").pop().unwrap();
    world.enter_costs("2026-01-10", costs());
    let days = |client: Client| {
        ["from", "through"].map(|it| listed(&client, &format!("/cap-changes?cursor={cursor}"), it).concat())
    };
    assert_eq!(days(world.trader()), ["2026-01-10", "2026-01-31"]);
    assert_eq!(days(world.rival()), ["2026-02-01", "2199-12-31"]);
}

#[test]
fn looking_back_on_a_lost_day_shows_no_costs_that_were_superseded_before_the_qse_had_it() {
    let world = World::new();
    world.enter_costs("2025-01-01", costing("2.22"));
    world.at("2026-01-14T20:00:00-06:00");
    world.enter_costs("2025-01-01", costing("3.33"));
    world.at("2026-01-14T21:00:00-06:00");
    world.represent(DAY, "BRAVO").ok();
    accepted(&world.rival(), UNIT, DAY, &[("15", "12.00")]);
    world.represent(DAY, "ALPHA").ok();
    // The generic term alone, and then (11 × 3.50 + 3.33) × 1.10.
    let known_at =
        |at| text(&world.rival().get(&format!("{}?as_of={at}", moc(DAY))).ok()["hours"][0]["baseline"][0]["cap"]);
    assert_eq!(["2026-01-15T01:30:00Z", "2026-01-15T03:30:00Z"].map(known_at), ["31.50", "46.01"]);
}
