//! Filing, trimming and correcting a month's costs.

use serde_json::json;

use super::{JANUARY, PLACE, Rmr, example, lines};
use crate::support::inputs::{UNIT, assert_refused};

#[test]
fn a_filing_needs_its_evidence_and_a_correction_voids_the_affidavit() {
    let world = example("", "2026-01-15");
    let (trader, validator) = (world.trader(), world.validator());
    world.send_costs("2026-02", &[("fuel", "1")]).refused(409, "no_agreement");
    assert_refused(world.send_costs(JANUARY, &[]), &["1 to 500 lines"]);
    assert_refused(world.send_costs(JANUARY, &[("fuel", "-1")]), &["between 0 and"]);
    assert_refused(world.send_costs(JANUARY, &[("fuel", "1"), ("test-fuel", "1")]), &["costs[1].day", "beforehand"]);
    assert!(trader.get("/rmr-filings").each("id").is_empty());

    let leave = |from: &str| {
        validator
            .put(&format!("{PLACE}/rmr-fuel-approvals/{from}"), json!({ "through": "2026-01-20", "warming": true }))
    };
    leave("2026-01-15").refused(409, "not_in_advance");
    leave("2026-01-16").ok();
    world.at("2026-02-02T10:00:00-06:00");
    leave("2026-01-16").ok();
    let longer = json!({ "through": "2026-01-21", "warming": true });
    validator.put(&format!("{PLACE}/rmr-fuel-approvals/2026-01-16"), longer).refused(409, "not_in_advance");

    let dated =
        |category, amount, day| json!({ "category": category, "description": day, "amount": amount, "day": day });
    let costs = json!([
        dated("fuel", "12000", "2026-01-15"),
        dated("warming-fuel", "300", "2026-01-20"),
        dated("warming-fuel", "40", "2026-01-21"),
        dated("test-fuel", "5", "2026-01-18"),
        dated("non-capital", "1000", "2026-01-31"),
    ]);
    let body = json!({ "resource": UNIT, "month": JANUARY, "costs": costs });
    let filing = format!("/rmr-filings/{}", trader.post("/rmr-filings", body.clone()).ok()["id"]);
    world.approve_all(&filing).refused(409, "evidence_missing");
    assert_eq!(trader.upload(&filing, "invoice", "invoices.txt", "invented").ok()["late"], false);
    world.approve_all(&filing).refused(409, "evidence_missing");
    trader.attest(&filing).refused(403, "forbidden");
    world.officer().attest(&filing).ok();
    let repeated = trader.post("/rmr-filings", body).ok();
    assert!(repeated["edition"] == 1 && repeated["attestation"].is_object());
    assert_eq!(validator.get(&format!("{filing}/findings")).each("code"), ["not_approved_beforehand"; 2]);

    let approve =
        |costs| validator.post(&format!("{filing}/approval"), json!({ "reason": "Trimmed.", "costs": lines(costs) }));
    assert_refused(approve(&[("warming-fuel", "340")]), &["$340.00 of warming fuel is more than the $300.00"]);
    assert_eq!(world.approve_all(&filing).ok()["state"], "partly_approved");
    assert_eq!(world.figures(JANUARY, "energy standby"), "-12300.00 -1100.00");
    world.approve_all(&filing).refused(409, "filing_decided");
    validator.post(&format!("{filing}/reopening"), json!({ "reason": "An invoice was misread." })).ok();
    approve(&[("fuel", "11000"), ("non-capital", "900")]).ok();
    assert_eq!(world.figures(JANUARY, "energy variable_cost_component standby"), "-11000.00 -1.00 -990.00");

    let corrected = world.send_costs(JANUARY, &[("fuel", "13000")]).ok();
    assert_eq!((&corrected["edition"], &corrected["state"]), (&json!(2), &json!("awaiting_documents")));
    assert!(corrected["attestation"].is_null() && corrected["approval"]["edition"] == 1);
    assert_eq!(world.figures(JANUARY, "energy"), "-11000.00");
    assert_eq!(validator.get(&format!("{filing}/dossier")).status, 200);
    for (_, text) in world.mail_to(&trader.email) {
        assert!(!text.contains("12000") && !text.contains("11000"), "{text}");
    }
    world.run(&["verify"]);
}
