//! Many cases at once, where staff record what ERCOT does.

use super::{CASE, complete_case, unsent};
use crate::support::ledgers::{ledger, save, trade};

#[test]
fn staff_record_one_request_and_one_decision_and_an_invoice_waits_to_be_sent() {
    let world = complete_case();
    save(&world, CASE, ledger(&[trade("T-1", "400", "11.00")]));
    let staff = world.browser(&world.admin());
    let page = staff.get("/invoices").form("/invoices").attach("file", "T-1.txt", "another").send().ok();
    page.form("/invoices/link").send().ok().says("Landed on 1 case.");
    assert_eq!(unsent(&world, CASE), "the figures, 2 documents, the attestation");

    let page = staff.get("/cases/selection?case=1").ok();
    assert!(page.texts("[name=validator]").is_empty());
    let asked = [("question", "Which pipeline?"), ("asked_on", "2026-01-15")];
    page.form("/cases/selection/requests").fill(&asked).send().ok().says("Recorded the request on 1 case.");
    // Ten Business Days after Thursday the 15th, with Martin Luther King Day among them.
    assert_eq!(world.trader().get(CASE).ok()["requests"][0]["due"], "2026-01-30T17:00:00-06:00");
    let form = staff.get("/cases/selection/answer").form("/cases/selection/answer");
    form.set("answer", "Invented Pipeline.").send().ok().says("The answer is ready to send with 1 case.");

    let page = staff.get("/cases/selection/decide?case=1").ok().says("15: approve $11.00 in place of $12.00");
    page.form("/cases/selection/decide").set("reason.1", "As ERCOT wrote.").send().ok().says("Recorded the decision");
    assert_eq!(world.trader().get(CASE).ok()["state"], "partly_approved");
}
