//! Each user's private feed of deadlines.

use serde_json::json;

use crate::support::{
    Browser, DAY, World,
    ledgers::{complete, decide, open},
};

/// 17:00 Central on 29 January and on 15 March.
const DAY_15: &str = "20260129T230000Z";
const DAY_60: &str = "20260315T220000Z";

fn subscribe(world: &World, browser: &Browser) -> String {
    let address = browser.get("/account").form("/account/calendar").send().ok().texts("#secret").remove(0);
    address.strip_prefix(&world.url("")).unwrap().to_owned()
}

/// The values of one property, read as a calendar program would: with no cookie.
fn values(world: &World, feed: &str, property: &str) -> Vec<String> {
    let reply = world.visitor().get(feed).ok().reply;
    assert!(reply.header("content-type").starts_with("text/calendar"));
    assert!(reply.text().split("\r\n").all(|line| line.len() <= 75 && !line.contains('\n')), "RFC 5545, 3.1");
    let text = reply.text().replace("\r\n ", "");
    text.lines().filter_map(|line| line.strip_prefix(property)?.strip_prefix(':')).map(str::to_owned).collect()
}

#[test]
fn the_feed_holds_the_qses_own_deadlines_once_each_and_no_price() {
    let world = World::new();
    world.open_case();
    open(&world.rival(), "BRAVO_GT1", DAY, "13.00");
    let feed = subscribe(&world, &world.browser(&world.trader()));
    assert_eq!(values(&world, &feed, "DTSTART"), [DAY_15, DAY_60]);
    assert_eq!(values(&world, &feed, "DTEND"), ["20260129T231500Z", "20260315T221500Z"]);
    for about in values(&world, &feed, "DESCRIPTION") {
        assert_eq!(about.matches("ALPHA_GT1").count(), 1, "{about}");
        assert!(!about.contains("BRAVO") && !about.contains("12.00"), "{about}");
    }
}

#[test]
fn the_feed_follows_extensions_requests_and_the_decision() {
    let world = World::new();
    let case = world.open_case();
    let feed = subscribe(&world, &world.browser(&world.trader()));
    let day_60 = values(&world, &feed, "UID").pop();
    world.at("2026-01-16T09:00:00-06:00");
    let grant = json!({ "deadline": "initial", "until": "2026-02-05", "reason": "Ice." });
    world.validator().post(&format!("{case}/extensions"), grant).ok();
    assert_eq!(values(&world, &feed, "DTSTART"), ["20260205T230000Z", DAY_60]);
    complete(&world.officer(), &case);
    world.validator().post(&format!("{case}/requests"), json!({ "question": "Which pipeline?" })).ok();
    assert_eq!(values(&world, &feed, "DTSTART"), ["20260202T230000Z", DAY_60]);
    assert_eq!(values(&world, &feed, "UID").pop(), day_60);
    decide(&world, &case, "rejected", None);
    assert_eq!(values(&world, &feed, "DTSTART"), [""; 0]);
    assert_eq!(values(&world, &feed, "BEGIN"), ["VCALENDAR", "VFREEBUSY"], "a calendar cannot be empty");
}

#[test]
fn the_address_opens_nothing_else_and_stops_working_once_revoked() {
    let world = World::new();
    let browser = world.browser(&world.trader());
    let feed = subscribe(&world, &browser);
    let secret = feed.trim_start_matches("/calendar/").trim_end_matches(".ics");
    world.client("", secret).get("/me").refused(401, "unauthenticated");
    world.visitor().get(&format!("/password/{secret}")).status(409);
    world.visitor().get(&format!("/calendar/{}.ics", world.trader().token)).status(404);

    world.visitor().get(&feed).ok();
    browser.revoke("/account", "Shows your deadlines");
    world.visitor().get(&feed).status(404);
}
