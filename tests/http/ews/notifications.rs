//! Polling for outcomes.

use super::soap::*;
use crate::support::World;

const EVE: [&str; 2] = ["2026-01-14T00:00:00-06:00", "2026-01-15T00:00:00-06:00"];
const ALL: &str = "<bidType>EFC</bidType>";

fn query([start, end]: [&str; 2], filter: &str) -> String {
    let query = format!("<startTime>{start}</startTime><endTime>{end}</endTime>{filter}");
    let payload = format!("<Payload><NotificationQuery xmlns='{EWS}'>{query}</NotificationQuery></Payload>");
    message("get", "BidSetNotifications", &payload)
}

#[test]
fn notifications_are_found_by_time_type_mrid_and_status() {
    let mut world = World::new();
    let refused = bid("ALPHA_GT9", &[block(1, 2, "9")]);
    world.soap(create(&[good_bid()])).ok();
    world.at("2026-01-14T20:00:00-06:00");
    world.soap(create(&[refused, good_bid()]).replace(">create<", ">change<"));
    world.stop();
    world.start();

    let found = |during, filter: &str| world.soap(query(during, filter)).ok();
    let verbs = |during, filter: &str| found(during, filter).all("NotificationMessages/ResponseMessage/Header/Verb");
    assert_eq!(verbs(EVE, ALL), ["created", "changed"]);
    assert_eq!(verbs([EVE[0], "2026-01-14T19:59:59-06:00"], ALL), ["created"]);
    assert_eq!(verbs(EVE, "<mRID>ALPHA.20260115.TPO.X</mRID><mRID>ALPHA.20260115.EFC.ALPHA_GT9</mRID>"), ["changed"]);
    assert!(verbs(EVE, "<bidType>TPO</bidType>").is_empty());
    assert!(verbs(EVE, &format!("<mRID>{ID}</mRID><bidProcessStatus>ERROR</bidProcessStatus>")).is_empty());

    let errors = found(EVE, &format!("{ALL}<bidProcessStatus>ERROR</bidProcessStatus>"));
    assert_eq!(errors.all("status"), ["ERRORS", "ACCEPTED"]);
    assert_eq!(errors.all("submitTime"), ["2026-01-14T20:00:00-06:00"]);
    assert!(world.soap_as(&world.rival(), query(EVE, ALL).replace(">ALPHA<", ">BRAVO<")).ok().all("EFC").is_empty());
}

#[test]
fn a_query_spans_a_day_at_most_and_reaches_four_days_back() {
    let world = World::new();
    world.soap(query([EVE[0], "2026-01-15T00:00:01-06:00"], ALL)).refused("INVALID REQUEST", "24 hours");
    world.soap(query([EVE[1], EVE[0]], ALL)).refused("INVALID REQUEST", "24 hours");
    world.soap(query(EVE, "")).refused("BAD PAYLOAD", "a bidType");
    world.at("2026-01-18T00:00:00-06:00");
    world.soap(query(EVE, ALL)).ok();
    world.at("2026-01-18T00:00:01-06:00");
    world.soap(query(EVE, ALL)).refused("INVALID REQUEST", "four days");
}

#[test]
fn a_query_that_finds_too_much_says_so() {
    let world = World::new();
    let unreadable = format!("<EFC>{}</EFC>", "<WeightedAvgFuelPrice/>".repeat(25));
    for _ in 0..4 {
        world.soap(create(&vec![unreadable.clone(); 280]));
    }
    assert!(world.soap(query(EVE, ALL)).ok().all("Reply/Error")[0].starts_with("MORE RESULTS: these are the oldest 3"));
}
