//! Forms with several things wrong at once, and values as people write them.

use itertools::Itertools;
use serde_json::json;

use crate::{
    rmr::terms,
    support::{Browser, Page, inputs::*},
};

/// A QSE's own installation, where one user has every form, with something on each page.
pub fn desk() -> (World, Browser) {
    let world = World::empty("in_house = 'ALPHA'");
    let admin = world.admin();
    admin.put("/qses/ALPHA", json!({ "name": "Alpha (invented)" })).ok();
    world.add_resource("ALPHA", UNIT);
    world.enter_costs("2025-01-01", costs());
    let zonal = with(terms("2026-01-31"), json!({ "form": "zonal" }));
    admin.put(&format!("/resources/{UNIT}/rmr-agreements/2026-01-01"), zonal).ok();
    let creditors = json!([{ "qse": "OTHER", "owed": "900" }]);
    admin.post("/short-pays", json!({ "day": "2026-01-10", "received": 100, "fees": 0, "creditors": creditors })).ok();
    let staff = world.browser(&world.trader());
    (world, staff)
}

fn flagged(page: &Page) -> Vec<String> {
    page.attributes("[aria-invalid]", "name")
}

/// Posts nonsense for every day and figure, something sound for the rest, and finds it all again.
#[track_caller]
fn spoil(page: &Page, action: &str) {
    let form = format!("form[method=post][action='{action}']");
    let names = |css: &str| page.attributes(&format!("{form} {css}"), "name");
    let spoilt = names(":is([inputmode=decimal], [type=date], [type=month], [type=number])");
    let mut typed = spoilt.iter().map(|name| (name.clone(), format!("no {name}"))).collect_vec();
    typed.extend(names(":is([type=text], textarea)").into_iter().map(|name| (name, "7".to_owned())));
    for name in names("select") {
        let last = page.attributes(&format!("{form} [name='{name}'] option"), "value").pop().unwrap();
        typed.push((name, last));
    }
    typed
        .extend(names("[type=checkbox]").into_iter().zip(page.attributes(&format!("{form} [type=checkbox]"), "value")));

    let refused = typed.iter().fold(page.form(action), |form, (name, value)| form.set(name, value)).send().status(422);
    // With a start's three parts given, its sum is the fault. The last basis of O&M has no actual costs.
    let is_moot = |name: &&String| {
        ["_to_breaker_close", "_to_lsl", "_shutdown"].iter().any(|part| name.ends_with(part))
            || action.ends_with("/filing")
                && name.ends_with("_om")
                && !page.attributes(&format!("#om #{name}"), "id").is_empty()
    };
    let named = flagged(&refused);
    assert_eq!(spoilt.iter().filter(|name| !is_moot(name) && !named.contains(name)).collect_vec(), [""; 0], "{action}");
    let again = refused.form(action);
    assert!(typed.iter().all(|(name, value)| again.value(name) == value), "{action} lost something");
    assert_eq!(refused.attributes("details:not([open]) [aria-invalid]", "name"), [""; 0], "{action}");
    let others = format!("form:not([action='{action}']) :is([value^='no '], [aria-invalid])");
    assert_eq!(refused.attributes(&others, "name"), [""; 0], "{action}");
}

#[test]
fn every_form_names_all_its_faults_and_keeps_what_was_typed() {
    let (_world, staff) = desk();
    let of_unit = ["", "/costs", "/filing", "/representation", "/rmr/2026-01", "/commitments/2026-01-15"];
    let rest = ["/resources", "/fuel-prices", "/holidays", "/thresholds", "/cost-caps", "/rmr/agreement", "/contracts"];
    let paths = of_unit.map(|path| format!("/resources/{UNIT}{path}")).into_iter().chain(rest.map(String::from));
    for path in paths.chain(["/short-pays".into(), "/short-pays/1".into()]) {
        let page = staff.get(&path).ok();
        let actions = page.attributes("form[method=post]:has([inputmode=decimal], [type=date])", "action");
        assert!(!actions.is_empty(), "{path}");
        actions.iter().for_each(|action| spoil(&page, action));
    }
}

#[test]
fn faults_that_show_only_once_the_values_are_read_are_named_together() {
    let (_world, staff) = desk();
    let refuse = |path: &str, action: &str, fields: &[_]| staff.get(path).form(action).fill(fields).send().status(422);
    let correction = format!("/rmr/agreement?resource={UNIT}&correcting=2026-01-01");
    let terms = [("through", "12/31/2025"), ("capacity_mw", "0"), ("gas_percent", "90%"), ("most_mwh", "-1,000")];
    assert_eq!(flagged(&refuse(&correction, "/rmr/agreement", &terms)), terms.map(|(name, _)| name));

    let recovery = [("day", "1/9/2026"), ("amount", "$1,000.00")];
    assert_eq!(flagged(&refuse("/short-pays/1", "/short-pays/1/recoveries", &recovery)), ["day", "amount"]);
    let charge = [("charged_on", "1/9/2026"), ("loads", "ALPHA 0")];
    assert_eq!(flagged(&refuse("/short-pays/1", "/short-pays/1/load-charge", &charge)), ["charged_on", "loads"]);

    let contract = [("supplier", "Gas"), ("reference", "C"), ("first_day", "2026-02-02"), ("last_day", "2026-02-01")];
    refuse("/contracts", "/contracts", &contract).says("cannot end before").says("choose 1 to").says("attach the");
}

#[test]
fn a_ledger_takes_times_as_people_write_them_and_says_why_one_is_doubtful() {
    let world = World::new();
    let path = format!("/resources/{UNIT}/ledger/{DAY}");
    let lines = [
        [
            ("trade.1", "A"),
            ("supplier.1", "Gas"),
            ("time.1", "1/14/2026 2:30"),
            ("volume.1", "1,000"),
            ("price.1", "$12"),
        ],
        [
            ("trade.2", "B"),
            ("supplier.2", "Gas"),
            ("time.2", "Jan 14 2026 1530 ET"),
            ("volume.2", "9"),
            ("price.2", "9,350"),
        ],
    ];
    let form = world.browser(&world.trader()).get(&path).form(&path).fill(&lines.concat()).set("burn.15", "1,009");
    let refused = form.send().status(422).says("could be morning or afternoon");
    assert_eq!(flagged(&refused), ["time.1", "price.2"]);
    let saved = refused.form(&path).fill(&[("time.1", "1/14/2026 2:30 pm"), ("price.2", "12")]).send().ok().form(&path);
    assert_eq!([saved.value("time.1"), saved.value("time.2")], ["2026-01-14 14:30:00"; 2]);
}

#[test]
fn a_filter_that_cannot_be_read_comes_back_on_its_page() {
    let world = World::new();
    let (trader, caps) = (world.browser(&world.trader()), format!("/resources/{UNIT}/caps/{DAY}"));
    let page =
        trader.get(&format!("{caps}?as_of=1/14/2026+6:59&hour=99")).status(422).says("Each hour's highest point");
    assert_eq!(page.attributes("[aria-invalid]", "value"), ["1/14/2026 6:59"]);
    assert_eq!(page.texts(".errors li").len(), 2);
    trader.get(&format!("{caps}?as_of=1/14/2026+7pm")).ok().says("known at Jan 14, 2026 19:00:00 CST");
}

#[test]
fn a_refused_form_fills_no_field_of_the_same_name_in_another() {
    let (world, _) = desk();
    world.at("2026-02-02T09:00:00-06:00");
    let costs = json!([{ "category": "fuel", "description": "Invented", "amount": "10" }]);
    let id = &world.trader().post("/rmr-filings", json!({ "resource": UNIT, "month": "2026-01", "costs": costs })).ok()
        ["id"];
    let filing = format!("/rmr-filings/{id}");
    world.trader().upload(&filing, "invoice", "invoices.txt", "invented").ok();
    world.officer().attest(&filing).ok();
    let page = world.browser(&world.trader()).get(&filing).ok();
    assert_eq!(page.attributes("[id]", "id").into_iter().duplicates().collect_vec(), [""; 0]);
    ["deviation", "approve"].iter().for_each(|ending| spoil(&page, &format!("{filing}/{ending}")));
    let refused = page.form(&format!("{filing}/deviation")).set("reason", "Late bills.").send().status(422);
    assert_eq!(refused.form(&format!("{filing}/approve")).value("reason"), "");
}
