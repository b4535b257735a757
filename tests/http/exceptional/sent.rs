//! In house: prices that have gone to ERCOT, and those that have yet to.

use itertools::Itertools;
use reqwest::Method;
use serde_json::{Value, json};

use super::grid::{grid, prices};
use crate::{
    imports::{counts, import},
    support::{
        DAY, Reply, World,
        steps::{outcomes, text},
    },
};

/// ALPHA's own installation. FIP for the day is 3.00, so the price to beat is 4.50.
fn house() -> World {
    let world = World::empty("in_house = 'ALPHA'");
    world.add_resource("ALPHA", "ALPHA_GT1");
    world.admin().put(&format!("/fuel-prices/{DAY}"), json!({ "fip": "3.00" })).ok();
    world
}

/// `at` is a day of January and a time, as "14T19:00".
fn sent(world: &World, hour: &str, wafp: &str, at: &str) -> Reply {
    let body = json!({ "resource": "ALPHA_GT1", "operating_day": DAY, "hours": [{ "hour": hour, "wafp": wafp }],
                       "sent_at": format!("2026-01-{at}:00-06:00") });
    world.trader().post("/submissions", body)
}

fn case(world: &World) -> Value {
    world.trader().get("/cases/1").ok()
}

fn operational_cap(world: &World, hour: usize) -> String {
    let caps = world.trader().get(&format!("/resources/ALPHA_GT1/moc/{DAY}")).ok();
    text(&caps["hours"][hour - 1]["operational"][0]["cap"])
}

#[test]
fn the_time_of_sending_decides_the_window_the_price_the_cap_and_the_deadlines() {
    let world = house();
    assert!(sent(&world, "15", "12", "14T19:01").refused(422, "invalid_input").contains("in the future"));
    world.at("2026-01-15T11:00:00-06:00");
    world.trader().put(&format!("/fuel-prices/{DAY}"), json!({ "fip": "8.00" })).ok();
    world.at("2026-01-20T09:00:00-06:00");

    assert_eq!(outcomes(&sent(&world, "15", "12", "14T17:59")), ["adjustment_period_not_open"]);
    assert_eq!(outcomes(&sent(&world, "15", "12", "15T13:00")), ["adjustment_period_closed"]);
    assert_eq!(outcomes(&sent(&world, "15", "9", "15T11:00")), ["below_threshold"]);
    // Both passed when they were sent. Hour 16 had not begun when FIP rose, and was suspended then.
    sent(&world, "9", "9", "15T06:00").ok();
    sent(&world, "16", "9", "15T06:00").ok();
    sent(&world, "15", "14", "15T12:59").ok();
    assert_eq!([9, 15, 16].map(|hour| operational_cap(&world, hour)), ["94.50", "147.00", "84.00"]);
    assert_eq!(case(&world)["initial_due"], "2026-01-30T17:00:00-06:00");

    // Neither an earlier price nor a repeat changes what was attested.
    world.officer().attest("/cases/1").ok();
    assert!(text(&sent(&world, "15", "12", "14T19:00").ok()["hours"][0]["message"]).contains("later price"));
    let version = case(&world)["version"].clone();
    sent(&world, "15", "14", "15T12:59").ok();
    assert_eq!((&case(&world)["version"], case(&world)["attestation"].is_null()), (&version, false));
    assert_eq!(prices(&world), ["9=9.00", "15=14.00", "16=9.00"]);

    // The same time with another price corrects it.
    sent(&world, "15", "14.50", "15T12:59").ok();
    assert!(case(&world)["attestation"].is_null());
    assert_eq!(operational_cap(&world, 15), "152.25");

    let browser = world.browser(&world.trader());
    let form = || browser.get("/cases/1").form("/cases/1/withdraw");
    form().fill(&[("hours", "9"), ("prices_sent_at", "1/14/2026 8:00 pm")]).to("/cases/1/prices/time").send().ok();
    assert_eq!(case(&world)["initial_due"], "2026-01-29T17:00:00-06:00");
    form().fill(&[("hours", "9"), ("prices_sent_at", "2026-01-15 05:00")]).to("/cases/1/prices/time").send().ok();
    assert_eq!(case(&world)["initial_due"], "2026-01-30T17:00:00-06:00");
    form().set("hours", "15").to("/cases/1/prices/strike").send().ok();
    assert_eq!(operational_cap(&world, 15), "147.00");

    let history = world.trader().get("/cases/1/history").each("at");
    assert!(history.iter().all(|at| at.starts_with("2026-01-20")), "{history:?}");
    world.run(&["verify"]);
}

#[test]
fn a_price_is_still_to_send_until_it_is_marked_and_nothing_poses_as_ercot() {
    let world = house();
    let typed = [("wafp.ALPHA_GT1.1", "12"), ("wafp.ALPHA_GT1.15", "12"), ("wafp.ALPHA_GT1.16", "12")];
    let receipt = grid(&world).fill(&typed).send().ok().says("does not send it to ERCOT").text();
    assert!(!receipt.contains("ccepted") && !receipt.contains("Received"), "{receipt}");
    sent(&world, "20", "13", "14T18:30").ok();

    world.at("2026-01-15T08:00:00-06:00");
    let browser = world.browser(&world.trader());
    let starts = |xml: String| {
        xml.split("<WeightedAvgFuelPrice><startTime>").skip(1).map(|it| it.get(11..16).unwrap().to_owned()).join(" ")
    };
    assert_eq!(starts(world.trader().get(&format!("/bid-sets/{DAY}")).text()), "00:00 14:00 19:00");
    let xml = browser.get(&format!("/bid-sets/{DAY}?to_send=true")).ok().reply.text();
    assert_eq!(starts(xml.clone()), "14:00");
    browser.get("/").says("2 prices for Thu Jan 15, 2026 still to send").says("1 price not marked as sent");

    // The last form is that of the hour that closed.
    let closed = browser.get("/to-send").ok().says("5 h 0 min left").form("/to-send");
    closed.send().status(422).says("say when");
    closed.clone().set("sent_at", "1/14/2026 10:00 pm").send().ok().says("Recorded as sent");
    closed.set("sent_at", "1/14/2026 10:30 pm").send().status(409);
    browser.get("/to-send").form("/to-send").send().ok();
    browser.get("/to-send").says("Nothing is waiting");
    assert_eq!(case(&world)["hours"][1]["initial_due"], "2026-01-30T17:00:00-06:00");

    browser.get(&format!("/withdraw?day={DAY}")).form("/withdraw").send().ok().says("Cancel there too");
    sent(&world, "20", "13", "14T18:30").ok();
    assert_eq!(prices(&world), ["1=12.00"]);
    let mail = world.mail_to("trader@alpha.example").into_iter().map(|(subject, body)| subject + &body).join("\n");
    assert!(mail.contains("Cancel there too") && !mail.contains("accepted") && !mail.contains("received"), "{mail}");

    let soap = World::http().build().unwrap().request(Method::POST, world.url("/NodalAPI/EWS/"));
    let refusal = Reply::to(soap.bearer_auth(&world.trader().token).body("<a/>"));
    assert!(refusal.status == 403 && refusal.text().contains("not ERCOT"), "{}", refusal.text());

    // What Fuelcase writes, it reads as ERCOT would.
    browser.get("/submit").form("/submit/bid-set").attach("file", "bids.xml", xml).send().ok();
    assert_eq!(prices(&world), ["1=12.00", "15=12.00", "16=12.00"]);
    world.run(&["verify"]);
}

#[test]
fn a_file_or_the_grid_records_a_day_that_is_long_past() {
    let world = house();
    world.at("2026-04-01T09:00:00-05:00");
    let file = "resource,operating_day,hour,wafp,sent_at\n\
                ALPHA_GT1,2026-01-15,15,14,2026-01-15 09:00\n\
                ALPHA_GT1,2026-01-15,15,12,2026-01-14 19:00\n\
                ALPHA_GT1,2026-01-15,16,12,2026-01-14 19:00\n";
    assert_eq!(counts(import(&world.trader(), "wafps", file)), [3, 0, 0, 0]);
    assert_eq!(counts(import(&world.trader(), "wafps", file)), [0, 0, 3, 0]);
    assert_eq!(prices(&world), ["15=14.00", "16=12.00"]);
    assert_eq!(case(&world)["state"], "lapsed");

    let form = grid(&world).set("wafp.ALPHA_GT1.17", "13");
    form.send().status(422).says("say when");
    form.set("sent_at", "1/15/2026 9:00 am").send().ok().says("Day 60 had passed, at Mon Mar 16, 2026 17:00 CDT");
    assert_eq!(operational_cap(&world, 17), "136.50");
    world.run(&["verify"]);
}
