//! Who may send a message, in what forms, and within what limits.

use std::io::read_to_string;

use base64::prelude::{BASE64_STANDARD, Engine};
use flate2::read::GzDecoder;

use super::soap::*;
use crate::support::{DAY, World};

#[test]
fn both_of_ercots_paths_answer_with_any_soap_action() {
    let world = World::new();
    let action = "/BusinessService/NodalService.serviceagent/HttpEndPoint/MarketTransactions";
    for (path, action) in [(PATH, action.to_owned()), ("/2007-08/Nodal/eEDS/EWS/", format!("\"{action}\""))] {
        let request = World::http().build().unwrap().post(world.url(path)).header("SOAPAction", action);
        Response::to(request.bearer_auth(world.trader().token).body(status())).ok();
    }
}

#[test]
fn only_a_qses_own_users_bid() {
    let world = World::new();
    let request = create(&[good_bid()]);
    world.soap_as(&world.client("", "fc_invented"), &*request).fault(401, "NOT AUTHORIZED", "API token");
    world.soap_as(&world.validator(), &*request).refused("NOT AUTHORIZED", "Your role");
    world.soap_as(&world.monitor(), by_id("get", &[ID])).refused("NOT AUTHORIZED", "Your role");
    world.soap_as(&world.rival(), &*request).refused("NOT AUTHORIZED", "acts for BRAVO");
    world.soap_as(&world.monitor(), status()).ok();
}

#[test]
fn the_source_is_the_qses_code_or_its_duns_number() {
    let world = World::with("duns_numbers = { ALPHA = '000000001' }");
    let from = |source: &str| status().replace(">ALPHA<", &format!(">{source}<"));
    world.soap(from("alpha")).ok();
    world.soap(from("000000001")).ok();
    world.soap(from("000000002")).refused("NOT AUTHORIZED", "The Source is 000000002");
    world.soap_as(&world.rival(), from("0000000022000")).ok();
    world.soap_as(&world.rival(), from("000000001")).refused("NOT AUTHORIZED", "acts for BRAVO");
}

#[test]
fn a_nonce_may_repeat_unless_a_setting_forbids_it_for_a_day() {
    let lax = World::new();
    lax.soap(status()).ok();
    lax.soap(status()).ok();

    let strict = World::with("soap_check_nonce = true");
    strict.soap(status()).ok();
    strict.soap(create(&[good_bid()])).refused("INVALID REQUEST", "Nonce has been used");
    strict.soap(status().replace("n-1", "")).refused("INVALID REQUEST", "needs a Nonce");
    strict.soap(status().replace("n-1", "n-2")).ok();
    strict.soap_as(&strict.officer(), status()).ok();
    strict.at("2026-01-15T19:00:00-06:00");
    strict.soap(status()).ok();
}

#[test]
fn a_nonce_may_be_in_ws_securitys_namespace() {
    let world = World::with("soap_check_nonce = true");
    for host in ["docs.oasis-open.org", "www.docs.oasis-open.org"] {
        let namespace = format!("http://{host}/wss/2004/01/oasis-200401-wss-wssecurity-secext-1.0.xsd");
        let request = status().replace("<Nonce>n-1", &format!("<Nonce xmlns='{namespace}'>{host}"));
        world.soap(&*request).ok();
        world.soap(request).refused("INVALID REQUEST", "Nonce has been used");
        world.soap(status().replace("n-1", host)).refused("INVALID REQUEST", "Nonce has been used");
    }
}

#[test]
fn a_message_may_use_any_namespace_that_ercots_examples_do() {
    let (world, request) = (World::new(), create(&[good_bid()]));
    let declared = format!("<BidSet xmlns='{EWS}'>");
    let children_only = format!("<m:BidSet xmlns:m='{EWS}/message' xmlns='{EWS}'>");
    for request in [
        request.replace(&declared, "<BidSet>"),
        request.replace(&declared, "<BidSet xmlns=''>"),
        request.replace(&declared, &children_only).replace("</BidSet>", "</m:BidSet>"),
        request.replace("2007-06", "2007-05").replace("/message", "/msg"),
        request.replace("RequestMessage", "Message"),
        create_from(&compressed(bid_set(DAY, &[good_bid()]).replace(&declared, "<BidSet>"))),
    ] {
        let reply = world.soap(request).ok();
        assert_eq!(reply.all("status"), ["ACCEPTED"]);
        assert!(reply.text.contains(&format!("<BidSet xmlns=\"{EWS}\">")), "{}", reply.text);
    }
}

#[test]
fn a_payload_may_be_compressed_or_escaped() {
    let world = World::new();
    let set = bid_set(DAY, &[good_bid()]);
    for payload in [compressed(&set), format!("<Document>{}</Document>", set.replace('<', "&lt;"))] {
        assert_eq!(world.soap(create_from(&payload)).ok().all("status"), ["ACCEPTED"]);
    }
}

#[test]
fn a_reply_of_over_a_megabyte_is_compressed() {
    let world = World::new();
    let unreadable = format!("<EFC>{}</EFC>", "<WeightedAvgFuelPrice/>".repeat(25));
    let reply = world.soap(create(&vec![unreadable; 400]));
    let packed = BASE64_STANDARD.decode(reply.all("Payload/Compressed").concat()).unwrap();
    let text = read_to_string(GzDecoder::new(&packed[..])).unwrap();
    assert_eq!(Response { text, ..reply }.all("BidSet/EFC/status").len(), 400);
}

#[test]
fn a_message_may_be_in_utf_16_or_a_declared_encoding() {
    let world = World::new();
    let text = |encoding| format!("<?xml version='1.0' encoding='{encoding}'?>{}", status().replace("m&amp;1", "é"));
    let utf_16 = format!("\u{feff}{}", text("utf-16")).encode_utf16().flat_map(u16::to_le_bytes).collect();
    let latin_1 = text("ISO-8859-1").chars().map(|c| c as u8).collect();
    for bytes in [utf_16, latin_1, text("utf-16").into_bytes(), format!("\u{feff}{}", text("UTF-8")).into_bytes()] {
        assert_eq!(world.soap(bytes).ok().all("MessageID"), ["é"]);
    }
}

#[test]
fn what_is_not_a_message_is_a_fault() {
    let world = World::new();
    let with_header = |header: &str| status().replace("<s:Header/>", &format!("<s:Header>{header}</s:Header>"));
    let attributes: String = (0..65).map(|n| format!(" a{n}=''")).collect();
    for (request, cause) in [
        (String::new(), "cannot be read"),
        (status().replace("</s:Envelope>", ""), "cannot be read"),
        (bid_set(DAY, &[good_bid()]), "is not Envelope"),
        (status().replace("</s:Body>", "</s:Body><s:Body/>"), "more than one Body"),
        (status().replace("<Verb>get</Verb>", ""), "has no Verb"),
        (format!("<!DOCTYPE s:Envelope [<!ENTITY e 'invented'>]>{}", status()), "DTD"),
        (status().replace("&amp;", "&e;"), "cannot be read"),
        (with_header("<Route s:mustUnderstand='1'/>"), "mustUnderstand"),
        (with_header(&("<a>".repeat(40) + &"</a>".repeat(40))), "depth"),
        (with_header(&format!("<a{attributes}/>")), "attributes"),
        (with_header(&"<a/>".repeat(150_000)), "150000 elements"),
    ] {
        world.soap(request).fault(400, "INVALID REQUEST", cause);
    }
    world.soap(vec![0xff; 8]).fault(400, "INVALID REQUEST", "not text in UTF-8");
    world.soap(vec![b' '; (4 << 20) + 1]).fault(413, "INVALID REQUEST", "4 MB");
}

#[test]
fn a_bad_message_is_answered_under_ercots_headings() {
    let world = World::new();
    let set = bid_set(DAY, &[good_bid()]);
    for (request, heading, cause) in [
        (message("delete", "BidSet", ""), "INVALID REQUEST", "not served"),
        (message("get", "BidSet", ""), "INVALID REQUEST", "has no Request"),
        (message("create", "BidSet", ""), "BAD PAYLOAD", "has no Payload"),
        (create_from(&set.repeat(2)), "BAD PAYLOAD", "one BidSet"),
        (create_from(&set.replace("www.ercot.com", "invented.example")), "BAD PAYLOAD", "namespace"),
        (create_from("<Compressed>?</Compressed>"), "BAD PAYLOAD", "not base64"),
        (create_from("<Compressed>AAAA</Compressed>"), "BAD PAYLOAD", "not gzip"),
        (create_from(&compressed(set.clone() + &" ".repeat(3 << 20))), "BAD PAYLOAD", "3 MB"),
        (create_from(&compressed(format!("<!DOCTYPE BidSet>{set}"))), "BAD PAYLOAD", "DTD"),
        (create_from(&bid_set("01/15/2026", &[good_bid()])), "BAD BIDSET", "tradingDate"),
        (create(&["<OutputSchedule/>".into()]), "BAD BIDSET", "OutputSchedule"),
        (create(&vec![good_bid(); 26]), "BAD BIDSET", "more than 25 bids"),
        (create(&vec!["<EFC/>".into(); 2001]), "BAD BIDSET", "from 1 to 2000"),
    ] {
        assert_eq!(world.soap(request).refused(heading, cause).all("MessageID"), ["m&1"]);
    }
    assert_eq!(world.first_cases_prices(), "");
}
