//! WS-Security signatures, on requests and on replies.

use base64::prelude::{BASE64_STANDARD, Engine};
use bergshamra_dsig::{DsigContext, sign::sign, verify::verify};
use bergshamra_keys::{Key, KeysManager, loader};

use super::{pki::*, soap::*};
use crate::support::World;

const WSS: &str = "http://docs.oasis-open.org/wss/2004/01/oasis-200401-wss-wssecurity";
const C14N: &str = "http://www.w3.org/2001/10/xml-exc-c14n#";
const SHA1: [&str; 2] = ["2000/09/xmldsig#rsa-sha1", "2000/09/xmldsig#sha1"];
const SHA512: [&str; 2] = ["2001/04/xmldsig-more#rsa-sha512", "2001/04/xmlenc#sha512"];
const SHA384: [&str; 2] = ["2001/04/xmldsig-more#rsa-sha384", "2001/04/xmldsig-more#sha384"];
const SHA256: [&str; 2] = ["2001/04/xmldsig-more#rsa-sha256", "2001/04/xmlenc#sha256"];

/// A good bid, with a blank signature over its Body that presents the `holder`'s certificate.
fn template(holder: &Holder, [signature, digest]: [&str; 2]) -> String {
    let certificate = BASE64_STANDARD.encode(holder.certificate.der());
    let header = format!(
        "<s:Header><w:Security xmlns:w='{WSS}-secext-1.0.xsd' s:mustUnderstand='1'>\
         <w:BinarySecurityToken>{certificate}</w:BinarySecurityToken>\
         <Timestamp xmlns='{WSS}-utility-1.0.xsd' Id='time'><Expires>2026-01-15T01:05:00Z</Expires></Timestamp>\
         <Signature xmlns='http://www.w3.org/2000/09/xmldsig#'><SignedInfo><CanonicalizationMethod Algorithm='{C14N}'/>\
         <SignatureMethod Algorithm='http://www.w3.org/{signature}'/><Reference URI='#body'>\
         <Transforms><Transform Algorithm='{C14N}'/></Transforms><DigestMethod Algorithm='http://www.w3.org/{digest}'/>\
         <DigestValue/></Reference></SignedInfo><SignatureValue/></Signature></w:Security></s:Header>\
         <s:Body xmlns:u='{WSS}-utility-1.0.xsd' u:Id='body'>"
    );
    create(&[good_bid()]).replace("<s:Header/><s:Body>", &header)
}

fn context(key: Key) -> DsigContext {
    let mut keys = KeysManager::new();
    keys.add_key(key);
    DsigContext { strict_verification: false, ..DsigContext::new(keys) }
}

fn signed(template: &str, holder: &Holder) -> String {
    sign(&context(loader::load_pem_auto(holder.key.serialize_pem().as_bytes(), None).unwrap()), template).unwrap()
}

pub fn bid_signed_by(holder: &Holder) -> String {
    signed(&template(holder, SHA256), holder)
}

/// From the start of `open` to the end of `close`.
fn part<'a>(text: &'a str, open: &str, close: &str) -> &'a str {
    text.get(text.find(open).unwrap()..text.find(close).unwrap() + close.len()).unwrap()
}

fn world_with_signer(settings: &str) -> (World, Authority, Holder) {
    let (world, authority) = (World::with(settings), Authority::new("authority"));
    let holder = authority.issue("trader", FIRST_KEY);
    world.register(&world.trader().email, &holder);
    (world, authority, holder)
}

#[test]
fn a_setting_requires_a_signature_by_sha_1_or_sha_2() {
    let (world, _, holder) = world_with_signer("soap_require_signature = true");
    world.soap(create(&[good_bid()])).refused("NOT AUTHORIZED", "needs a WS-Security signature");
    for algorithms in [SHA1, SHA256, SHA384, SHA512] {
        world.soap(signed(&template(&holder, algorithms), &holder)).ok();
    }
}

#[test]
fn a_signature_may_be_by_ecdsa() {
    let (world, authority, _) = world_with_signer("soap_require_signature = true");
    for (curve, bits) in [(&rcgen::PKCS_ECDSA_P256_SHA256, 256), (&rcgen::PKCS_ECDSA_P384_SHA384, 384)] {
        let holder = authority.issue("elliptic", &rcgen::KeyPair::generate_for(curve).unwrap().serialize_pem());
        world.register(&world.trader().email, &holder);
        let request =
            signed(&template(&holder, [&format!("2001/04/xmldsig-more#ecdsa-sha{bits}"), SHA256[1]]), &holder);
        world.soap(&*request).ok();
        world.soap(request.replace("<SignedInfo>", "<SignedInfo> ")).refused("NOT AUTHORIZED", "verification failed");
    }
}

#[test]
fn the_security_header_may_be_in_the_namespace_of_ercots_copy_of_its_schema() {
    let (world, _, holder) = world_with_signer("soap_require_signature = true");
    let request = signed(&template(&holder, SHA1).replace("//docs.", "//www.docs."), &holder);
    world.soap(&*request).ok();
    world.at("2026-01-14T19:05:01-06:00");
    world.soap(request).refused("NOT AUTHORIZED", "expired");
}

#[test]
fn a_signature_must_cover_the_very_body_that_is_acted_on() {
    let (world, _, holder) = world_with_signer("");
    let template = template(&holder, SHA256);
    let good = signed(&template, &holder);
    let body = part(&good, "<s:Body", "</s:Body>");
    let dearer = body.replace("<price>12<", "<price>99<");
    let moved_aside = |new: &str| good.replace(body, new).replace("</s:Header>", &format!("{body}</s:Header>"));
    let signature = part(&good, "<Signature ", "</Signature>");
    for (request, cause) in [
        (good.replace(body, &dearer), "digest"),
        (moved_aside(&dearer), "duplicate ID"),
        (moved_aside(&dearer.replace("u:Id='body'", "")), "does not cover the Body"),
        (signed(&template.replace("#body", "#time"), &holder), "does not cover the Body"),
        (good.replace(signature, &signature.repeat(2)), "more than one"),
        (good.replace(signature, "").replace("</s:Header>", &format!("{signature}</s:Header>")), "Security header"),
        (good.replace("'#body'", "'invented.xml'"), "by its Id"),
        (good.replace("'#body'", "'#xpointer(/)'"), "by its Id"),
        (good.replace(C14N, "http://www.w3.org/TR/1999/REC-xpath-19991116"), "is not exclusive"),
        (good.replace("rsa-sha256", "hmac-sha256"), "is not exclusive"),
    ] {
        world.soap(request).refused("NOT AUTHORIZED", cause);
    }
    assert_eq!(world.first_cases_prices(), "");

    // Comments are not signed, so one must not change what is read.
    world.soap(good.replace("<price>12<", "<price>1<!-- -->2<")).ok();
    assert!(world.first_cases_prices().starts_with("15=12.00"));
}

#[test]
fn a_reference_may_be_written_as_any_client_writes_it() {
    let (world, _, holder) = world_with_signer("soap_require_signature = true");
    // Only inclusive canonicalisation and a prefix list take in a namespace that nothing uses.
    let template = template(&holder, SHA256).replacen("<s:Envelope ", "<s:Envelope xmlns:spare='urn:spare' ", 1);
    let transform = format!("<Transform Algorithm='{C14N}'/>");
    let listing = |name: &str| {
        let list = format!("<InclusiveNamespaces xmlns='{C14N}' PrefixList='spare s'/>");
        format!("<{name} Algorithm='{C14N}'>{list}</{name}>")
    };
    let method = format!("<CanonicalizationMethod Algorithm='{C14N}'/>");
    for (old, new, signs_spare) in [
        ("u:Id=", "ID=".to_owned(), false),
        ("u:Id=", "id=".to_owned(), false),
        ("u:Id=", "AssertionID=".to_owned(), false),
        (&*transform, listing("Transform"), true),
        (&*transform, listing("Transform") + &transform, false),
        (&*method, listing("CanonicalizationMethod"), true),
        (part(&template, "<Transforms>", "</Transforms>"), String::new(), true),
    ] {
        let request = signed(&template.replace(old, &new), &holder);
        world.soap(&*request).ok();
        let reply = world.soap(request.replace("urn:spare", "urn:other"));
        if signs_spare {
            reply.refused("NOT AUTHORIZED", "failed");
        } else {
            reply.ok();
        }
    }
}

#[test]
fn every_reference_is_checked_and_a_malformed_one_refused() {
    let (world, _, holder) = world_with_signer("");
    let template = template(&holder, SHA256);
    let reference = part(&template, "<Reference ", "</Reference>");
    let good =
        signed(&template.replace(reference, &format!("{reference}{}", reference.replace("#body", "#time"))), &holder);
    world.soap(&*good).ok();
    let value = part(&good, "<SignatureValue>", "</SignatureValue>");
    for (request, cause) in [
        (good.replace("01:05:00Z", "02:05:00Z"), "URI=#time"),
        (good.replace("Id='time'", "Id='other'"), "ID not found"),
        (good.replacen("<s:Envelope ", "<s:Envelope id='body' ", 1), "duplicate ID"),
        (good.replace(SHA256[1], SHA256[0]), "unsupported algorithm in DigestMethod"),
        (good.replace(SHA256[0], SHA256[1]), "unsupported algorithm in SignatureMethod"),
        (good.replace("<Transform Algorithm", "<Transform Other"), "unsupported algorithm in Transform"),
        (good.replace(value, ""), "has no SignatureValue"),
        (good.replace(value, "<SignatureValue/>"), "verification failed"),
        (good.replace(value, "<SignatureValue>?</SignatureValue>"), "not base64"),
    ] {
        world.soap(request).refused("NOT AUTHORIZED", cause);
    }
}

#[test]
fn a_key_must_be_rsa_of_2048_to_4096_bits() {
    let (world, authority, holder) = world_with_signer("");
    let good = signed(&template(&holder, SHA256), &holder);
    let (unfit, tried) = ("is not RSA of 2,048 to 4,096 bits", "verification failed");
    let sized = [(2047, unfit), (2048, tried), (4096, tried), (4097, unfit)];
    let elliptic = authority.issue("elliptic", &rcgen::KeyPair::generate().unwrap().serialize_pem()).certificate;
    let certificates = sized.map(|(bits, cause)| (authority.issue_for_modulus(bits), cause));
    for (certificate, cause) in certificates.into_iter().chain([(elliptic, unfit)]) {
        world.run(&["certificate", "add", &world.trader().email, &world.pki_file("other.der", certificate.der())]);
        let [old, new] = [&holder.certificate, &certificate].map(|it| BASE64_STANDARD.encode(it.der()));
        world.soap(good.replace(&old, &new)).refused("NOT AUTHORIZED", cause);
    }
}

#[test]
fn a_signature_must_be_the_users_own_and_current() {
    let (world, authority, holder) = world_with_signer("");
    let colleague = authority.issue("officer", SECOND_KEY);
    let fingerprint = world.register(&world.officer().email, &colleague);
    let theirs = signed(&template(&colleague, SHA1), &colleague);
    world.soap(&*theirs).refused("NOT AUTHORIZED", "not registered to trader@alpha.example");
    world.soap(signed(&template(&holder, SHA1), &colleague)).refused("NOT AUTHORIZED", "verification failed");
    world.soap_as(&world.client("", ""), &*theirs).fault(401, "NOT AUTHORIZED", "");

    world.soap_as(&world.officer(), &*theirs).ok();
    world.run(&["certificate", "revoke", &world.officer().email, &fingerprint]);
    world.soap_as(&world.officer(), &*theirs).refused("NOT AUTHORIZED", "not registered");

    world.at("2026-01-14T19:05:01-06:00");
    world.soap(signed(&template(&holder, SHA1), &holder)).refused("NOT AUTHORIZED", "expired");
}

#[test]
fn a_signature_without_a_certificate_is_tried_against_the_connections() {
    let (mut world, authority, holder) = world_with_signer("soap_require_signature = true");
    world.restart_on_https(&authority);
    let template = template(&holder, SHA1);
    let bare = template.replace(part(&template, "<w:BinarySecurityToken>", "</w:BinarySecurityToken>"), "");
    Response::to(authority.client(Some(&holder)).post(world.https_url(PATH)).body(signed(&bare, &holder))).ok();
}

#[test]
fn replies_and_faults_are_signed_when_a_key_is_set() {
    let (mut world, server) = (World::new(), Authority::new("authority").issue("server", SECOND_KEY));
    assert!(world.soap(status()).all("Signature").is_empty());
    world.restart_with_key("soap_signing", &server);
    let trusting = context(loader::load_x509_cert_der(server.certificate.der()).unwrap());
    for reply in [world.soap(create(&[good_bid()])).ok(), world.soap("not XML")] {
        assert!(verify(&trusting, &reply.text).unwrap().is_valid(), "{}", reply.text);
        assert!(!verify(&trusting, &reply.text.replace("2026", "2027")).unwrap().is_valid());
    }
}
