//! Requests for information, extensions and lapsing.

use reqwest::blocking::multipart::Form;
use serde_json::{Value, json};

use crate::support::{
    Reply, World,
    steps::{Steps, file, listed, ruling, send_form},
};

fn answer(world: &World, case: &str, request: &Value) -> Reply {
    world.trader().post(&format!("{case}/requests/{}/answer", request["id"]), json!({ "answer": "The north line." }))
}

fn answer_with_file(world: &World, case: &str, request: &Value, bytes: &str) -> Reply {
    let form = Form::new().text("kind", "transport").text("request", request["id"].to_string());
    send_form(&world.trader(), case, form.part("file", file("answer.pdf", bytes)))
}

#[test]
fn a_request_is_due_on_the_tenth_business_day_and_both_sides_hear_of_it() {
    let world = World::new();
    let case = world.filed_case();
    world.at("2026-11-20T10:00:00-06:00");
    let mut request = Value::Null;
    let mail = world.mail_from(&world.trader().email, || request = world.ask(&case));
    assert_eq!(request["due"], "2026-12-08T17:00:00-06:00");
    assert_eq!(world.case(&case)["state"], "information_requested");
    assert!(mail[0].1.contains("Which pipeline carried it?"), "{mail:?}");

    let mail = world.mail_from(&world.validator().email, || drop(answer(&world, &case, &request).ok()));
    assert!(mail[0].0.contains("answered"), "{mail:?}");
    assert_eq!(world.case(&case)["state"], "in_review");
    assert_eq!(world.case(&case)["requests"][0]["answers"], json!(["The north line."]));
}

#[test]
fn an_answer_is_taken_past_day_60_until_its_own_deadline_and_nothing_else_is() {
    let world = World::new();
    let case = world.filed_case();
    world.at("2026-03-13T10:00:00-05:00");
    let request = world.ask(&case);
    world.at("2026-03-27T17:00:00-05:00");
    world.trader().upload(&case, "invoice", "unasked.pdf", "invented").refused(409, "documents_closed");
    assert_eq!(answer_with_file(&world, &case, &request, "in time").ok()["late"], false);
    assert_eq!(world.case(&case)["state"], "in_review");
    world.at("2026-03-27T17:00:01-05:00");
    answer_with_file(&world, &case, &request, "too late").refused(409, "documents_closed");
    answer(&world, &case, &request).refused(409, "documents_closed");
    answer(&world, &case, &json!({ "id": 999 })).refused(404, "not_found");
}

#[test]
fn a_missed_request_can_be_extended_and_then_answered() {
    let world = World::new();
    let case = world.filed_case();
    world.at("2026-03-13T10:00:00-05:00");
    let request = world.ask(&case);
    world.at("2026-03-30T10:00:00-05:00");
    // A request's id may be written as a number or as a string.
    world.extend(&case, request["id"].clone(), "2026-04-02").ok();
    let extended = world.extend(&case, request["id"].to_string(), "2026-04-03").ok();
    assert_eq!(extended["requests"][0]["due"], "2026-04-03T17:00:00-05:00");
    assert_eq!(answer_with_file(&world, &case, &request, "invented").ok()["late"], false);
}

#[test]
fn extending_day_15_after_it_has_passed_makes_a_late_document_timely() {
    let world = World::new();
    let case = world.open_case();
    world.at("2026-02-02T10:00:00-06:00");
    assert_eq!(world.trader().upload(&case, "invoice", "a.pdf", "invented").ok()["late"], true);
    let mail = world.mail_from(&world.trader().email, || drop(world.extend(&case, "initial", "2026-02-05").ok()));
    let shown = world.case(&case);
    assert_eq!(shown["initial_due"], "2026-02-05T17:00:00-06:00");
    assert_eq!(shown["final_due"], "2026-03-15T17:00:00-05:00");
    assert_eq!(shown["documents"][0]["late"], false);
    assert!(mail[0].1.contains("The supplier bills late."), "{mail:?}");
}

#[test]
fn an_extension_needs_a_reason_a_real_deadline_and_a_later_day() {
    let world = World::new();
    let case = world.open_case();
    for (deadline, until) in [("initial", "2026-01-29"), ("final", "2026-03-01"), ("999", "2026-04-01")] {
        world.extend(&case, deadline, until).refused(422, "invalid_input");
    }
    let unexplained = json!({ "deadline": "final", "until": "2026-04-01", "reason": "" });
    world.validator().post(&format!("{case}/extensions"), unexplained).refused(422, "invalid_input");
    assert_eq!(world.case(&case)["extensions"], json!([]));
}

#[test]
fn an_incomplete_case_lapses_after_day_60_and_waits_for_a_person_to_reject_it() {
    let world = World::new();
    let case = world.open_case();
    world.at("2026-03-15T17:00:00-05:00");
    assert_eq!(world.case(&case)["state"], "awaiting_documents");
    world.at("2026-03-15T17:00:01-05:00");
    assert_eq!(listed(&world.validator(), "/cases?state=lapsed", "state"), ["lapsed"]);
    world.at("2027-01-01T00:00:00-06:00");
    assert_eq!(world.case(&case)["state"], "lapsed");
    assert_eq!(world.actions(&case).iter().filter(|it| *it == "case.lapsed").count(), 1);
    assert_eq!(world.decide(&case, ruling("rejected")).ok()["state"], "rejected");
}

#[test]
fn extending_day_60_revives_a_lapsed_case_until_the_new_day() {
    let world = World::new();
    let case = world.open_case();
    world.at("2026-03-20T10:00:00-05:00");
    assert_eq!(world.extend(&case, "final", "2026-03-31").ok()["state"], "awaiting_documents");
    world.trader().upload(&case, "invoice", "a.pdf", "invented").ok();
    world.at("2026-03-31T17:00:01-05:00");
    assert_eq!(listed(&world.validator(), "/cases?state=lapsed", "state"), ["lapsed"]);
}

#[test]
fn a_complete_case_never_lapses() {
    let world = World::new();
    let case = world.filed_case();
    world.at("2026-06-01T10:00:00-05:00");
    assert_eq!(world.case(&case)["state"], "filed");
}
