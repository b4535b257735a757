//! What a program may not do: outlive its token, write with a read-only one, or attest where that is turned off.

use serde_json::json;

use crate::{
    ews::soap,
    support::{DAY, PASSWORD, World},
};

#[test]
fn a_token_can_expire_and_be_read_only_over_soap_too() {
    let world = World::with("soap_check_nonce = true");
    let case = world.open_case();
    let made =
        world.run(&["token", "create", "trader@alpha.example", "--label", "Feed", "--read-only", "--expires-in", "30"]);
    let browser = world.browser(&world.trader());
    let form = browser.get("/account").form("/account/tokens").set("read_only", "true");
    let refused = form.clone().set("expires_in", "0").send().status(422);
    assert_eq!(refused.texts("[role=alert] li").len(), 2);
    assert_eq!(refused.form("/account/tokens").value("read_only"), "true");
    let page = form.fill(&[("label", "Dashboard"), ("expires_in", "2")]).send().ok().says("Fri Jan 16, 2026 19:00 CST");
    let reader = world.client("", &page.texts("#secret")[0]);

    let listed = reader.get(&format!("/users/{}/credentials", reader.get("/me").ok()["id"])).ok();
    let terms = |label: &str| {
        let token = listed["items"].as_array().unwrap().iter().find(|it| it["label"] == label).unwrap();
        json!([token["kind"], token["expires_at"], token["read_only"]])
    };
    assert_eq!(terms("Dashboard"), json!(["token", "2026-01-16T19:00:00-06:00", true]));
    assert_eq!(terms("Made on the command line"), json!(["token", null, false]));

    for token in [&reader, &world.client("", made.trim())] {
        assert!(token.submit("ALPHA_GT1", DAY, &[("15", "99.00")]).refused(403, "forbidden").contains("read-only"));
        token.delete(&format!("{case}/hours/15")).refused(403, "forbidden");
        token.put(&format!("{case}/ledger"), json!({})).refused(403, "forbidden");
        token.upload(&case, "invoice", "a.txt", "invented").refused(403, "forbidden");
        for message in [soap::create(&[soap::good_bid()]), soap::by_id("cancel", &[soap::ID])] {
            world.soap_as(token, message).refused("NOT AUTHORIZED", "read-only");
        }
    }
    world.soap_as(&reader, soap::by_id("get", &[soap::ID])).ok();
    assert_eq!(world.first_cases_prices(), "15=12.00");
    assert!(world.run_failing(&["token", "create", "trader@alpha.example", "--expires-in", "0"]).contains("1 to 3650"));

    world.hold_clock("2026-01-16T18:59:59-06:00");
    reader.get(&case).ok();
    world.hold_clock("2026-01-16T19:00:00-06:00");
    reader.get(&case).refused(401, "unauthenticated");
    world.trader().get(&case).ok();
}

#[test]
fn a_setting_keeps_every_attestation_on_the_pages() {
    let world = World::with("attest_by_api = false");
    let (case, officer) = (world.open_case(), world.officer());
    let claims = ["cases", "filings", "disputes", "rmr-filings"].map(|kind| format!("/{kind}/1/attestation"));
    for route in claims.iter().map(String::as_str).chain(["/bulk/attestations", "/resources/ALPHA_GT1/cost-filer"]) {
        let body = json!({ "cases": [1], "name": "Invented Officer", "title": "Treasurer" });
        assert!(officer.post(route, body.clone()).refused(403, "forbidden").contains("only on its pages"), "{route}");
        world.client("", "none").post(route, body).refused(401, "unauthenticated");
    }
    officer.upload(&case, "invoice", "a.txt", "invented").ok();
    assert!(officer.get(&case).ok()["attestation"].is_null());

    let path = format!("{case}/attest");
    let form = world.browser(&officer).get(&path).form(&path);
    form.fill(&[("title", "Treasurer"), ("declaration", "yes"), ("password", PASSWORD)]).send().ok();
    assert_eq!(officer.get(&case).ok()["attestation"]["title"], "Treasurer");
}
