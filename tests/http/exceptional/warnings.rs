//! What the pages say before a slip costs money.

use serde_json::json;

use super::slips::confirm;
use crate::support::{DAY, World};

#[test]
fn the_home_page_offers_to_replace_a_suspended_price_until_its_hour_closes() {
    let world = World::new();
    world.open_case();
    let browser = world.browser(&world.trader());
    let warnings = || browser.get("/").ok().texts(".note").concat();
    assert_eq!(warnings(), "");
    world.admin().put(&format!("/fuel-prices/{DAY}"), json!({ "fip": "11.00" })).ok();
    assert!(warnings().contains("hour ending 15") && warnings().contains("Replace it by Thu Jan 15, 2026 13:00 CST"));
    browser.get("/cases/1").says("Cap for hour ending 15");

    world.at("2026-01-15T13:00:00-06:00");
    assert!(warnings().contains("no longer lifts the cap") && !warnings().contains("Replace it"));
    world.at("2026-01-15T14:00:00-06:00");
    assert_eq!(warnings(), "");
    browser.get("/cases").says("Price suspended");
}

#[test]
fn a_receipt_says_that_it_voided_the_attestation_and_doubts_fifty_times_fip() {
    let world = World::new();
    world.officer().attest(&world.open_case()).ok();
    let browser = world.browser(&world.trader());
    let receipt = |wafp| {
        let id = world.trader().submit("ALPHA_GT1", DAY, &[("15", wafp)]).ok()["receipt"].take();
        let text = browser.get(&format!("/submissions/{id}")).ok().text();
        [text.contains("voided the attestation"), text.contains("This is 50 times FIP")]
    };
    assert_eq!(["12.00", "149.99", "150.00"].map(receipt), [[false, false], [true, false], [false, true]]);
    assert!(world.mail_to("officer@alpha.example").iter().any(|(_, body)| body.contains("the attestation is void")));
}

#[test]
fn the_decision_form_names_the_time_left_and_the_colleague_and_drops_no_typed_price() {
    let world = World::new();
    world.open_case();
    world.at("2026-01-16T09:00:00-06:00");
    let browser = world.browser(&world.validator());
    let page = browser.get("/cases/1/decide").says("can still send it until Sun Mar 15, 2026 17:00 CDT");
    let form = page.form("/cases/1/decide").fill(&[("wafp.15", "10.00"), ("reason", "Invented.")]);
    form.send().status(422).says("it is rejected, yet has a lower price");

    let colleague = world.add_user("second@grid.example", "validator", None);
    colleague.post("/cases/1/requests", json!({ "question": "Invented?" })).ok();
    browser.get("/cases/1/decide").says("has this case");
}

#[test]
fn the_timeline_says_whether_day_15_was_met() {
    let world = World::new();
    world.add_resource("ALPHA", "ALPHA_GT2");
    for (resource, case) in [("ALPHA_GT1", "/cases/1"), ("ALPHA_GT2", "/cases/2")] {
        world.trader().submit(resource, DAY, &[("15", "12.00")]).ok();
        world.trader().upload(case, "invoice", "invoice.txt", "invented").ok();
    }
    let verdicts = || {
        let browser = world.browser(&world.monitor());
        ["/cases/1", "/cases/2"].map(|case| browser.get(case).texts(".timeline .good, .timeline .bad").concat())
    };
    world.at("2026-01-29T17:00:00-06:00");
    world.officer().attest("/cases/1").ok();
    assert_eq!(verdicts(), ["Met", ""]);
    world.at("2026-01-29T17:00:01-06:00");
    assert_eq!(verdicts(), ["Met", "Missed"]);
    world.officer().attest("/cases/2").ok();
    assert_eq!(verdicts(), ["Met", "Missed"]);
}

#[test]
fn thousands_are_read_unless_the_comma_may_be_a_decimal_mark() {
    let world = World::new();
    let browser = world.browser(&world.trader());
    let grid = |text| browser.get(&format!("/submit?day={DAY}")).form("/submit").set("wafp.ALPHA_GT1.15", text).send();
    for doubtful in ["9,350", "12,50", "1,25.00", "1.250,00"] {
        grid(doubtful).status(422).says("is not a number");
    }
    confirm(grid("$1,250.00")).ok();
    assert_eq!(world.trader().get("/cases/1").ok()["hours"][0]["wafp"], "1250.00");

    let path = format!("/resources/ALPHA_GT1/ledger/{DAY}");
    browser.get(&path).form(&path).set("burn.15", "4,000").send().ok();
    assert!(world.trader().get("/cases/1/ledger").ok()["burn"][0]["mmbtu"].as_str().unwrap().starts_with("4000"));
}

#[test]
fn a_period_that_runs_backwards_keeps_the_dashboards_form() {
    let world = World::new();
    let page = world.browser(&world.monitor()).get("/dashboard?from=2026-01-20&through=2026-01-10");
    assert_eq!(page.says("choose a period of 1 to 366 days").attributes("#from", "value"), ["2026-01-20"]);
}
