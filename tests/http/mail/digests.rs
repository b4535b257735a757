//! What a digest says, and in what order.

use serde_json::json;

use crate::support::{
    DAY, World,
    inputs::{Inputs, UNIT, filing},
    ledgers::{DAY_AFTER, open},
    steps::Steps,
};

const TRADER: &str = "trader@alpha.example";
const OFFICER: &str = "officer@alpha.example";

#[track_caller]
fn only(mut mail: Vec<(String, String)>) -> (String, String) {
    assert_eq!(mail.len(), 1, "{mail:?}");
    mail.remove(0)
}

#[test]
fn a_subject_says_what_happened_and_a_refusal_why_with_no_price() {
    let world = World::new();
    let (trader, _) = (world.trader(), world.validator());
    let submit = || drop(trader.submit(UNIT, DAY, &[("15", "12.00"), ("16", "12.00"), ("17", "4.37")]));
    let (subject, body) = only(world.mail_from(TRADER, submit));
    assert_eq!(subject, "Fuelcase: 1 price refused and 2 accepted for ALPHA_GT1 on Jan 15 (receipt 1)");
    assert!(body.contains("hour ending 17: not above the price to beat") && !body.contains("4.37"), "{body}");

    let (subject, _) = only(world.mail_from(TRADER, || drop(trader.delete("/cases/1/hours/16").ok())));
    assert_eq!(subject, "Fuelcase: Prices withdrawn for ALPHA_GT1 on Jan 15");

    world.at(DAY_AFTER);
    let reason = "In hour 15 the invoice shows $9.85, 985 cents or Nine eighty-five, not 12/MMBtu per hour 12.";
    let ruling = json!({ "reason": reason, "hours": [{ "hour": "15", "outcome": "rejected" }] });
    let (subject, body) = only(world.mail_from(TRADER, || drop(world.decide("/cases/1", ruling).ok())));
    assert_eq!(subject, "Fuelcase: Case 1 rejected: ALPHA_GT1 on Jan 15");
    assert!(body.contains("“In hour 15 the invoice shows […], […] cents or […] […], not […] per hour […].”"), "{body}");

    let filed = world.documented(UNIT, filing());
    let (subject, body) = only(world.mail_from(TRADER, || drop(world.send_back(&filed).ok())));
    assert_eq!(subject, "Fuelcase: Filing 1 returned: costs of ALPHA_GT1");
    assert!(body.contains("The test is too old."), "{body}");
}

#[test]
fn the_officer_is_called_once_and_the_same_news_lists_its_cases_in_order() {
    let world = World::new();
    let (trader, officer) = (world.trader(), world.officer());
    for unit in (1..=11).rev().map(|number| format!("ALPHA_U{number}")) {
        world.add_resource("ALPHA", &unit);
        open(&trader, &unit, DAY, "12.00");
    }
    let (browser, cases) =
        (world.browser(&trader), (1..=11).map(|id| format!("case={id}")).collect::<Vec<_>>().join("&"));
    let send = |name: &str| {
        let form = browser.get(&format!("/cases/selection?{cases}")).form("/cases/selection/documents");
        form.attach("file", name, name).send().ok();
    };
    assert_eq!(world.mail_from(TRADER, || send("first.txt")), []);
    let (subject, body) = world.mail_to(OFFICER).pop().unwrap();
    assert_eq!(subject, "Fuelcase: 11 cases ready to attest");
    assert!(body.matches("needs an officer's attestation").count() == 1 && body.contains(&cases), "{body}");
    let listed = body.lines().filter_map(|line| line.trim().strip_prefix("- Case ")?.split(',').next()?.parse().ok());
    assert_eq!(listed.collect::<Vec<u8>>(), Vec::from_iter(1..=11));
    assert_eq!(world.mail_from(OFFICER, || send("second.txt")), []);

    // A new price voids the attestation, so the case is ready anew.
    officer.attest("/cases/1").ok();
    let (subject, _) = only(world.mail_from(OFFICER, || drop(open(&trader, "ALPHA_U11", DAY, "13.00"))));
    assert!(
        subject.starts_with("Fuelcase: Case 1 ready to attest: ALPHA_U11 on Jan 15; 1 price accepted"),
        "{subject}"
    );

    let (subject, _) = only(world.mail_from(TRADER, || world.at("2026-01-22T12:00:00-06:00")));
    assert_eq!(subject, "Fuelcase: Deadline reminder for 11 cases");
}

#[test]
fn in_house_no_mail_has_ercot_receive_or_send_anything() {
    let world = World::empty("in_house = 'ALPHA'");
    world.add_resource("ALPHA", UNIT);
    world.set_fip(DAY, "3.00");
    let trader = world.trader();
    let case = world.open_case();
    trader.post(&format!("{case}/requests"), json!({ "question": "Which pipeline carried it?" })).ok();
    let commitment = json!({ "hours": [{ "hour": "15", "by": "qse" }], "starts": [] });
    trader.put(&format!("/resources/{UNIT}/commitments/{DAY}"), commitment).ok();
    trader.post(&format!("/resources/{UNIT}/filings"), filing()).ok();

    let mail: String = world.mail_to(TRADER).into_iter().map(|(subject, body)| format!("{subject}\n{body}")).collect();
    assert!(mail.contains("Fuelcase has sent nothing to ERCOT") && mail.contains("trader@alpha.example has recorded"));
    for words in ["received", "accepted", "ERCOT has", "ERCOT asks", "awaiting review", "SUBMISSION"] {
        assert!(!mail.contains(words), "{words}: {mail}");
    }
}
