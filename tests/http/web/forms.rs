//! Forms that are refused, sent twice, or overtaken by someone else.

use serde_json::{Value, json};

use crate::support::{DAY, PASSWORD, World};

#[test]
fn a_refused_invitation_keeps_its_text_and_its_choices() {
    let world = World::new();
    let typed = [("email", "new@alpha.example"), ("name", "Nell Invented"), ("role", "monitor"), ("qse", "BRAVO")];
    let page = world.browser(&world.admin()).get("/users").form("/users").fill(&typed).send().status(422);
    assert_eq!(page.attributes("[aria-invalid]", "name"), ["qse"]);
    let again = page.form("/users");
    assert_eq!(typed.map(|(name, _)| (name, again.value(name))), typed);
}

#[test]
fn a_refused_extension_comes_back_unfolded_with_its_reason() {
    let world = World::new();
    let case = world.open_case();
    let action = format!("{case}/extend");
    let typed = [("deadline", "final"), ("until", "2026-01-02"), ("reason", "The supplier bills late.")];
    let page = world.browser(&world.validator()).get(&case).form(&action).fill(&typed).send().status(422);
    assert_eq!(page.attributes("details[open] form", "action"), [action.as_str()]);
    let again = page.form(&action);
    assert_eq!(typed.map(|(name, _)| (name, again.value(name))), typed);
    again.set("until", "2026-03-20").send().ok();
    assert_eq!(world.trader().get(&case).ok()["final_due"], "2026-03-20T17:00:00-05:00");
}

#[test]
fn an_upload_or_a_question_sent_twice_is_recorded_once() {
    let world = World::new();
    let case = world.open_case();
    let upload = world.browser(&world.trader()).get(&case).form(&format!("{case}/documents"));
    let upload = upload.attach("file", "invoice.txt", "invented");
    assert_eq!([upload.post().status, upload.post().status], [303, 303]);
    let question = world.browser(&world.validator()).get(&case).form(&format!("{case}/requests"));
    let question = question.set("question", "Which pipeline?");
    assert_eq!([question.post().status, question.post().status], [303, 303]);
    let shown = world.trader().get(&case).ok();
    assert_eq!(["documents", "requests"].map(|list| shown[list].as_array().unwrap().len()), [1, 1]);
}

#[test]
fn an_officer_cannot_attest_to_a_price_that_changed_after_they_checked() {
    let world = World::new();
    let case = world.open_case();
    let path = format!("{case}/attest");
    let form = world.browser(&world.officer()).get(&path).says("12.00").form(&path);
    world.trader().submit("ALPHA_GT1", DAY, &[("15", "99.00")]).ok();
    let page = form
        .fill(&[("title", "Treasurer"), ("declaration", "yes"), ("password", PASSWORD)])
        .send()
        .status(409)
        .says("99.00");
    assert_eq!(world.trader().get(&case).ok()["attestation"], Value::Null);
    page.form(&path).set("declaration", "yes").set("password", PASSWORD).send().ok().says("Treasurer").says("99.00");
}

#[test]
fn a_decision_made_before_new_evidence_came_is_refused_and_keeps_its_reason() {
    let world = World::new();
    let case = world.filed_case();
    let path = format!("{case}/decide");
    let form = world.browser(&world.validator()).get(&path).form(&path);
    world.trader().upload(&case, "invoice", "late-invoice.pdf", "more").ok();
    let page = form.fill(&[("outcome.15", "rejected"), ("reason", "No invoice.")]).send().status(409);
    assert_eq!(world.trader().get(&case).ok()["decision"], Value::Null);
    let again = page.says("late-invoice.pdf").form(&path);
    assert_eq!([again.value("outcome.15"), again.value("reason")], ["rejected", "No invoice."]);
}

#[test]
fn a_second_decision_from_an_old_form_does_not_overwrite_the_first() {
    let world = World::new();
    let case = world.filed_case();
    let path = format!("{case}/decide");
    let form = world.browser(&world.add_user("second@grid.example", "validator", None)).get(&path).form(&path);
    let ruling = json!({ "reason": "Checked.", "hours": [{ "hour": "15", "outcome": "approved" }] });
    world.validator().post(&format!("{case}/decision"), ruling).ok();
    form.fill(&[("outcome.15", "rejected"), ("reason", "No invoice.")]).send().status(409);
    assert_eq!(world.trader().get(&case).ok()["state"], "approved");
}

#[test]
fn a_price_replaced_since_the_page_was_drawn_is_not_withdrawn_unseen() {
    let world = World::new();
    let case = world.open_case();
    let form = world.browser(&world.trader()).get(&case).form(&format!("{case}/withdraw")).set("hours", "15");
    world.officer().submit("ALPHA_GT1", DAY, &[("15", "13.00")]).ok();
    form.send().status(409).says("13.00");
    assert_eq!(world.trader().get(&case).ok()["hours"][0]["wafp"], "13.00");
}
