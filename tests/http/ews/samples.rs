//! The requests that a stock client wrote.

use std::fs;

use base64::prelude::{BASE64_STANDARD, Engine};
use serde_json::json;

use super::soap::Response;
use crate::support::{World, shared};

#[test]
#[ignore = "reads ../shared"]
fn every_sample_request_works() {
    let world = World::empty("soap_check_nonce = true");
    world.hold_clock("2019-03-13T16:13:00-05:00");
    let user = world.add_user("api@qse1.example", "qse-user", Some("QSE1"));
    world.add_resource("QSE1", "RESOURCE_1");
    world.admin().put("/fuel-prices/2019-03-13", json!({ "fip": "3.00" })).ok();
    let sample = |name: &str| fs::read_to_string(shared(&format!("ews-requests/{name}.xml"))).unwrap();

    let token = Response { status: 0, text: sample("create-signed") }.all("BinarySecurityToken").concat();
    let certificate = BASE64_STANDARD.decode(token.replace('\n', "")).unwrap();
    // The command goes by the machine's clock, and the certificate lasts until 2049.
    world.run(&["certificate", "add", &user.email, &world.pki_file("signer.der", certificate)]);

    let all = "20=32.00 21=32.00 22=32.00 23=35.00 24=35.00";
    let steps = [
        ("system-status", "", ""),
        ("create", "ACCEPTED", all),
        ("get", "ACCEPTED", all),
        ("get-short-mrid", "ACCEPTED", all),
        ("cancel-hours", "CANCELED", "20=32.00 21=32.00 22=32.00"),
        ("create-compressed", "ACCEPTED", all),
        ("cancel", "CANCELED", ""),
        ("create-signed", "ACCEPTED", all),
    ];
    assert_eq!(fs::read_dir(shared("ews-requests")).unwrap().count(), steps.len());
    for (name, status, prices) in steps {
        assert_eq!(world.soap_as(&user, sample(name)).ok().all("status").concat(), status, "{name}");
        assert_eq!(world.first_cases_prices(), prices, "{name}");
    }
}
