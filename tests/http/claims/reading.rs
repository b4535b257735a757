//! Documents read in the page.

use serde_json::json;

use crate::support::{
    World,
    inputs::{Inputs, UNIT, filing},
    ledgers::{ledger, save, trade, with},
    steps::listed,
};

const SCRIPT: &str = "<script>alert(1)</script>";

#[test]
fn the_bytes_decide_what_is_shown_inline_and_markup_is_only_ever_text() {
    let world = World::new();
    let (case, trader) = (world.open_case(), world.trader());
    let svg = format!("<svg xmlns='http://www.w3.org/2000/svg'>{SCRIPT}</svg>");
    let files: [(&str, &[u8]); 6] = [
        ("named-wrong.html", b"%PDF-1.4 invented"),
        ("named-wrong.svg", b"\x89PNG\r\n\x1a\n invented"),
        ("page.pdf", SCRIPT.as_bytes()),
        ("drawing.png", svg.as_bytes()),
        ("program.csv", b"MZ\x90\x00\x03\x00\x00\x00"),
        ("damaged.xlsx", b"PK\x03\x04 invented"),
    ];
    files.iter().for_each(|(name, bytes)| drop(trader.upload(&case, "invoice", name, *bytes).ok()));
    let browser = world.browser(&world.validator());

    let first = browser.get("/cases/1/read").ok().says("Document 1 of 6");
    assert!(first.attributes("iframe", "src")[0].starts_with("/documents/1/inline"));
    assert_eq!(first.attributes("main [rel]", "href"), ["?document=2"]);
    assert!(first.reply.header("content-security-policy").contains("frame-src 'self'"));
    assert!(!browser.get(&case).reply.header("content-security-policy").contains("frame-src"));
    assert_eq!(browser.get("/cases/1/read?document=2").attributes("main img", "src"), ["/documents/2/inline"]);
    for (id, media_type, limit) in [(1, "application/pdf", "frame-ancestors 'self'"), (2, "image/png", "sandbox")] {
        let reply = browser.get(&format!("/documents/{id}/inline")).ok().reply;
        assert_eq!([reply.header("content-type"), reply.header("x-content-type-options")], [media_type, "nosniff"]);
        let policy = reply.header("content-security-policy");
        assert!(policy.starts_with("default-src 'none'") && policy.contains(limit) && !policy.contains("script"));
        assert!(reply.header("content-disposition").starts_with("inline") && reply.bytes == files[id - 1].1);
    }
    for id in [3, 4] {
        let page = browser.get(&format!("/cases/1/read?document={id}")).says(SCRIPT);
        assert!(page.texts("main script, main svg, main iframe, main img").is_empty());
    }
    for id in [5, 6] {
        browser.get(&format!("/cases/1/read?document={id}")).ok().says("Download it to read it");
    }
    (3..=6).for_each(|id| drop(browser.get(&format!("/documents/{id}/inline")).status(409)));

    let read = ["4, drawing.png", "3, page.pdf", "2, named-wrong.svg", "1, named-wrong.html"];
    let recorded = listed(&world.admin(), "/events?action=document.read", "summary");
    assert_eq!(recorded, read.map(|it| format!("Read document {it}")));

    // A document is read only under a claim that has it.
    let filing = world.documented(UNIT, filing());
    browser.get(&format!("{filing}/read")).says("invented report").says("The costs as filed");
    browser.get("/cases/1/read?document=7").status(404);
}

#[test]
fn left_out_trades_are_marked_in_the_ledger_and_in_the_rows_that_name_them() {
    let world = World::new();
    let (case, trader) = (world.open_case(), world.trader());
    // Gas counts only if bought after 13:00 on the day before, and by the day's end.
    let at = |id, time: &str| with(trade(id, "100", "12.00"), "purchased_at", json!(time));
    let trades = [
        at("T-1", "2026-01-14T13:00:00-06:00"),
        at("T-10", "2026-01-14T13:00:01-06:00"),
        at("15", "2026-01-16T00:00:00-06:00"),
    ];
    save(&world, &case, ledger(&trades));
    let browser = world.browser(&world.validator());
    browser.get(&case).says("The ledger has no document behind it");
    browser.get("/cases/1/read").says("There is no document to read");

    let csv = "Supplier;Deal;Hour\nInvented Gas;t-1;7\nOther Gas;T-10;15\nInvented Gas;15;7\nOther Gas;T-1-B;7\n";
    trader.upload(&case, "trade-log", "log.pdf", csv).ok();
    trader.upload(&case, "other", "note.csv", "Dear Sir\n\nT-1: 2,016 MMBtu.\nT-10: 1,500 MMBtu.").ok();
    let mut book = rust_xlsxwriter::Workbook::new();
    book.add_worksheet().set_name("Cover").unwrap().write(0, 0, SCRIPT).unwrap().write(0, 45, "far").unwrap();
    let deals = book.add_worksheet().set_name("Deals").unwrap();
    deals.write_column(0, 1, (1..=400).rev().map(|number| format!("T-{number}"))).unwrap();
    trader.upload(&case, "trade-log", "book", book.save_to_buffer().unwrap()).ok();
    assert!(!browser.get(&case).text().contains("no document behind it"));

    let page = browser.get("/cases/1/read").ok();
    let left_out = ["T-1 Left out Bought too early", "15 Left out Bought too late"];
    assert_eq!(page.texts("[aria-label=Purchases] .left-out th"), left_out);
    assert_eq!(browser.get("/cases/1/ledger").texts(".left-out th"), left_out);
    assert_eq!(page.attributes(".paper .left-out", "id"), ["row-2", "row-4"]);
    assert_eq!(page.rows("The document")[2], ["3", "Other Gas", "T-10", "15"]);

    let page = browser.get("/cases/1/read?document=2");
    assert_eq!(page.texts(".lines .left-out td"), ["T-1: 2,016 MMBtu."]);

    let page = browser.get("/cases/1/read?document=3").says(SCRIPT).says("Columns after the first 40");
    let link = page.says("T-1 in row 400 of Deals").attributes(".note a", "href").remove(0);
    let page = browser.get(&format!("/cases/1/read{link}")).says("Earlier rows");
    assert_eq!(page.rows("The document").len(), 100);
    assert_eq!(page.attributes(".paper .left-out", "id"), ["row-400"]);
    browser.get("/cases/1/read?document=3&sheet=9&row=99999").ok();
}
