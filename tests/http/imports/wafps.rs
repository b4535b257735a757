//! A fleet's hourly prices.

use reqwest::Method;

use super::{assert_refused, assert_says, counts, export, import};
use crate::support::{Reply, World, steps::column};

const HEADINGS: &str = "resource,operating_day,hour,wafp\n";

#[test]
fn a_fleets_file_is_one_submission_and_may_be_sent_again_after_its_hours_close() {
    let world = World::new();
    world.add_resource("ALPHA", "ALPHA_GT2");
    let trader = world.trader();
    let file = "Unit,Delivery Date,HE,Price\nALPHA_GT1,1/15/2026,01:00,$12\nALPHA_GT2,1/15/2026,HE24,4.51\nALPHA_GT2,1/15/2026,5,\n";
    assert_eq!(counts(import(&trader, "wafps?dry_run=true", file)), [2, 0, 0, 1]);
    assert!(world.mail_to(&trader.email).is_empty());

    let receipt = import(&trader, "wafps", file).ok()["receipt"].clone();
    assert_eq!(trader.get(&format!("/submissions/{receipt}")).ok()["bids"].as_array().unwrap().len(), 2);
    let exported = export(&trader, "wafps");
    assert_eq!(exported, format!("{HEADINGS}ALPHA_GT1,2026-01-15,1,12.00\nALPHA_GT2,2026-01-15,24,4.51\n"));

    world.at("2026-01-15T12:00:00-06:00");
    assert_eq!(counts(import(&trader, "wafps", exported.clone())), [0, 0, 2, 0]);
    assert_eq!(counts(import(&trader, "wafps", trader.get("/exports/wafps?format=xlsx").bytes)), [0, 0, 2, 0]);
    assert_eq!(trader.get("/submissions").ok()["items"].as_array().unwrap().len(), 1);
    assert_eq!(counts(import(&trader, "wafps", exported.replace("4.51", "5"))), [0, 1, 1, 0]);
}

#[test]
fn a_price_that_would_be_refused_keeps_all_of_them_out() {
    let world = World::new();
    let rows = "ALPHA_GT1,2026-01-15,1,12\nALPHA_GT1,2026-01-15,2,4.50\nBRAVO_GT1,2026-01-15,1,12\n\
                ALPHA_GT1,2026-01-16,1,12\nALPHA_GT1,2026-01-15,3,12.005\nALPHA_GT1,2026-01-15,2R,12\n";
    assert_refused(
        import(&world.trader(), "wafps", format!("{HEADINGS}{rows}")),
        &["row 3", "below_threshold", "no Resource BRAVO_GT1", "adjustment_period_not_open", "2 decimals", "row 7"],
    );
    assert_eq!(export(&world.admin(), "wafps").lines().count(), 1);
}

#[test]
fn the_repeated_hour_is_read_by_flag_by_mark_or_by_a_stated_meaning_of_25() {
    let world = World::new();
    world.at("2026-10-31T19:00:00-05:00");
    let send = |query: &str, file| {
        import(&world.trader(), &format!("wafps?set=resource=ALPHA_GT1&set=operating_day=11/01/2026{query}"), file)
    };
    assert_eq!(counts(send("", "HourEnding,WAFP,DSTFlag\n02:00,10,N\n02:00,11,Y\n")), [2, 0, 0, 0]);
    assert_eq!(counts(send("", "Hour,WAFP,RepeatedHourFlag\n2,10,false\n2,11,true\n")), [0, 0, 2, 0]);
    assert_eq!(counts(send("", "Hour,WAFP\n02:00,10\n02:00 DST,11\n")), [0, 0, 2, 0]);
    assert_refused(send("", "Hour,WAFP\n2,10\n25,11\n"), &["hour_25"]);
    assert_refused(send("", "Hour,WAFP\n2,10\n2,10\n"), &["2R"]);
    assert_eq!(counts(send("&hour_25=repeated", "Hour,WAFP\n2,10\n25,11\n")), [0, 0, 2, 0]);
    assert_eq!(counts(send("&hour_25=last", "Hour,WAFP\n2,10\n3,11\n25,12\n")), [1, 0, 2, 0]);
}

#[test]
fn a_refused_file_leaves_one_receipt_and_no_price() {
    let world = World::new();
    let trader = world.trader();
    let file = format!("{HEADINGS}ALPHA_GT1,2026-01-15,1,12\nALPHA_GT1,2026-01-15,2,4.50\n");
    import(&trader, "wafps?dry_run=true", &*file).refused(422, "invalid_input");
    assert_eq!(trader.get("/submissions").each("id"), [""; 0]);

    for _retry in 0..2 {
        let request = trader.request(Method::POST, "/imports/wafps").header("Idempotency-Key", "once");
        assert_refused(Reply::to(request.body(file.clone())), &["below_threshold", "receipt 1"]);
    }
    let hours = &trader.get("/submissions/1").ok()["bids"][0]["hours"];
    assert_eq!(column(hours, "code"), ["bid_refused", "below_threshold"]);
    assert_says(&world.mail_to(&trader.email)[0].1, &["2 prices refused"]);

    assert_refused(import(&trader, "wafps", format!("{HEADINGS}ALPHA_GT1,2026-01-15,1,dear\n")), &["receipt 2"]);
    assert_eq!(export(&trader, "wafps").lines().count(), 1);
    world.run(&["verify"]);
}
