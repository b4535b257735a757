//! The ledger by API and by form, and the prices that it works out.

use serde_json::{Value, json};

use crate::support::{
    Browser, DAY, Form, World,
    ledgers::{clean, codes, ledger, save, trade, with},
};

const FORM: &str = "/resources/ALPHA_GT1/ledger/2026-01-15";

/// 300 at 14.00 and 100 at 22.00, against a burn of 4,000 in hour 15.
fn worked_example(browser: &Browser) -> Form {
    let form = browser.get(FORM).ok().form(FORM).set("burn.15", "4000");
    [("1", "300", "14.00"), ("2", "100", "22.00")].into_iter().fold(form, |form, (line, volume, price)| {
        let id = format!("T-{line}");
        [
            ("trade", &*id),
            ("supplier", "Invented Gas"),
            ("time", "2026-01-14 16:00"),
            ("volume", volume),
            ("price", price),
        ]
        .into_iter()
        .fold(form, |form, (name, value)| form.set(&format!("{name}.{line}"), value))
    })
}

#[test]
fn every_version_is_kept_and_the_same_ledger_again_is_not_a_new_one() {
    let world = World::new();
    let case = world.open_case();
    let versions = ["T-1", "T-1", "T-2"].map(|id| save(&world, &case, clean(id))["version"].clone());
    assert_eq!(versions, [1, 1, 2]);
    let kept = world.monitor().get(&format!("{case}/ledger/versions")).ok();
    assert_eq!([0, 1].map(|at| &kept["items"][at]["purchases"][0]["trade_id"]), ["T-1", "T-2"]);
    let browser = world.browser(&world.validator());
    assert_eq!(browser.get(&format!("{case}/ledger?version=1")).rows("Purchases")[0][0], "T-1");
    assert_eq!(browser.get(&format!("{case}/ledger")).rows("Purchases")[0][0], "T-2");
}

#[test]
fn only_its_own_qse_writes_a_ledger_and_only_until_day_60() {
    let world = World::new();
    let path = format!("{}/ledger", world.open_case());
    world.validator().put(&path, clean("T-1")).refused(403, "forbidden");
    world.rival().put(&path, clean("T-1")).refused(404, "not_found");
    world.at("2026-03-15T17:00:00-05:00");
    world.trader().put(&path, clean("T-1")).ok();
    for path in [&path, &format!("{path}/versions"), &path.replace("ledger", "findings")] {
        world.rival().get(path).refused(404, "not_found");
    }
    world.at("2026-03-15T17:00:01-05:00");
    world.trader().put(&path, clean("T-2")).refused(409, "documents_closed");
}

#[test]
fn a_ledger_that_cannot_be_right_is_refused_by_its_place() {
    let world = World::new();
    let path = format!("{}/ledger", world.open_case());
    let one = || trade("T-1", "400", "12.00");
    for (body, place) in [
        (ledger(&[one(), trade("t-1", "1", "9")]), "purchases"),
        (ledger(&[with(one(), "mmbtu", "-400")]), "purchases[0].mmbtu"),
        (ledger(&[with(one(), "kind", "monthly")]), "purchases[0].kind"),
        (ledger(&[with(one(), "allocations", json!([{ "hour": "2R", "mmbtu": "1" }]))]), "purchases[0].allocations"),
    ] {
        let detail = world.trader().put(&path, body).refused(422, "invalid_input");
        assert!(detail.contains(place), "{detail}");
    }
    world.trader().get(&path).refused(404, "not_found");
}

#[test]
fn a_trade_is_spread_in_proportion_to_the_burn() {
    let world = World::new();
    let spread = with(with(trade("T-1", "1000", "12.00"), "allocations", Value::Null), "spread_mmbtu", 400);
    let burn = json!([{ "hour": "15", "mmbtu": 1000 }, { "hour": "16", "mmbtu": 3000 }, { "hour": "17", "mmbtu": 0 }]);
    let stored = save(&world, &world.open_case(), with(ledger(&[spread]), "burn", burn));
    assert_eq!(
        stored["purchases"][0]["allocations"],
        json!([{ "hour": "15", "mmbtu": "100" }, { "hour": "16", "mmbtu": "300" }])
    );
}

#[test]
fn a_draft_gives_price_share_and_cap_stays_private_and_carries_over_to_the_case() {
    let world = World::new();
    let worked = world.trader().put(FORM, clean("DRAFT-7")).ok();
    assert_eq!(worked["price_to_beat"], "4.50");
    assert_eq!(
        worked["hours"],
        json!([{ "hour": "15", "wafp": "12.00", "share_of_burn_percent": "40", "cap": "126.00" }])
    );
    world.rival().put(FORM, clean("T-1")).refused(404, "not_found");
    assert_eq!(world.validator().get("/cases").each("id").len(), 0);
    assert!(!world.validator().get("/events").ok().to_string().contains("DRAFT-7"));

    let case = world.open_case();
    assert_eq!(world.validator().get(&format!("{case}/ledger")).ok()["purchases"][0]["trade_id"], "DRAFT-7");
}

#[test]
fn a_trader_works_out_a_price_from_trades_on_the_form_and_submits_it() {
    let world = World::new();
    let page = worked_example(&world.browser(&world.trader())).send().ok();
    assert_eq!(page.rows("Prices from the ledger")[0][..5], ["15", "16.00", "10", "168.00", "Qualifies"]);
    page.form(&format!("{FORM}/submit")).send().ok();

    let case = world.validator().get("/cases/1").ok();
    assert_eq!([&case["operating_day"], &case["hours"][0]["wafp"]], [DAY, "16.00"]);
    let stored = world.validator().get("/cases/1/ledger").ok();
    assert_eq!(stored["purchases"][1]["purchased_at"], "2026-01-14T16:00:00-06:00");
    assert_eq!(codes(&world, "/cases/1"), [""; 0]);
}

#[test]
fn an_hour_that_does_not_qualify_starts_unticked() {
    let world = World::new();
    let by_hand = [("burn.16", "4000"), ("share1.15", "300"), ("share2.16", "100")];
    let page = worked_example(&world.browser(&world.trader())).fill(&by_hand).set("burn.15", "3000").send().ok();
    assert_eq!(page.rows("Prices from the ledger")[1][..5], ["16", "22.00", "2.5", "231.00", "Does not qualify"]);
    assert_eq!(page.form(&format!("{FORM}/submit")).values("hours"), ["15"]);
}

#[test]
fn the_form_marks_every_bad_cell_at_once_and_keeps_what_was_typed() {
    let world = World::new();
    let browser = world.browser(&world.trader());
    let page = worked_example(&browser).fill(&[("time.1", "teatime"), ("price.2", "")]).send().status(422);
    assert_eq!(page.attributes("[aria-invalid]", "name"), ["time.1", "price.2"]);
    let again = page.form(FORM);
    assert_eq!(["time.1", "price.1", "burn.15"].map(|name| again.value(name)), ["teatime", "14.00", "4000"]);
    assert_eq!(browser.get(FORM).form(FORM).value("trade.1"), "");
}

#[test]
fn saving_the_form_untouched_changes_nothing_and_a_stale_one_is_refused() {
    let world = World::new();
    let (case, browser) = (world.open_case(), world.browser(&world.trader()));
    let unallocated = with(trade("T-2", "50", "9.125"), "allocations", json!([]));
    let fees = json!([{ "description": "Pipeline fee", "amount": "500" }]);
    save(&world, &case, with(ledger(&[trade("T-1", "400", "12.00"), unallocated]), "fixed_costs", fees));
    let latest = || world.trader().get(&format!("{case}/ledger")).ok()["version"].clone();

    let form = browser.get(FORM).form(FORM).send().ok().form(FORM);
    assert_eq!(latest(), 1);
    save(&world, &case, clean("T-3"));
    let page = form.set("price.1", "13.00").send().status(409);
    assert_eq!((latest(), page.form(FORM).value("price.1")), (json!(2), "13.00"));
}
