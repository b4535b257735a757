//! A dispute beside a case and a cost filing: in one selection, and on one trade.

use reqwest::{Method, blocking::multipart::Form};

use super::*;
use crate::support::{DAY, PASSWORD, Reply, steps};

#[test]
fn every_kind_of_claim_takes_a_bulk_action_and_a_shared_trade_counts_once() {
    let world = market("");
    let case = world.open_case();
    world.at(DAY_AFTER);
    run(&world, DAY);
    world.at(OPENS);
    let (trader, validator, dispute) = (world.trader(), world.validator(), dispute(&world, "gas", &[DAY], "100"));
    trader.post(&format!("/resources/{UNIT}/filings"), filing()).ok();
    trader.put(&format!("{case}/ledger"), fuel("T-1", "400", "12.00")).ok();

    let form = Form::new().part("file", steps::file("T-1.pdf", "invented"));
    Reply::to(trader.request(Method::POST, "/invoices").multipart(form)).ok();
    trader.put("/invoices/1/trades", json!({ "trades": [{ "supplier": "Invented Gas", "trade_id": "T-1" }] })).ok();
    trader.put(&format!("{dispute}/ledger/{DAY}"), fuel("T-1", "400", "12.00")).ok();
    assert_eq!(steps::column(&trader.get(&dispute).ok()["documents"], "name"), ["T-1.pdf"]);
    let trade = validator.get("/trades").ok()["trades"][0].take();
    assert_eq!(steps::column(&trade["uses"], "claim"), ["case:1", "dispute:1"]);
    assert_eq!(trade["balance"]["left"], json!({ "mmbtu": "0", "dollars": "0.00" }));

    // All three have the number 1.
    let (selection, all) =
        ("/cases/selection?claim=dispute:1&claim=filing:1&case=1", "1 case, 1 filing and 1 dispute.");
    let page = world.browser(&validator).get(selection).ok();
    let page = page.form("/cases/selection/assign").send().ok().says(&format!("Assigned {all}"));
    let page = page.form("/cases/selection/requests").set("question", "Why?").send().ok().says(all);
    let grant = [("deadline", "requests"), ("until", "2026-02-20"), ("reason", "Ice.")];
    page.form("/cases/selection/extend").fill(&grant).send().ok().says(&format!("Extended {all}"));
    let grant =
        json!({ "cases": [1], "claims": ["dispute:1"], "deadline": "final", "until": "2026-04-01", "reason": "Ice." });
    let reply = validator.post("/bulk/extensions", grant);
    assert_eq!(reply.ok()["items"][0], json!({ "claim": "case:1", "case": 1, "done": true }));
    assert_eq!(reply.each("code")[1], "invalid_input");

    let fields =
        [("claim", "case:1"), ("claim", "filing:1"), ("claim", "dispute:1"), ("question", "Why?"), ("answer", "Ice.")];
    let form = fields.into_iter().fold(Form::new(), |form, (name, text)| form.text(name, text));
    assert_eq!(Reply::to(trader.request(Method::POST, "/bulk/answers").multipart(form)).each("done"), ["true"; 3]);

    let page = world.browser(&world.officer()).get(selection).ok();
    let page = page.form("/cases/selection/documents").attach("file", "contract.pdf", "contract").send().ok().says(all);
    assert_eq!(page.texts("#attest blockquote").len(), 3);
    let declared = [("title", "Treasurer"), ("declaration", "yes"), ("password", PASSWORD)];
    page.form("/cases/selection/attest").fill(&declared).send().ok().says(&format!("Attested {all}"));
    for path in [&case, "/filings/1", &dispute] {
        let claim = validator.get(path).ok();
        assert_eq!(claim["requests"][0]["due"], "2026-02-20T17:00:00-06:00", "{path}");
        assert_eq!(claim["attestation"]["title"], "Treasurer", "{path}");
    }
}
