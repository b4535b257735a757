//! One cause, said once and decided once; and one question, answered once.

use serde_json::json;

use super::{bought, early, ledger, shared, storm};
use crate::support::{
    PASSWORD,
    ledgers::{DAY_AFTER, save, with},
    steps::column,
};

#[test]
fn an_early_trade_is_said_once_and_its_cases_are_decided_only_as_they_were_shown() {
    let world = storm();
    world.at(DAY_AFTER);
    let findings = world.trader().get("/cases/1/findings");
    assert_eq!(findings.each("code"), ["purchased_too_early", "wafp_mismatch", "wafp_mismatch"]);
    assert_eq!(findings.ok()["items"][0].as_object().unwrap().len(), 6);

    let officer = world.browser(&world.officer());
    for (path, reach) in [
        ("/cases/1", "price differs in 2 hours. hours ending 15–16"),
        ("/cases/1/attest", "price differs in 2 hours. hours ending 15–16"),
        (
            "/cases/selection?all=yes",
            "price differs in 4 hours. 2 cases · 4 hours · Thu Jan 15, 2026 · ALPHA_CT1, ALPHA_CT2",
        ),
    ] {
        let causes = officer.get(path).ok().texts(".cause summary");
        assert!(causes.len() == 1 && causes[0].contains("Trade E-1") && causes[0].ends_with(reach), "{causes:?}");
    }
    let declared = [("title", "Treasurer"), ("declaration", "yes"), ("password", PASSWORD)];
    officer.get("/cases/selection?case=3&case=2&case=1").form("/cases/selection/attest").fill(&declared).send().ok();

    let (validator, path) = (world.browser(&world.validator()), "/cases/selection/decide");
    let page = validator.get(&format!("{path}?all=yes")).ok().says("It has no finding. Case 3");
    let outcomes: Vec<_> = page.rows("Outcomes").into_iter().map(|row| row[1].clone()).collect();
    assert_eq!(outcomes, ["15–16: approve $12.00 in place of $14.00"; 2]);
    page.form(path).send().status(422).says("Give the reason.");

    // Another case's ledger over-allocates T-10. That changes the findings of both cases, but not their versions.
    save(&world, "/cases/3", ledger(&[bought("T-10", "2000", "12.00", "500")]));
    let stale = page.form(path).set("reason.1", "Too early.").send().ok().says("Decided 0 cases. Not done for 2");
    assert_eq!(stale.text().matches("changed after you opened the page").count(), 1);
    assert_eq!(stale.rows("Outcomes")[0][1], "15–16: reject $14.00");

    // Case 2 now has a second cause, so it is apart from case 1.
    save(&world, "/cases/3", ledger(&[]));
    save(&world, "/cases/2", with(ledger(&[early(), shared()]), "burn", json!([{ "hour": "15", "mmbtu": "1000" }])));
    let page = validator.get(&format!("{path}?case=1&case=2")).ok();
    assert_eq!(page.rows("Outcomes")[1][1], "15: approve $12.00 in place of $14.00 16: reject $14.00");
    page.form(path).set("reason.2", "Too early, and no burn.").send().ok().says("Decided 1 case.");
    assert_eq!(world.monitor().get("/cases/2").ok()["state"], "partly_approved");
    assert_eq!(world.monitor().get("/cases/1").ok()["state"], "filed");

    let page = validator.get(&format!("{path}?course=reject&case=1&case=2")).ok();
    page.form(path).set("reason.1", "Too early.").send().ok().says("Decided 1 case.");
    assert_eq!(world.monitor().get("/cases/1").ok()["state"], "rejected");
}

#[test]
fn one_answer_with_a_file_goes_only_where_that_question_is_open() {
    let world = storm();
    world.at(DAY_AFTER);
    let question = "Which pipeline?\nSend the “nomination”.";
    world.validator().post("/bulk/requests", json!({ "cases": [1, 2], "question": question })).ok();
    world.validator().post("/bulk/requests", json!({ "cases": [2, 3], "question": "Why spot?" })).ok();

    let (analyst, path) = (world.browser(&world.trader()), "/cases/selection/answer");
    let form = analyst.get(&format!("{path}?request=2")).ok().says("Why spot?").form(path);
    assert_eq!(form.values("claim"), ["case:1", "case:2"]);
    form.send().status(422).says("write an answer, attach a file, or both");
    let form = form.set("answer", "Invented Pipeline.").attach("file", "nomination.txt", "invented");
    form.send().ok().says("Answered on 2 cases.");
    let again = form.set("answer", "A second time.").send().ok().says("Answered on 0 cases.");
    assert_eq!(again.texts(".reasons li"), ["It has no unanswered request in those words. Case 1, Case 2"]);

    let cases = [1, 2, 3].map(|id| world.validator().get(&format!("/cases/{id}")).ok());
    assert_eq!(cases.each_ref().map(|it| column(&it["documents"], "request").concat()), ["1", "2", ""]);
    assert_eq!(cases.each_ref().map(|it| it["state"] == "information_requested"), [false, true, true]);
    assert_eq!(analyst.get(path).form(path).values("claim"), ["case:2", "case:3"]);
}
