//! Naming bids in a `BidSet`, for `get` and `cancel`.

use super::soap::*;
use crate::support::{DAY, World};

fn naming(verb: &str, bids: &[&str]) -> String {
    let bids: Vec<_> = bids.iter().map(|bid| format!("<EFC>{bid}</EFC>")).collect();
    message(verb, "BidSet", &format!("<Request/><Payload>{}</Payload>", bid_set(DAY, &bids)))
}

const GT1: &str = "<resource>ALPHA_GT1</resource>";
const GT2: &str = "<resource>ALPHA_GT2</resource>";

fn world_with_bids() -> World {
    let world = World::new();
    world.add_resource("ALPHA", "ALPHA_GT2");
    world.soap(create(&[good_bid(), bid("ALPHA_GT2", &[block(1, 2, "9")])])).ok();
    world
}

#[test]
fn get_finds_the_bids_that_a_bid_set_names_or_else_the_whole_day() {
    let world = world_with_bids();
    world.rival().submit("BRAVO_GT1", DAY, &[("15", "12")]).ok();
    let prices = |bids: &[&str]| world.soap(naming("get", bids)).ok().all("price");
    assert_eq!([prices(&[]), prices(&[""])], [["12.00", "9.00"]; 2]);
    assert_eq!(prices(&[GT2]), ["9.00"]);
    assert_eq!(prices(&[&format!("<mRID>{ID}</mRID>")]), ["12.00"]);

    let rivals = world.soap(naming("get", &["<resource>BRAVO_GT1</resource>"])).ok();
    assert_eq!(rivals.all("Reply/Error"), ["UNKNOWN ID: ALPHA.20260115.EFC.BRAVO_GT1"]);
    let packed = message("get", "BidSet", &format!("<Payload>{}</Payload>", compressed(bid_set(DAY, &[]))));
    assert_eq!(world.soap(packed).ok().all("resource"), ["ALPHA_GT1", "ALPHA_GT2"]);
    let both = naming("get", &[GT2]).replace("<Request/>", &format!("<Request><ID>{ID}</ID></Request>"));
    assert_eq!(world.soap(both).ok().all("mRID"), [ID]);
}

#[test]
fn cancel_takes_only_the_hours_that_a_bid_set_names() {
    let world = World::new();
    world.soap(create(&[bid("ALPHA_GT1", &[block(10, 18, "12")])])).ok();
    let span = format!("<startTime>{DAY}T10:00:00</startTime><endTime>{DAY}T11:59:59</endTime>{GT1}");
    let blocks = [GT1, &block(12, 13, "12"), &block(14, 15, "12")].concat();
    let narrowed = format!("<mRID>{ID}.01-16</mRID><startTime>{DAY}T15:00:00</startTime>");
    let reply = world.soap(naming("cancel", &[&span, &blocks, &narrowed])).ok();
    assert_eq!(reply.all("mRID"), ["11-12", "13", "15", "16"].map(|hours| format!("{ID}.{hours}")));
    assert_eq!(reply.all("status"), ["CANCELED"; 4]);
    assert_eq!(world.first_cases_prices(), "14=12.00 17=12.00 18=12.00");

    assert_eq!(world.soap(naming("cancel", &[GT1])).ok().all("mRID"), [ID]);
    assert_eq!(world.first_cases_prices(), "");
}

#[test]
fn a_bid_set_that_leaves_doubt_cancels_nothing() {
    let world = world_with_bids();
    world.soap(naming("cancel", &[])).refused("INVALID REQUEST", "name the Resource");
    for (bid, heading, cause) in [
        (String::new(), "INVALID REQUEST", "name the Resource"),
        (format!("<mRID>{ID}</mRID>{GT2}"), "BAD BIDSET", "EFC 2: ALPHA.20260115.EFC.ALPHA_GT1 is not a bid for"),
        ("<mRID>ALPHA.20260116.EFC.ALPHA_GT1</mRID>".into(), "BAD BIDSET", "not of the tradingDate"),
        (format!("{GT1}<endtime>{DAY}T15:00:00</endtime>"), "BAD BIDSET", "is not taken in EFC"),
        (format!("<mRID>{ID}.15</mRID>{}", block(16, 17, "12")), "BAD BIDSET", "no hour"),
        (block(16, 17, "12"), "BAD BIDSET", "no Resource"),
        ("<mRID>BRAVO.20260115.EFC.BRAVO_GT1</mRID>".into(), "NOT AUTHORIZED", "not a bid of ALPHA"),
    ] {
        world.soap(naming("cancel", &[GT1, &bid])).refused(heading, cause);
    }
    world.soap_as(&world.validator(), naming("cancel", &[GT1])).refused("NOT AUTHORIZED", "Your role");
    assert_eq!(world.soap(naming("get", &[])).ok().all("price"), ["12.00", "9.00"]);
}

#[test]
fn the_mrid_of_a_bid_can_be_asked_for_before_it_is_made() {
    let world = World::new();
    let request = message("get", "mRID", &format!("<Payload>{}</Payload>", bid_set(DAY, &[good_bid()])));
    assert_eq!(world.soap(request).ok().all("Reply/ID"), [ID]);
    assert_eq!(world.first_cases_prices(), "");
}
