//! Building a case's package, and recording when it went.

use itertools::Itertools;
use serde_json::json;

use super::{CASE, DAY_15, MORNING_AFTER, TRADER, complete_case, next_due, package, send, unsent};
use crate::support::{
    Page, World,
    inputs::{Inputs, assert_says},
    ledgers,
    steps::Steps,
};

const DAY_60: &str = "2026-03-15T17:00:00-05:00";

#[test]
fn day_15_stays_owed_until_the_package_is_recorded_as_sent() {
    let world = complete_case();
    let heading = |page: Page| page.texts("h1").remove(0);
    assert!(heading(world.browser(&world.trader()).get(CASE)).ends_with("Ready to send"));
    assert_eq!(next_due(&world, "case"), DAY_15);
    assert_eq!(unsent(&world, CASE), "the figures, 1 document, the attestation");
    assert_says(&world.news_at(TRADER, "2026-01-22T08:00:00-06:00"), &["in 7 days", "not recorded as sent"]);
    assert_says(&world.news_at(TRADER, "2026-01-30T08:00:00-06:00"), &["with nothing recorded as sent"]);

    send(&world, CASE, json!({ "sent_at": "2026-01-30T08:00:01-06:00" })).refused(422, "invalid_input");
    send(&world, CASE, json!({ "sent_at": "2025-01-29T16:00:00-06:00" })).refused(422, "invalid_input");
    let trader = world.browser(&world.trader());
    let form = trader.get(CASE).form("/cases/1/sent").fill(&[("sent_at", "1/29/2026 4:30 pm"), ("means", "Ticket 41")]);
    let page = form.send().ok();
    assert_says(&page.text(), &["Sent Thu Jan 29, 2026 16:30 CST", "Ticket 41", "All that is on file has gone"]);
    assert_says(&page.texts(".timeline li").join("|"), &["17:00 CST Met"]);
    assert!(heading(page).ends_with("Sent to ERCOT"));
    assert_eq!(next_due(&world, "case"), DAY_60);

    // Said again, it is no second package. Taken back, the deadline is owed again.
    assert_eq!(send(&world, CASE, json!({})).each("sent_at"), ["2026-01-29T16:30:00-06:00"]);
    world.trader().delete("/cases/1/dispatches/1").ok();
    world.trader().delete("/cases/1/dispatches/1").refused(404, "not_found");
    assert_eq!(next_due(&world, "case"), DAY_15);
    assert_eq!(
        world.actions(CASE).iter().filter(|it| it.starts_with("package.")).join(" "),
        "package.sent package.taken_back"
    );
    world.run(&["verify"]);
}

#[test]
fn what_came_after_a_package_went_is_still_to_send_and_survives_a_restore() {
    let world = complete_case();
    world.at("2026-01-20T10:00:00-06:00");
    world.trader().upload(CASE, "trade-log", "trades.txt", "invented too").ok();
    let ledger =
        json!({ "purchases": [ledgers::trade("T1", "500", "12.00")], "burn": [{ "hour": "15", "mmbtu": "500" }] });
    world.trader().put("/cases/1/ledger", ledger).ok();
    send(&world, CASE, json!({ "sent_at": MORNING_AFTER })).ok();
    assert_eq!(unsent(&world, CASE), "the latest figures, 1 document");
    assert_eq!(next_due(&world, "case"), DAY_60);

    let backup = world.folder.path().join("backup.zip");
    world.run(&["backup", backup.to_str().unwrap()]);
    let mut restored = World::empty("in_house = 'ALPHA'");
    restored.stop();
    restored.run(&["restore", backup.to_str().unwrap()]);
    restored.hold_clock("2026-01-20T10:00:00-06:00");
    restored.start();
    let trader = restored.client(TRADER, &world.trader().token);
    assert_eq!(trader.get("/cases/1/dispatches").ok(), world.trader().get("/cases/1/dispatches").ok());

    send(&world, CASE, json!({ "sent_at": MORNING_AFTER, "held_everything": true })).ok();
    assert_eq!(unsent(&world, CASE), "");
    let corrected = json!({ "purchases": [ledgers::trade("T1", "400", "12.00")], "burn": [] });
    world.trader().put("/cases/1/ledger", corrected).ok();
    assert_eq!(unsent(&world, CASE), "the latest figures");
}

#[test]
fn a_package_has_the_claim_and_none_of_the_staffs_own_checks() {
    let world = complete_case();
    let trader = world.trader();
    let ledger =
        json!({ "purchases": [ledgers::trade("T1", "500", "11.00")], "burn": [{ "hour": "15", "mmbtu": "500" }] });
    trader.put("/cases/1/ledger", ledger).ok();
    assert_eq!(trader.get("/cases/1/findings").each("code"), ["wafp_mismatch"]);
    assert_eq!(trader.post("/cases/1/notes", json!({ "note": "Our weak spot." })).each("note"), ["Our weak spot."]);

    let files = package(&world, CASE);
    assert_eq!(files.keys().join(" "), "1-invoice.txt SHA256SUMS calculation.csv cover.html ledger.csv");
    assert_says(&files["calculation.csv"], &["ALPHA_GT1,2026-01-15,15,12.00,2026-01-14T18:30:00-06:00,11.00,100"]);
    assert_says(&files["cover.html"], &["Invented Officer", "invoice.txt", "$12.00/MMBtu"]);
    assert!(!files.values().any(|it| it.contains("weak spot") || it.contains("wafp_mismatch")));
    // A download is no sending.
    assert_eq!(next_due(&world, "case"), DAY_15);
}

#[test]
fn several_cases_go_in_one_package_all_or_none() {
    let world = complete_case();
    world.add_resource("ALPHA", "ALPHA_GT2");
    world.trader().submit("ALPHA_GT2", "2026-01-16", &[("15", "12.00")]).ok();
    let trader = world.browser(&world.trader());
    assert_says(&trader.get("/packages").ok().text(), &["1 to send", "1 claim"]);
    world.trader().upload("/cases/2", "invoice", "second.txt", "invented").ok();
    world.officer().attest("/cases/2").ok();

    let form = trader.get("/packages").form("/packages");
    let zip = form.clone().to("/packages/download").send();
    assert_says(zip.reply.header("content-disposition"), &["fuelcase-package-2-cases.zip"]);
    world.trader().upload("/cases/2", "invoice", "late.txt", "not in that download").ok();
    assert_says(&form.send().text(), &["Case 2: Someone changed this case"]);
    assert_ne!(unsent(&world, CASE), "");

    let page = trader.get("/packages").form("/packages").send().ok();
    assert_says(&page.text(), &["Recorded as sent: 2 cases.", "Nothing is ready to send."]);
}

#[test]
fn ercots_own_installation_has_no_packages() {
    let world = World::new();
    let case = world.filed_case();
    send(&world, &case, json!({})).refused(409, "not_in_house");
    world.trader().get(&format!("{case}/package")).refused(409, "not_in_house");
    let asked = json!({ "question": "Which pipeline?", "asked_on": "2026-01-15" });
    assert_says(
        &world.validator().post(&format!("{case}/requests"), asked).refused(422, "invalid_input"),
        &["asked_on"],
    );
    world.trader().put("/fuel-prices/2026-01-16", json!({ "fip": "3.00" })).refused(403, "forbidden");
}
