//! The audit trail's filters, on its page, in its export and in the API.

use crate::support::{
    World,
    inputs::{Inputs, UNIT, filing},
    ledgers::{csv_rows, pick},
    steps::listed,
};

#[test]
fn each_filter_narrows_the_page_the_export_and_the_api_alike() {
    let world = World::new();
    let (case, monitor) = (world.open_case(), world.monitor());
    world.at("2026-01-15T23:59:59-06:00");
    world.trader().upload(&case, "invoice", "100%_Gas.pdf", "invented").ok();
    world.at("2026-01-16T00:00:00-06:00");
    world.officer().attest(&case).ok();
    world.documented(UNIT, filing());
    let browser = world.browser(&monitor);

    let filters: [(&str, &[&str]); 9] = [
        ("actor=OFFICER@alpha", &["attestation.made"]),
        ("action=document", &["document.uploaded"; 2]),
        ("action=docu", &[]),
        ("from=2026-01-15&through=2026-01-15&actor=alpha", &["document.uploaded"]),
        ("claim=Filing+1", &["document.uploaded", "costs.filed"]),
        ("claim=1&actor=trader", &["document.uploaded", "prices.submitted"]),
        ("claim=rmr-filing-1", &[]),
        ("q=gas.PDF+uploaded", &["document.uploaded"]),
        ("q=%25_", &["document.uploaded"]),
    ];
    for (filter, actions) in filters {
        assert_eq!(listed(&monitor, &format!("/events?{filter}"), "action"), actions, "{filter}");
        let page = browser.get(&format!("/events?{filter}")).ok();
        assert_eq!(page.rows("Events").iter().map(|row| &row[5]).collect::<Vec<_>>(), actions, "{filter}");
        let export = browser.get(&page.attributes("a[href^='/lists/events']", "href")[0]).ok();
        assert_eq!(pick(&csv_rows(&export.reply.bytes), &["action"]), actions, "{filter}");
    }
    assert_eq!(browser.get("/events?claim=filing-1").attributes("tbody .nowrap a", "href"), ["/filings/1"; 2]);
    monitor.get("/events?claim=invoice+3").refused(422, "invalid_input");
    assert_eq!(browser.get("/events?claim=x&from=soon").attributes("[aria-invalid]", "name"), ["claim", "from"]);
}
