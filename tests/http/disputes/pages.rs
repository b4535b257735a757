//! A dispute from its note to its acceptance, by its pages alone.

use super::*;

#[test]
fn a_dispute_is_filed_resolved_and_accepted_in_a_browser() {
    let (world, _) = recoveries::with_case();
    let trader = world.browser(&world.trader());
    trader.get("/disputes").says("You can recover up to $12160.00").says("Filing opens with the Initial statement");
    trader.get("/disputes/new").says("can be disputed now");
    world.at(OPENS);
    let (trader, validator) = (world.browser(&world.trader()), world.browser(&world.validator()));
    let page = trader.get("/disputes").form("/disputes/start").send();
    page.says("min(B, Q) × (actual − base) = 1900 × (10.00 − 3.60)")
        .says("The checks found nothing")
        .says("invoice.txt");

    let amend = trader.get("/disputes/1").form("/disputes/1/amend");
    amend.set("amount", "$13,000.00").send().says("$13000.00 is claimed, but the ceiling is $12160.00");
    let proof = trader.get("/disputes/1").form("/disputes/1/proof").set("proof", "ppa");
    let refused = proof.send().status(422).says("the day that the agreement was signed");
    refused.form("/disputes/1/proof").set("ppa_signed_on", "2010-01-01").send().says("not signed before 2008-07-16");

    let form = validator.get("/disputes/1").form("/disputes/1/resolve");
    assert_eq!(form.value("amount"), "12160.00");
    let form = form.set("resolution", "granted_with_exceptions");
    let refused = form.fill(&[("amount", "12500"), ("explanation", "Up to the ceiling.")]).send().status(422);
    refused.form("/disputes/1/resolve").set("amount", "12160").send().says("unless the QSE rejects them");
    validator.get(&format!("/disputes/1/ledger/{DAY}")).says("Version 1 of 1").says("Invented Gas");
    trader.get("/disputes").says("deadline to reject the exceptions");
    trader.get("/disputes/1").form("/disputes/1/accept").send().says("The QSE accepted the exceptions");
    assert_eq!(make_whole(&world, DAY), "-19724.50");

    let form = trader
        .get("/disputes/new")
        .says("Its gas is in dispute 1")
        .form("/disputes/new")
        .fill(&[("amount", "9"), ("reason", "We ran on oil.")]);
    let refused = form.send().status(409).says("Dispute 1 already covers the gas");
    refused.form("/disputes/new").set("ground", "oil-for-gas").send().says("The day has no ledger");
    let ledger = format!("/disputes/2/ledger/{DAY}");
    let fields = [
        ("trade.1", "OIL"),
        ("supplier.1", "Invented Oil"),
        ("time.1", "2026-01-19 10:00"),
        ("volume.1", "10,000"),
        ("price.1", "2.77"),
        ("burn.16", "10000"),
    ];
    let saved = trader.get(&ledger).form(&ledger).fill(&fields).send().says("$22714.00").says("Dispute 1 claims");
    assert_eq!([saved.form(&ledger).value("unit"), saved.form(&ledger).value("volume.1")], ["gallons", "10000"]);
    trader
        .get("/disputes/2")
        .form("/disputes/2/withdraw")
        .set("withdrawal", "A mistake.")
        .send()
        .says("Withdrawn by the QSE");
}
