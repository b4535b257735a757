//! An RMR filing's documents beside its costs, and the call to its officer.

use super::*;

#[test]
fn fuel_that_was_not_approved_is_marked_and_the_officer_is_called_once_there_is_a_document() {
    let world = example("", "2026-01-01");
    let officer = world.officer();
    world.at("2026-02-02T09:00:00-06:00");
    let costs = json!([
        { "category": "test-fuel", "description": "Burner test", "amount": "5", "day": "2026-01-18" },
        { "category": "non-capital", "description": "Labor", "amount": "1000" },
    ]);
    world.trader().post("/rmr-filings", json!({ "resource": UNIT, "month": JANUARY, "costs": costs })).ok();
    let calls =
        || world.mail_to(&officer.email).iter().filter(|(subject, _)| subject.contains("ready to attest")).count();
    assert_eq!(calls(), 0);
    world.trader().upload("/rmr-filings/1", "invoice", "costs.csv", "Labor,1000\nBurner test,5\n").ok();
    assert_eq!(calls(), 1);

    let page = world.browser(&world.validator()).get("/rmr-filings/1/read");
    assert_eq!(
        page.says("Burner test Left out Not approved beforehand").attributes(".paper .left-out", "id"),
        ["row-2"]
    );
}
