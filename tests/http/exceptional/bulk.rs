//! One action on many cases.

use reqwest::{Method, blocking::multipart};
use serde_json::{Value, json};

use crate::support::{
    DAY, PASSWORD, Reply, World,
    ledgers::{DAY_AFTER, clean, complete, decide, ledger, open, save, trade},
};

/// For each case, `done` or why not.
#[track_caller]
fn outcomes(reply: &Reply) -> Vec<String> {
    let both = reply.each("done").into_iter().zip(reply.each("code"));
    both.map(|(done, code)| if done == "true" { "done".to_owned() } else { code }).collect()
}

fn of_each<const N: usize>(world: &World, ids: [u8; N], pointer: &str) -> [Value; N] {
    ids.map(|id| world.admin().get(&format!("/cases/{id}")).ok().pointer(pointer).cloned().unwrap_or_default())
}

/// Case 1 is submitted on 14 January and case 3 a day later. Case 2 is the rival's.
fn a_day_apart() -> World {
    let world = World::new();
    world.open_case();
    open(&world.rival(), "BRAVO_GT1", DAY, "12.00");
    world.at("2026-01-15T19:00:00-06:00");
    open(&world.trader(), "ALPHA_GT1", "2026-01-16", "12.00");
    world
}

fn upload(world: &World, name: &str) -> Reply {
    let form = multipart::Form::new().text("case", "1").text("case", "2").text("case", "3").text("kind", "contract");
    let form = form.part("file", multipart::Part::text(name.to_owned()).file_name(name.to_owned()));
    Reply::to(world.trader().request(Method::POST, "/bulk/documents").multipart(form))
}

#[test]
fn one_document_and_one_attestation_are_judged_by_each_cases_own_deadlines() {
    let world = a_day_apart();
    world.at("2026-01-30T09:00:00-06:00");
    assert_eq!(outcomes(&upload(&world, "contract.pdf")), ["done", "not_found", "done"]);
    assert_eq!(of_each(&world, [1, 2, 3], "/documents/0/late"), [json!(true), Value::Null, json!(false)]);
    let signed = json!({ "cases": [1, 2, 3, 1], "name": "Invented Officer", "title": "Treasurer" });
    world.trader().post("/bulk/attestations", signed.clone()).refused(403, "forbidden");
    assert_eq!(outcomes(&world.officer().post("/bulk/attestations", signed)), ["done", "not_found", "done"]);
    assert_eq!(of_each(&world, [1, 3], "/attestation/late"), [true, false]);

    world.at("2026-03-16T09:00:00-05:00");
    assert_eq!(outcomes(&upload(&world, "invoice.pdf")), ["documents_closed", "not_found", "done"]);
    assert_eq!(of_each(&world, [1, 3], "/documents/1/name"), [Value::Null, json!("invoice.pdf")]);
}

#[test]
fn assigning_asking_and_extending_pass_over_a_decided_case_and_say_so() {
    let world = a_day_apart();
    world.at(DAY_AFTER);
    decide(&world, "/cases/2", "rejected", None);
    let (validator, cases) = (world.validator(), [1, 2, 3]);
    let me = validator.get("/me").ok()["id"].clone();
    for (path, body) in [
        ("/bulk/assignments", json!({ "cases": cases, "validator": me })),
        ("/bulk/requests", json!({ "cases": cases, "question": "Which pipeline?" })),
        ("/bulk/extensions", json!({ "cases": cases, "deadline": "initial", "until": "2026-02-05", "reason": "Ice." })),
    ] {
        world.monitor().post(path, body.clone()).refused(403, "forbidden");
        assert_eq!(outcomes(&validator.post(path, body)), ["done", "case_decided", "done"], "{path}");
    }
    assert_eq!(of_each(&world, [1, 3], "/assignee"), [me.clone(), me]);
    assert_eq!(of_each(&world, [1, 3], "/requests/0/due"), ["2026-02-02T17:00:00-06:00"; 2]);
    assert_eq!(of_each(&world, [1, 3], "/initial_due"), ["2026-02-05T17:00:00-06:00"; 2]);
    assert_eq!(of_each(&world, [1, 3], "/final_due"), ["2026-03-15T17:00:00-05:00", "2026-03-16T17:00:00-05:00"]);
}

#[test]
fn only_the_clean_cases_are_approved_and_the_others_are_left_untouched() {
    let world = World::new();
    let short = ledger(&[trade("T-2", "99", "12.00")]);
    for (id, ledger) in (1..).zip([Some(clean("T-1")), Some(short), None, Some(clean("T-4")), Some(clean("T-5"))]) {
        let resource = format!("ALPHA_CT{id}");
        world.add_resource("ALPHA", &resource);
        let case = open(&world.trader(), &resource, DAY, "12.00");
        ledger.map(|ledger| save(&world, &case, ledger));
        if id != 4 {
            complete(&world.officer(), &case);
        }
    }
    let approve = |cases| world.validator().post("/bulk/approvals", json!({ "cases": cases, "reason": "Clean." }));
    assert_eq!(outcomes(&approve(json!([1]))), ["prices_still_open"]);
    world.at(DAY_AFTER);
    world.validator().post("/cases/5/requests", json!({ "question": "Which pipeline?" })).ok();
    assert_eq!(
        outcomes(&approve(json!([1, 2, 3, 4, 5, 99]))),
        ["done", "has_findings", "no_ledger", "attestation_missing", "request_unanswered", "not_found"]
    );
    assert_eq!(of_each(&world, [1, 2, 3, 4], "/state"), ["approved", "filed", "filed", "awaiting_documents"]);
    assert_eq!(of_each(&world, [4], "/assignee"), [Value::Null]);
    approve(json!([])).refused(422, "invalid_input");
}

#[test]
fn the_page_says_which_case_changed_since_the_officer_checked_it() {
    let world = a_day_apart();
    let form = world.browser(&world.officer()).get("/cases/selection?case=1&case=3").form("/cases/selection/attest");
    open(&world.trader(), "ALPHA_GT1", "2026-01-16", "99.00");
    let page = form
        .fill(&[("title", "Treasurer"), ("declaration", "yes"), ("password", PASSWORD)])
        .send()
        .ok()
        .says("Attested 1 case.");
    let rows = page.rows("Selected cases");
    assert!(rows[0][2].ends_with("Done") && rows[1][2].contains("Not done."), "{rows:?}");
    assert_eq!(of_each(&world, [1, 3], "/attestation/title"), [json!("Treasurer"), Value::Null]);
}

#[test]
fn a_storms_35_cases_take_three_posts_to_file_and_one_to_decide() {
    let world = World::new();
    let resources = [1, 2, 3, 4, 5].map(|number| format!("ALPHA_CT{number}"));
    resources.iter().for_each(|name| world.add_resource("ALPHA", name));
    let hours: Vec<_> = (1..=24).map(|hour| hour.to_string()).collect();
    let prices: Vec<_> = hours.iter().map(|hour| (hour.as_str(), "12.00")).collect();
    let mut file =
        "record,resource,operating_day,hour,mmbtu,trade_id,supplier,kind,purchased_at,trade_mmbtu,price\n".to_owned();
    for eve in 14..21 {
        let day = format!("2026-01-{}", eve + 1);
        world.at(&format!("2026-01-{eve}T19:00:00-06:00"));
        file += &format!("purchase,,{day},,,T-{eve},Invented Gas,spot,2026-01-{eve} 16:00,12000,12.00\n");
        for name in &resources {
            world.trader().submit(name, &day, &prices).ok();
            file.extend(hours.iter().map(|hour| format!("burn,{name},{day},{hour},1000,,,,,,\n")));
        }
    }
    world.at("2026-01-22T09:00:00-06:00");

    let page = world.browser(&world.officer()).get("/cases/selection?all=yes");
    let page = page.form("/cases/selection/documents").attach("file", "contract.pdf", "invented").send().ok();
    let page = page.form("/cases/selection/ledger").attach("ledger", "gas.csv", file).send().ok();
    let declared = [("title", "Treasurer"), ("declaration", "yes"), ("password", PASSWORD)];
    page.form("/cases/selection/attest").fill(&declared).send().says("Attested 35 cases.");
    let page = world.browser(&world.validator()).get("/cases/selection?all=yes");
    page.form("/cases/selection/approve").send().says("Approved 35 cases.");
    assert_eq!(world.monitor().get("/cases?limit=100").each("state"), ["approved"; 35]);
}
