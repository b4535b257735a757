//! An invoice lands on the cases of its trades, and on no other.

use reqwest::{Method, blocking::multipart::Form};
use serde_json::{Value, json};

use super::{early, ledger, own, shared, storm};
use crate::{
    record::{archive::back_up, verify::tamper},
    support::{
        DAY, Reply, World,
        ledgers::{DAY_AFTER, save},
        steps::{accepted, column, file},
    },
};

fn documents(world: &World, id: u8) -> Vec<String> {
    column(&world.validator().get(&format!("/cases/{id}")).ok()["documents"], "name")
}

fn upload(world: &World, name: &str) -> Value {
    let form = Form::new().part("file", file(name, name));
    Reply::to(world.trader().request(Method::POST, "/invoices").multipart(form)).ok()["items"][0].take()
}

fn link(world: &World, invoice: &Value, trades: &[&str]) -> Reply {
    let trades: Vec<_> = trades.iter().map(|id| json!({ "supplier": "invented gas", "trade_id": id })).collect();
    world.trader().put(&format!("/invoices/{}/trades", invoice["id"]), json!({ "trades": trades }))
}

#[test]
fn names_suggest_the_trades_and_nothing_lands_until_that_is_confirmed() {
    let world = storm();
    world.at(DAY_AFTER);
    let analyst = world.browser(&world.trader());
    let form = analyst.get("/invoices").form("/invoices");
    let form =
        ["inv t1.pdf", "T-10_E-1.pdf", "scan.pdf"].iter().fold(form, |form, name| form.attach("file", name, *name));
    let page = form.send().ok().says("Uploaded 3 invoices.");
    let rows = page.rows("Invoices to link");
    assert_eq!(
        rows[0],
        ["inv t1.pdf", "T-1 Invented Gas", "Will land on 1 case, Thu Jan 15, 2026 ALPHA_CT3, 2026-01-15 Case 3"]
    );
    assert!(rows.len() == 2 && rows[1][2].starts_with("Will land on 2 cases"), "{rows:?}");
    assert_eq!([1, 2, 3].map(|id| documents(&world, id).len()), [0; 3]);
    world.validator().get("/documents/1").refused(404, "not_found");
    assert_eq!(world.trader().get("/documents/1").text(), "inv t1.pdf");
    assert_eq!(
        world.validator().get("/events?limit=1").each("summary"),
        ["Downloaded document 1, an invoice as uploaded"]
    );

    page.form("/invoices/link").send().ok().says("Linked 2 invoices. Landed on 3 cases.");
    assert_eq!([1, 2, 3].map(|id| documents(&world, id)), [["T-10_E-1.pdf"], ["T-10_E-1.pdf"], ["inv t1.pdf"]]);

    let form = analyst.get("/invoices/3").form("/invoices/3");
    form.send().status(422).says("tick at least one");
    form.set("trade", "INVENTEDGAS T-1").send().ok().says("Landed on 1 case.");
    assert_eq!(documents(&world, 3), ["inv t1.pdf", "scan.pdf"]);
    let shown = world.validator().get("/trades").ok()["trades"][1]["invoices"].take();
    assert_eq!(column(&shown, "name"), ["inv t1.pdf", "scan.pdf"]);
    assert_eq!(world.validator().get(&format!("/documents/{}", shown[1]["document"])).text(), "scan.pdf");

    // A page from before a correction does not undo it.
    link(&world, &json!({ "id": 1 }), &["T-10"]).ok();
    page.form("/invoices/link").set("once", "again").send().status(409).says("The trades of inv t1.pdf changed");
}

#[test]
fn an_invoice_follows_its_trade_but_is_never_backdated_repeated_or_forced_on_a_closed_case() {
    let world = storm();
    let invoice = upload(&world, "T-1.pdf");
    assert_eq!(column(&invoice["suggested"], "trade_id"), ["T-1"]);
    link(&world, &invoice, &["T-2"]).refused(422, "invalid_input");
    world.rival().put("/invoices/1/trades", json!({ "trades": [] })).refused(404, "not_found");

    // A wrong link, mended. The copies stay, and their cases say so.
    assert_eq!(link(&world, &invoice, &["E-1"]).each("claim"), ["case:1", "case:2"]);
    assert_eq!(link(&world, &invoice, &["T-1"]).each("claim"), ["case:3"]);
    assert_eq!(world.validator().get("/cases/1/history").each("action").last().unwrap(), "invoice.unlinked");

    let last_event = || world.admin().get("/events?limit=1").each("id");
    let before = last_event();
    assert_eq!(upload(&world, "T-1.pdf")["id"], invoice["id"]);
    assert_eq!(link(&world, &invoice, &["T-1"]).each("claim"), [""; 0]);
    assert_eq!(last_event(), before);

    // A draft gets it once its prices make it a case.
    world.trader().put(&format!("/resources/ALPHA_GT1/ledger/{DAY}"), ledger(&[own()])).ok();
    accepted(&world.trader(), "ALPHA_GT1", DAY, &[("15", "14.00")]);
    assert_eq!(documents(&world, 4), ["T-1.pdf"]);

    // Case 3 takes up T-10 after day 15, January 29. Its copy is late, though the invoice was not.
    let second = upload(&world, "second.pdf");
    link(&world, &second, &["T-10"]).ok();
    world.at("2026-01-30T09:00:00-06:00");
    save(&world, "/cases/3", ledger(&[own(), shared()]));
    assert_eq!(column(&world.validator().get("/cases/3").ok()["documents"], "late"), ["false", "true"]);

    // A decided case is passed by, and is offered the invoice once it is open again.
    let hours = ["15", "16"].map(|hour| json!({ "hour": hour, "outcome": "rejected" }));
    world.validator().post("/cases/2/decision", json!({ "reason": "No.", "hours": hours })).ok();
    save(&world, "/cases/1", ledger(&[early()]));
    assert_eq!(link(&world, &upload(&world, "third.pdf"), &["T-10"]).each("code")[0], "case_decided");
    world.validator().post("/cases/2/reopening", json!({ "reason": "Again." })).ok();
    let page = world.browser(&world.trader()).get("/invoices");
    page.form("/invoices/link").send().ok().says("Linked 1 invoice. Landed on 1 case.");
    assert_eq!([1, 2].map(|id| documents(&world, id).contains(&"third.pdf".to_owned())), [false, true]);

    let mut restored = World::empty("");
    restored.stop();
    restored.run(&["restore", &back_up(&world, "storm.zip")]);
    restored.run(&["verify"]);
    tamper(&restored, "DELETE FROM invoice_trades WHERE invoice_id = 2").unwrap();
    assert!(restored.run_failing(&["verify"]).contains("the trades of invoice 2 disagree with the trail"));
}
