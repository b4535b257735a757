//! HTTPS, and client certificates.

use fuelcase::{Clock, Server, Settings};

use super::{pki::*, soap::*};
use crate::support::{Reply, World};

const TRADER: &str = "trader@alpha.example";

/// On HTTPS, where the trader has a certificate.
fn secure_world() -> (World, Authority, Holder) {
    let (mut world, authority) = (World::new(), Authority::new("authority"));
    let holder = authority.issue("trader", FIRST_KEY);
    world.register(&world.trader().email, &holder);
    world.restart_on_https(&authority);
    (world, authority, holder)
}

#[test]
fn a_certificate_acts_as_its_user_until_it_is_revoked() {
    let (world, authority, holder) = secure_world();
    let client = authority.client(Some(&holder));
    let soap = || Response::to(client.post(world.https_url(PATH)).body(create(&[good_bid()])));
    let receipt = || Reply::to(client.get(world.https_url("/api/v1/submissions/1")));
    soap().ok();
    assert_eq!(receipt().ok()["submitted_by"], TRADER);
    assert_ne!(receipt().header("strict-transport-security"), "");

    let listed = world.run(&["certificate", "list", TRADER]);
    let (fingerprint, rest) = listed.split_once('\t').unwrap();
    assert_eq!(rest, "2098-12-31T18:00:00-06:00\tCN=trader (test only)\n");
    world.run(&["certificate", "revoke", TRADER, &fingerprint.to_uppercase()]);
    soap().fault(401, "NOT AUTHORIZED", "certificate");
    receipt().refused(401, "unauthenticated");
}

#[test]
fn a_certificate_must_be_both_registered_and_from_the_authority() {
    let (world, authority, _) = secure_world();
    let cases = |holder| authority.client(Some(holder)).get(world.https_url("/api/v1/cases"));
    let unregistered = authority.issue("trader", SECOND_KEY);
    Reply::to(cases(&unregistered)).refused(401, "unauthenticated");

    let foreign = Authority::new("another authority").issue("trader", SECOND_KEY);
    world.register(TRADER, &foreign);
    assert!(cases(&foreign).send().is_err());
}

#[test]
fn a_token_needs_no_certificate_and_overrides_one() {
    let (world, authority, holder) = secure_world();
    let cases = |holder| authority.client(holder).get(world.https_url("/api/v1/cases"));
    Reply::to(cases(None).bearer_auth(world.trader().token)).ok();
    Reply::to(cases(None)).refused(401, "unauthenticated");
    Reply::to(cases(Some(&holder)).bearer_auth("fc_invented")).refused(401, "unauthenticated");
}

#[test]
fn a_page_cannot_use_the_certificate_of_the_browser_that_shows_it() {
    let (world, authority, holder) = secure_world();
    for (name, value) in [("Origin", "https://elsewhere.example"), ("Sec-Fetch-Site", "cross-site")] {
        let request = authority.client(Some(&holder)).post(world.https_url(PATH)).header(name, value);
        Response::to(request.body(create(&[good_bid()]))).fault(401, "NOT AUTHORIZED", "");
    }
}

#[test]
fn the_command_refuses_a_certificate_that_is_taken_expired_or_not_one() {
    let (world, authority) = (World::new(), Authority::new("authority"));
    let (trader, officer) = (world.trader().email, world.officer().email);
    let add = |content: &[u8]| world.run_failing(&["certificate", "add", &officer, &world.pki_file("file", content)]);
    let holder = authority.issue("trader", FIRST_KEY);
    world.register(&trader, &holder);
    assert!(add(holder.certificate.der()).contains("belongs to trader@alpha.example"));
    assert!(add(authority.issue_until(2020, "old", FIRST_KEY).certificate.der()).contains("valid only from"));
    assert!(add(FIRST_KEY.as_bytes()).contains("not an X.509 certificate"));
}

#[test]
fn the_server_does_not_start_on_half_a_setting_or_the_wrong_key() {
    for half in ["tls_key", "tls_client_authority", "soap_signing_certificate"] {
        assert!(Settings::from_toml(&format!("{half} = 'invented.pem'")).is_err(), "{half}");
    }
    let world = World::empty("");
    let certificate = Authority::new("authority").issue("server", FIRST_KEY).certificate.pem();
    let (certificate, key) = (world.pki_file("certificate", certificate), world.pki_file("key", SECOND_KEY));
    let settings = format!("{}tls_certificate = {certificate:?}\ntls_key = {key:?}", world.settings);
    let error = Server::start(Settings::from_toml(&settings).unwrap(), Clock::system()).err().unwrap();
    assert!(error.to_string().contains("is not a usable key for"), "{error}");
}
