//! A cost filing takes all that a case does.

use serde_json::json;

use crate::support::{
    inputs::*,
    ledgers::{saved, unzip},
};

#[test]
fn a_filing_is_in_the_queue_and_can_be_assigned() {
    let world = World::new();
    let (case, filed) = (world.filed_case(), world.documented(UNIT, filing()));
    let (validator, colleague) = (world.validator(), world.add_user("second@grid.example", "validator", None));
    assert_eq!(listed(&validator, "/claims?state=filed&assignee=none", "path"), [&*case, &*filed]);
    assert_eq!(listed(&validator, "/claims?q=filing+1", "path"), [&*filed]);
    assert_eq!(
        ["", "?kind=filing", "?q=filing+1"].map(|it| listed(&validator, &format!("/cases{it}"), "id").len()),
        [1, 0, 0]
    );
    assert_eq!([world.trader(), world.rival()].map(|it| listed(&it, "/claims?kind=filing", "id").len()), [1, 0]);
    let browser = world.browser(&validator);
    for page in ["/", "/cases"] {
        assert!(browser.get(page).attributes("table a", "href").contains(&filed), "{page}");
    }

    let mail = world.mail_from(&colleague.email, || {
        let assigned =
            validator.put(&format!("{filed}/assignee"), json!({ "validator": colleague.get("/me").ok()["id"] })).ok();
        assert_eq!([&assigned["state"], &assigned["stage"]], ["filed", "in_review"]);
    });
    assert_says(&mail[0].1, &["Filing 1, costs of ALPHA_GT1", "assigned it to you"]);
    world.approve(&filed, json!({})).refused(409, "assigned_to_another");
    colleague.post(&format!("{filed}/return?version=1"), json!({ "reason": "Stale." })).refused(409, "case_changed");
    colleague.post(&format!("{filed}/return"), json!({ "reason": "Too old." })).ok();
    assert_eq!(listed(&validator, "/claims?state=returned", "path"), [filed]);
}

#[test]
fn a_filing_is_questioned_chased_extended_and_answered() {
    let world = World::new();
    let (trader, filed) = (world.trader(), world.documented(UNIT, filing()));
    // Ten Business Days from January 14, past Martin Luther King Jr. Day.
    let request = world.ask(&filed);
    assert_eq!(request["due"], "2026-01-29T17:00:00-06:00");
    assert_says(&world.news_at(&trader.email, "2026-01-22T08:00:00-06:00"), &["Filing 1", "in 7 days", "your answer"]);
    assert_says(&world.news_at(&trader.email, "2026-01-29T17:00:01-06:00"), &["was missed", "still taken"]);
    world.extend(&filed, "final", "2026-02-10").refused(422, "invalid_input");
    world.extend(&filed, request["id"].clone(), "2026-02-10").ok();

    let (browser, answer) = (world.browser(&trader), format!("{filed}/requests/{}", request["id"]));
    assert!(browser.get("/").attributes("table a", "href").contains(&filed));
    browser.get(&answer).form(&answer).set("answer", "The Heron Line.").send().says("The Heron Line.");
    world.officer().attest(&filed).ok();
    world.approve(&filed, json!({})).ok();
    assert_eq!(
        world.actions(&filed).join(" "),
        "costs.filed document.uploaded filing.assigned request.made deadline.missed deadline.extended \
         request.answered attestation.made costs.filing_approved"
    );
    world
        .validator()
        .post(&format!("{filed}/requests"), json!({ "question": "More?" }))
        .refused(409, "filing_reviewed");
    world.run(&["verify"]);
}

#[test]
fn a_filings_dossier_has_its_record_and_only_ercots_has_the_notes() {
    let world = World::new();
    let filed = world.documented(UNIT, filing());
    world.validator().post(&format!("{filed}/notes"), json!({ "note": "Looks high." })).ok();
    for (client, has_note) in [(world.monitor(), true), (world.trader(), false)] {
        let files = unzip(&saved(client.get(&format!("{filed}/dossier"))));
        let file = |name: &str| String::from_utf8_lossy(&files[&format!("filing-1-ALPHA_GT1-2026-02-01/{name}")]);
        assert_eq!(file("summary.html").contains("Looks high."), has_note);
        assert_says(&file("filing.json"), &["\"variable\": \"4.00\""]);
        assert_eq!(files["documents/1-test-report.txt"], b"invented report");
    }
}

#[test]
fn the_claims_of_a_validator_who_leaves_go_back_to_the_queue() {
    for change in [json!({ "active": false }), json!({ "role": "monitor" })] {
        let world = World::new();
        let (leaver, decided) = (world.add_user("leaver@grid.example", "validator", None), world.filed_case());
        leaver.post(&format!("{decided}/decision"), ruling("approved")).ok();
        let open = accepted(&world.trader(), UNIT, "2026-01-16", &[("15", "12.00")]);
        let (me, filed) = (leaver.get("/me").ok(), world.documented(UNIT, filing()));
        for claim in [&open, &filed] {
            leaver.put(&format!("{claim}/assignee"), json!({ "validator": me["id"] })).ok();
        }
        let unassigned = || listed(&world.validator(), "/claims?assignee=none&order=newest", "state");
        assert_eq!(unassigned(), [""; 0]);

        world.admin().put(&format!("/users/{}", me["id"]), with(me.clone(), change)).ok();
        assert_eq!(unassigned(), ["filed", "awaiting_documents"]);
        world.validator().post(&format!("{decided}/reopening"), json!({ "reason": "A second look." })).ok();
        assert_eq!(unassigned(), ["filed", "awaiting_documents", "filed"]);
        world.run(&["verify"]);
    }
}
