//! Paragraph (n): only mitigated hours need proof.
//!
//! Prices are submitted on 2026-08-03, so day 15 is 08-18 and day 60 is 10-02.

use serde_json::{Value, json};

use crate::support::{inputs::*, ledgers};

const AUGUST: &str = "2026-08-03";
const PATH: &str = "/resources/ALPHA_GT1/mitigated-hours/2026-08-03";

/// With a case of hours 15 and 16, on the morning after.
fn world(settings: &str) -> (World, String) {
    let world = World::with(settings);
    world.at("2026-08-03T06:00:00-05:00");
    let case = accepted(&world.trader(), UNIT, AUGUST, &[("15", "12.00"), ("16", "13.00")]);
    world.at("2026-08-04T09:00:00-05:00");
    (world, case)
}

fn record(world: &World, hours: &[&str]) -> Value {
    world.admin().put(PATH, json!({ "hours": hours })).ok()
}

fn state(world: &World, case: &str) -> String {
    text(&world.case(case)["state"])
}

fn news(world: &World, act: impl FnOnce()) -> String {
    world.mail_from(&world.trader().email, act).into_iter().map(|(_, body)| body).collect()
}

#[test]
fn hours_are_recorded_once_the_day_has_ended_by_an_administrator_alone() {
    let world = World::new();
    let (case, path) = (world.open_case(), format!("/resources/{UNIT}/mitigated-hours/{DAY}"));
    let put = |hours: Value| world.admin().put(&path, json!({ "hours": hours }));
    world.at("2026-01-15T23:59:59-06:00");
    put(json!([])).refused(409, "day_not_ended");
    world.at("2026-01-16T00:00:00-06:00");
    assert_refused(put(json!(["2R"])), &["no hour ending 2R"]);
    assert_refused(put(json!(["25"])), &["1 to 24"]);
    assert_refused(world.admin().put(&path, json!({})), &["hours"]);
    world.validator().put(&path, json!({ "hours": [] })).refused(403, "forbidden");
    assert_eq!(world.trader().get(&path).ok()["hours"], Value::Null);

    for _ in 0..2 {
        assert_eq!(put(json!([])).ok()["applies"], false);
    }
    assert_eq!(world.times_recorded("mitigated_hours.put"), 1);
    assert_eq!(state(&world, &case), "awaiting_documents", "the default rulebook asks for every hour");

    world.represent("2026-01-20", "BRAVO").ok();
    world.at("2026-01-21T09:00:00-06:00");
    assert_eq!(world.trader().get(&path).ok()["hours"], json!([]));
    world.rival().get(&path).refused(404, "not_found");
    assert_eq!(listed(&world.trader(), &format!("/mitigated-hours/{DAY}"), "resource"), [UNIT]);
    assert!(listed(&world.rival(), &format!("/mitigated-hours/{DAY}"), "resource").is_empty());
    assert!(export(&world.trader(), "mitigated-hours").contains("ALPHA_GT1,2026-01-15,none"));
    assert!(!export(&world.rival(), "mitigated-hours").contains(UNIT));
}

#[test]
fn a_case_with_no_mitigated_hour_closes_and_a_late_correction_gives_it_time() {
    let (world, case) = world(CURRENT);
    let told = news(&world, || drop(record(&world, &["3"])));
    assert_says(&told, &["hour ending 3", "the case is closed"]);
    assert!(!told.contains("12.00"));
    let closed = world.case(&case);
    assert_eq!((text(&closed["state"]), &closed["initial_due"]), ("not_mitigated".into(), &Value::Null));
    assert_eq!(listed(&world.validator(), "/cases?state=not_mitigated", "id"), ["1"]);
    world.trader().upload(&case, "invoice", "a.txt", "invented").refused(409, "case_not_mitigated");
    world.decide(&case, ruling("rejected")).refused(409, "case_not_mitigated");
    let meters = "Unit,Date,Hour Ending,Burn (MMBtu)\nALPHA_GT1,2026-08-03,15,900\n";
    assert_eq!(counts(import(&world.trader(), "ledger", meters)), [0, 0, 0, 1], "a fleet's file passes it by");
    world.browser(&world.trader()).get(&case).ok().says("nothing is owed");
    assert_eq!(world.caps(AUGUST, "15")[1], "126.00", "the cap stands as it was");
    world.run(&["verify"]);

    // Nobody is chased, and a correction that changes nothing for the case does not restart its rest.
    assert!(!news(&world, || world.at("2026-09-01T09:00:00-05:00")).contains("deadline"));
    record(&world, &[]);
    world.at("2026-10-05T09:00:00-05:00");
    assert_says(&news(&world, || drop(record(&world, &["16"]))), &["needed for hour ending 16", "extended"]);
    let back = world.case(&case);
    assert_eq!(back["state"], "awaiting_documents");
    assert_eq!([&back["initial_due"], &back["final_due"]], ["2026-10-19T17:00:00-05:00"; 2]);
    assert_eq!(column(&back["hours"], "owed"), ["false", "true"]);
    assert!(!world.actions(&case).iter().any(|it| it == "deadline.missed" || it == "case.lapsed"));
    assert_eq!(world.trader().upload(&case, "invoice", "a.txt", "invented").ok()["late"], false);
    assert_says(&news(&world, || world.at("2026-10-16T09:00:00-05:00")), &["day-15 deadline is in 3 days"]);
    world.run(&["verify"]);
}

#[test]
fn a_deadline_that_was_missed_before_the_case_closed_stays_missed() {
    let (world, case) = world(CURRENT);
    world.at("2026-08-20T09:00:00-05:00");
    record(&world, &[]);
    world.at("2026-08-25T09:00:00-05:00");
    world.admin().delete(PATH).ok();
    let back = world.case(&case);
    assert_eq!((&back["state"], &back["mitigated_hours"]), (&json!("awaiting_documents"), &Value::Null));
    assert_eq!([&back["initial_due"], &back["final_due"]], ["2026-08-18T17:00:00-05:00", "2026-10-02T17:00:00-05:00"]);
    world.run(&["verify"]);
}

#[test]
fn deadlines_follow_the_submission_of_the_owed_hours() {
    let world = World::with(CURRENT);
    world.at("2026-08-02T19:00:00-05:00");
    let case = accepted(&world.trader(), UNIT, AUGUST, &[("7", "12.00")]);
    world.at("2026-08-03T06:00:00-05:00");
    accepted(&world.trader(), UNIT, AUGUST, &[("15", "12.00")]);
    world.at("2026-08-04T09:00:00-05:00");
    assert_eq!(world.case(&case)["initial_due"], "2026-08-17T17:00:00-05:00");
    record(&world, &["15"]);
    assert_eq!(world.case(&case)["initial_due"], "2026-08-18T17:00:00-05:00");
    world.at("2026-08-18T09:00:00-05:00");
    assert_eq!(world.trader().upload(&case, "invoice", "a.txt", "invented").ok()["late_hours"], json!([]));
    world.officer().attest(&case).ok();
    assert_eq!(world.browser(&world.trader()).get(&case).texts(".timeline .good"), ["Met"]);
}

#[test]
fn findings_and_decisions_follow_the_owed_hours_and_a_further_hour_reopens_the_case() {
    let (world, case) = world(CURRENT);
    let trade = json!({ "trade_id": "T1", "supplier": "Invented Gas", "kind": "spot", "mmbtu": "100", "price": "12.00",
                        "purchased_at": "2026-08-03T05:00:00-05:00", "allocations": [{ "hour": "15", "mmbtu": "100" }] });
    ledgers::save(&world, &case, json!({ "purchases": [trade], "burn": [{ "hour": "15", "mmbtu": "1000" }] }));
    world.officer().attest(&case).ok();
    assert_eq!(ledgers::codes(&world, &case), ["no_burn"]);
    assert_refused(world.decide(&case, ruling("approved")), &["hour ending 16"]);

    record(&world, &["14", "15"]);
    assert!(ledgers::codes(&world, &case).is_empty());
    let approval = json!({ "cases": [1], "reason": "Borne out." });
    assert_eq!(world.validator().post("/bulk/approvals", approval).each("done"), ["true"]);
    assert_eq!(column(&world.case(&case)["decision"]["hours"], "hour"), ["15"]);
    assert_eq!([&world.caps(AUGUST, "15")[2], &world.caps(AUGUST, "16")[2]], ["126.00", "null"]);

    assert_says(&news(&world, || drop(record(&world, &[]))), &["The decision stands"]);
    assert_eq!(state(&world, &case), "approved");
    record(&world, &["16"]);
    assert_eq!(state(&world, &case), "in_review");

    // The form leaves the unmitigated hour alone, and takes a verdict on it too.
    let browser = world.browser(&world.validator());
    let form = || browser.get(&format!("{case}/decide")).ok().form(&format!("{case}/decide")).set("reason", "Checked.");
    assert_eq!([form().value("outcome.15"), form().value("outcome.16")], ["", "rejected"]);
    form().send().ok();
    assert_eq!(state(&world, &case), "rejected");
    world.validator().post(&format!("{case}/reopening"), json!({ "reason": "Again." })).ok();
    form().set("outcome.15", "approved").send().ok();
    world.admin().delete(PATH).ok();
    assert_eq!(state(&world, &case), "partly_approved");
    world.run(&["verify"]);
}

#[test]
fn a_rulebook_closes_cases_and_never_reopens_one() {
    let (world, case) = world("");
    world.at("2026-08-04T10:00:00-05:00");
    let other = accepted(&world.trader(), UNIT, "2026-08-04", &[("15", "12.00"), ("16", "12.00")]);
    world.at("2026-08-05T10:00:00-05:00");
    record(&world, &[]);
    world.admin().put(&format!("/resources/{UNIT}/mitigated-hours/2026-08-04"), json!({ "hours": ["16"] })).ok();
    assert_eq!(state(&world, &case), "awaiting_documents");

    world.put_rulebook(&switching_on("mitigated_hours_only")).ok();
    assert_eq!(state(&world, &case), "not_mitigated");
    assert_eq!(column(&world.case(&other)["hours"], "owed"), ["false", "true"]);

    world.put_rulebook("name = 'plain'\nextends = 'nprr847'").ok();
    assert_eq!(column(&world.case(&other)["hours"], "owed"), ["true", "true"]);
    record(&world, &["3"]);
    assert_eq!(state(&world, &case), "not_mitigated");
    world.run(&["verify"]);
    record(&world, &["15"]);
    assert_eq!(column(&world.case(&case)["hours"], "owed"), ["true", "true"]);
    world.run(&["verify"]);
}

#[test]
fn a_file_or_one_page_records_a_whole_day() {
    let (world, case) = world(CURRENT);
    let load = |rows: &str| {
        import(&world.admin(), "mitigated-hours", format!("Resource Name,Delivery Date,Hour Ending\n{rows}"))
    };
    assert_refused(load("ALPHA_GT1,08/03/2026,none\nALPHA_GT1,08/03/2026,7\n"), &["row 3", "row 2 says otherwise"]);
    assert_refused(load("ALPHA_GT1,08/03/2026,none\nBRAVO_GT1,08/04/2026,7\n"), &["row 3", "after the Operating Day"]);
    assert_refused(load("ALPHA_GT1,08/03/2026,\nNOBODY,08/03/2026,7\n"), &["cannot be empty", "no Resource NOBODY"]);
    assert_eq!(world.times_recorded("mitigated_hours.put"), 0);
    assert_eq!(
        counts(load("ALPHA_GT1,08/03/2026,None\nBRAVO_GT1,08/03/2026,7-9\nBRAVO_GT1,08/03/2026,HE15\n")),
        [2, 0, 0, 0]
    );
    assert_eq!(state(&world, &case), "not_mitigated");
    let saved = export(&world.admin(), "mitigated-hours");
    assert_eq!(saved.lines().count(), 6);
    assert_eq!(counts(import(&world.admin(), "mitigated-hours", saved)), [0, 0, 2, 0]);
    let flagged = "resource,operating_day,hour,Mitigated\nALPHA_GT1,2026-08-03,15,Y\nALPHA_GT1,2026-08-03,16,N\n";
    import(&world.admin(), "mitigated-hours", flagged).ok();
    assert_eq!(world.case(&case)["mitigated_hours"], json!(["15"]));
    load("ALPHA_GT1,08/03/2026,remove\n").ok();
    assert_eq!(world.case(&case)["mitigated_hours"], Value::Null);

    let browser = world.browser(&world.admin());
    let form = || browser.get("/mitigated-hours").ok().form("/mitigated-hours");
    assert_eq!(form().value("hours.BRAVO_GT1"), "7–9, 15");
    form()
        .set("hours.ALPHA_GT1", "9-7")
        .set("hours.BRAVO_GT1", "none")
        .send()
        .status(422)
        .says("ends before it starts");
    let stale = form();
    load("BRAVO_GT1,08/03/2026,1\n").ok();
    stale.set("rest", "none").send().ok().says("1 Resource");
    assert_eq!(state(&world, &case), "not_mitigated");
    assert_eq!(form().value("hours.BRAVO_GT1"), "1");
    assert_eq!(
        world.browser(&world.trader()).get("/mitigated-hours").rows("Mitigated hours").concat()[..2],
        [UNIT, "none"]
    );
}
