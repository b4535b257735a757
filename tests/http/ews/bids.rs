//! Creating, getting and canceling bids.

use serde_json::json;

use super::soap::*;
use crate::support::{DAY, World};

#[test]
fn a_bid_opens_the_same_case_as_any_other_submission() {
    let world = World::new();
    let reply = world.soap(create(&[bid("ALPHA_GT1", &[block(14, 16, " 32. "), block(20, 21, "+5")])])).ok();
    assert_eq!(reply.all("Header/Verb"), ["reply"]);
    assert_eq!(reply.all("Header/Source"), ["ERCOT"]);
    assert_eq!(reply.all("Header/MessageID"), ["m&1"]);
    assert_eq!(reply.all("Header/Comment"), ["Receipt 1"]);
    assert_eq!(reply.all("Reply/Timestamp"), ["2026-01-14T19:00:00-06:00"]);
    assert_eq!([reply.all("mRID"), reply.all("externalId"), reply.all("status")], [[ID], ["deal-7"], ["ACCEPTED"]]);

    assert_eq!(world.first_cases_prices(), "15=32.00 16=32.00 21=5.00");
    assert!(world.mail_to("trader@alpha.example").iter().any(|(_, text)| text.contains("3 prices accepted")));
}

#[test]
fn change_and_update_replace_only_the_hours_they_name() {
    let world = World::new();
    world.soap(create(&[good_bid()])).ok();
    for (verb, start, price) in [("change", 15, "13"), ("update", 17, "14")] {
        let request = create(&[bid("ALPHA_GT1", &[block(start, start + 1, price)])]);
        world.soap(request.replace(">create<", &format!(">{verb}<"))).ok();
    }
    assert_eq!(world.first_cases_prices(), "15=12.00 16=13.00 17=12.00 18=14.00");
}

#[test]
fn one_bad_hour_refuses_its_whole_bid_and_the_receipt_keeps_it() {
    let world = World::new();
    world.add_resource("ALPHA", "ALPHA_GT2");
    let reply = world.soap(create(&[
        bid("ALPHA_GT2", &[block(1, 2, "9"), block(2, 4, "4.50")]),
        bid("no name", &[block(1, 2, "9")]),
        bid("BRAVO_GT1", &[block(1, 2, "9")]),
        bid("ALPHA_GT2", &[block(1, 2, "9"), block(2, 3, "9.999")]),
        good_bid(),
    ]));
    let reply = reply.refused("BAD BIDSET", "4 bids refused, and 1 carried out");
    assert_eq!(reply.all("status"), ["ERRORS", "ERRORS", "ERRORS", "ERRORS", "ACCEPTED"]);
    assert_eq!(reply.all("Reply/ID"), [ID]);
    assert!(reply.all("error/text")[0].starts_with("below_threshold, hours ending 3–4: $4.50 is not above"));
    assert_eq!(world.trader().get("/cases").ok()["items"].as_array().unwrap().len(), 1);

    let receipt = world.trader().get("/submissions/1").ok();
    let codes = |bid: usize| receipt["bids"][bid]["hours"].as_array().unwrap().iter().map(|it| &it["code"]);
    assert_eq!(codes(0).collect::<Vec<_>>(), ["bid_refused", "below_threshold", "below_threshold"]);
    assert_eq!(codes(1).collect::<Vec<_>>(), ["unknown_resource"]);
    assert_eq!(codes(2).collect::<Vec<_>>(), ["bid_refused"]);
}

#[test]
fn a_refused_replacement_leaves_the_earlier_prices_in_force() {
    let world = World::new();
    world.soap(create(&[good_bid()])).ok();
    world.at("2026-01-15T13:00:00-06:00");
    let reply = world.soap(create(&[bid("ALPHA_GT1", &[block(14, 18, "20")])])).refused("BAD BIDSET", "");
    assert!(reply.all("error/text").concat().starts_with("adjustment_period_closed, hour ending 15:"));
    assert_eq!(world.first_cases_prices(), "15=12.00 16=12.00 17=12.00 18=12.00");
}

#[test]
fn a_bid_that_cannot_be_read_is_refused_with_the_cause() {
    let world = World::new();
    let ending = |end| block_at("2026-01-15T22:00:00-06:00", end, "9");
    for (content, cause) in [
        (block(1, 2, "32.500"), "two decimals"),
        (block(1, 2, ""), "has no price"),
        (block(1, 2, "9</price><price>10"), "more than one price"),
        (block(1, 2, "9<b>9</b>"), "is not taken in price"),
        (block(1, 4, "9") + &block(3, 5, "9"), "overlaps an earlier block in hour ending 4"),
        (block(2, 2, "9"), "not after its startTime"),
        (block(23, 24, "9"), "hour 24"),
        (ending("2026-01-15T22:30:00-06:00"), "not on the hour"),
        (ending("2026-01-16T01:00:00-06:00"), "outside the tradingDate"),
        (block(1, 3, "9") + "<endTime>2026-01-15T02:00:00</endTime>", "reaches outside"),
        (block(1, 2, "9") + "<WeightedAverage/>", "is not taken in EFC"),
        (String::new(), "from 1 to 25"),
    ] {
        let reply = world.soap(create(&[bid("ALPHA_GT1", &[content])])).refused("BAD BIDSET", "");
        assert!(reply.all("error/text").concat().contains(cause), "{}", reply.text);
    }
    assert_eq!(world.first_cases_prices(), "");
    assert_eq!(world.trader().get("/submissions").ok()["items"].as_array().unwrap().len(), 12);
}

#[test]
fn get_returns_the_prices_in_force_in_central_time() {
    let world = World::new();
    let blocks = [block_at("2026-01-15T20:00:00Z", "2026-01-15T18:00:00", "12"), block(18, 19, "13.5")];
    world.soap(create(&[bid("ALPHA_GT1", &blocks)])).ok();
    let canceled = world.soap(by_id("cancel", &[&format!("{ID}.16")])).ok();
    assert_eq!(canceled.all("status"), ["CANCELED"]);

    let reply = world.soap(by_id("get", &[ID])).ok();
    assert_eq!(reply.all("WeightedAvgFuelPrice/startTime"), [14, 16, 18].map(|h| format!("{DAY}T{h}:00:00-06:00")));
    assert_eq!(reply.all("price"), ["12.00", "12.00", "13.50"]);
    assert_eq!(reply.all("EFC/endTime"), ["2026-01-15T19:00:00-06:00"]);
    assert_eq!(reply.all("externalId"), ["deal-7"]);
    assert_eq!(world.soap(by_id("get", &[&format!("{ID}.19-24")])).ok().all("price"), ["13.50"]);
}

#[test]
fn get_says_when_the_latest_of_its_prices_was_received() {
    let world = World::new();
    let own_time = "</tradingDate><submitTime>2020-01-01T00:00:00Z</submitTime>";
    world.soap(create(&[good_bid()]).replace("</tradingDate>", own_time)).ok();
    world.at("2026-01-14T20:30:00-06:00");
    world.trader().submit("ALPHA_GT1", DAY, &[("18", "13")]).ok();
    world.at("2026-01-14T22:00:00-06:00");
    let submitted = |id: &str| world.soap(by_id("get", &[id])).ok().all("BidSet/submitTime");
    assert_eq!(submitted(&format!("{ID}.15-17")), ["2026-01-14T19:00:00-06:00"]);
    assert_eq!([submitted(ID), submitted("ALPHA.20260115.EFC")], [["2026-01-14T20:30:00-06:00"]; 2]);
}

#[test]
fn a_time_within_a_minute_of_the_hour_is_that_hour() {
    let world = World::new();
    let span = |start, end, price| block_at(&format!("{DAY}T{start}-06:00"), &format!("{DAY}T{end}-06:00"), price);
    let blocks = [
        format!("<startTime>{DAY}T00:00:00-06:00</startTime><endTime>{DAY}T23:59:59-06:00</endTime>"),
        span("14:00:01", "14:59:59.999", "9"),
        span("15:00:00", "15:59:00", "10"),
        span("22:00:00", "23:59:59", "11"),
    ];
    world.soap(create(&[bid("ALPHA_GT1", &blocks)])).ok();
    assert_eq!(world.first_cases_prices(), "15=9.00 16=10.00 23=11.00 24=11.00");
    let reply = world.soap(create(&[bid("ALPHA_GT1", &[span("14:00:00", "14:58:59", "9")])]));
    assert!(reply.refused("BAD BIDSET", "").all("error/text")[0].contains("not on the hour"));
}

#[test]
fn get_warns_of_a_price_that_a_later_index_has_suspended() {
    let world = World::new();
    world.soap(create(&[good_bid()])).ok();
    world.admin().put(&format!("/fuel-prices/{DAY}"), json!({ "fip": "11.00" })).ok();
    assert_eq!(world.soap(by_id("get", &[ID])).ok().all("error/severity"), ["WARNING"]);
}

#[test]
fn a_short_mrid_gets_the_qses_whole_day_without_canceled_bids() {
    let world = World::new();
    world.add_resource("ALPHA", "ALPHA_GT2");
    world.rival().submit("BRAVO_GT1", DAY, &[("15", "12")]).ok();
    world.trader().submit("ALPHA_GT2", DAY, &[("15", "12")]).ok();
    world.soap(create(&[good_bid()])).ok();
    let day = || world.soap(by_id("get", &["ALPHA.20260115.EFC"])).ok().all("resource");
    assert_eq!(day(), ["ALPHA_GT1", "ALPHA_GT2"]);

    for _ in 0..2 {
        assert_eq!(world.soap(by_id("cancel", &[ID])).ok().all("status"), ["CANCELED"]);
    }
    let gone = world.soap(by_id("get", &[ID])).ok();
    assert_eq!([gone.all("EFC"), gone.all("Reply/ID"), gone.all("submitTime")].concat(), [""; 0]);
    assert_eq!(gone.all("Reply/Error"), [format!("UNKNOWN ID: {ID}")]);
    assert_eq!(day(), ["ALPHA_GT2"]);
    world.soap(by_id("cancel", &["ALPHA.20260115.EFC"])).refused("INVALID REQUEST", "name the Resource");
}

#[test]
fn a_cancel_that_takes_in_a_closed_hour_cancels_nothing() {
    let world = World::new();
    world.soap(create(&[good_bid()])).ok();
    world.at("2026-01-15T13:00:00-06:00");
    assert_eq!(world.soap(by_id("cancel", &[ID])).refused("BAD BIDSET", "").all("status"), ["ERRORS"]);
    world.soap(by_id("cancel", &[&format!("{ID}.17-24")])).ok();
    assert_eq!(world.first_cases_prices(), "15=12.00 16=12.00");
}

#[test]
fn an_unknown_id_is_a_warning_and_a_misshapen_one_an_error() {
    let world = World::new();
    world.soap(create(&[good_bid()])).ok();
    let unknown = ["ALPHA.20260116.EFC.ALPHA_GT1", "ALPHA.20260115.EFC.ALPHA_GT1.01-03"];
    let reply = world.soap(by_id("get", &[unknown[0], unknown[1], ID])).ok();
    assert_eq!(reply.all("Reply/Error"), unknown.map(|id| format!("UNKNOWN ID: {id}")));
    assert_eq!(reply.all("mRID"), [ID]);
    world.soap(by_id("cancel", &[ID, "ALPHA.2026.EFC.X"])).refused("INVALID REQUEST", "is not an mRID");
}

#[test]
fn another_qses_id_undoes_the_whole_message() {
    let world = World::new();
    world.soap(create(&[good_bid()])).ok();
    world.soap(by_id("cancel", &[ID, "BRAVO.20260115.EFC.BRAVO_GT1"])).refused("NOT AUTHORIZED", "not a bid of ALPHA");
    assert_eq!(world.soap(by_id("get", &[ID])).ok().all("status"), ["ACCEPTED"]);
}

#[test]
fn the_autumn_days_repeated_hour_has_its_own_suffix() {
    let world = World::new();
    world.at("2026-10-31T19:00:00-05:00");
    let submit = |start| {
        let blocks = [block_at(start, "2026-11-01T04:00:00-06:00", "9")];
        world.soap(create_from(&bid_set("2026-11-01-05:00", &[bid("ALPHA_GT1", &blocks)])))
    };
    assert!(submit("2026-11-01T01:00:00").all("error/text").concat().contains("happens twice"));
    submit("2026-11-01T00:00:00").ok();
    world.soap(by_id("cancel", &["ALPHA.20261101.EFC.ALPHA_GT1.01-02"])).ok();
    assert_eq!(world.first_cases_prices(), "2R=9.00 3=9.00 4=9.00");
    let reply = world.soap(by_id("get", &["ALPHA.20261101.EFC.ALPHA_GT1.2R"])).ok();
    assert_eq!(reply.all("EFC/startTime"), ["2026-11-01T01:00:00-06:00"]);
}
