//! The two deadlines, deviations from them, and a month that is never filed.

use serde_json::json;

use super::{JANUARY, Rmr, days, example};
use crate::support::{
    DAY,
    inputs::{Inputs, assert_refused, assert_says},
};

const TRADER: &str = "trader@alpha.example";

#[test]
fn a_month_that_is_never_filed_goes_to_zero_after_clear_warnings() {
    let world = example("", "2026-01-15");
    let news = |now| world.news_at(TRADER, now).replace(['\r', '\n'], " ");
    assert_says(
        &news("2026-02-01T00:00:00-06:00"),
        &["Feb 16, 2026 23:59 CST", "May 31, 2026 23:59 CDT", "count as zero"],
    );
    assert_says(
        &news("2026-02-09T08:00:00-06:00"),
        &["deadline for the Final statement is in 7 days", "Still owed: the costs"],
    );
    assert_says(&news("2026-02-17T00:00:00-06:00"), &["was missed", "wait for the True-Up"]);
    assert_says(&news("2026-05-30T08:00:00-05:00"), &["deadline for the True-Up is in 1 day", "takes back all"]);
    world.at("2026-05-31T23:59:59-05:00");
    assert_eq!(world.figures(JANUARY, "energy standby"), "-11200.00 -367200.00");
    assert_says(&news("2026-06-01T00:00:00-05:00"), &["deadline for the True-Up was missed", "count as zero"]);
    assert_eq!(
        world.figures(JANUARY, "energy_estimate energy variable_cost_component standby"),
        "-11200.00 0.00 -56.00 0.00"
    );
    assert_eq!(world.trader().get("/rmr-filings/1").ok()["state"], "lapsed");
    world.send_costs(JANUARY, &[("fuel", "12000")]).refused(409, "documents_closed");

    world.at("2026-08-03T10:00:00-05:00");
    assert_eq!(world.amounts(DAY, "final", "6.6.6.2"), ["-5600.00"; 2]);
    let sums = world.sums(days(JANUARY, 15..=31), "true-up");
    assert!(sums.values().all(|sum| sum == "0.00"), "{sums:?}");

    // Even now a deviation can save it, by a Resettlement.
    let request = json!({ "deadline": "true-up", "until": "2026-08-10", "reason": "Our books were lost." });
    world.trader().post("/rmr-filings/1/deviation", request).ok();
    world.validator().post("/rmr-filings/1/deviation/answer", json!({ "granted": true, "reason": "Once." })).ok();
    world.approve_all(&world.file_in_full(JANUARY, &[("fuel", "12000")])).ok();
    world.at("2026-08-04T10:00:00-05:00");
    assert_eq!(world.amounts(DAY, "resettlement", "6.6.6.2"), ["-6000.00"; 2]);
}

#[test]
fn late_costs_wait_for_the_true_up_unless_a_deviation_is_granted() {
    let world = example("", "2026-01-15");
    let (trader, validator) = (world.trader(), world.validator());
    world.at("2026-02-10T10:00:00-06:00");
    let browser = world.browser(&trader);
    assert_says(&browser.get("/rmr").ok().text(), &["January 2026", "For the Final: Mon Feb 16, 2026 23:59 CST"]);
    let feed = browser.get("/account").form("/account/calendar").send().ok().texts("#secret").remove(0);
    let calendar = world.public(feed.strip_prefix(&world.url("")).unwrap()).text();
    assert_says(&calendar, &["DTSTART:20260217T055959Z", "DTSTART:20260601T045959Z", "deadline for the True-Up"]);
    let ask = |until| {
        trader.post(
            "/rmr-filings/1/deviation",
            json!({ "deadline": "final", "until": until, "reason": "A secret reason." }),
        )
    };
    let answer =
        |granted| validator.post("/rmr-filings/1/deviation/answer", json!({ "granted": granted, "reason": "Why." }));
    answer(true).refused(409, "no_deviation");
    assert_refused(ask("2026-02-16"), &["after the present deadline"]);
    assert_refused(ask("2026-06-01"), &["cannot pass the True-Up's"]);
    let extension = json!({ "deadline": "initial", "until": "2026-03-01", "reason": "Quietly." });
    assert_refused(validator.post("/rmr-filings/1/extensions", extension), &["no such deadline"]);
    ask("2026-02-20").ok();
    assert_eq!(answer(false).ok()["final_due"], "2026-02-16");
    assert_says(&world.notices()[0], &["ERCOT has declined", "ALPHA_GT1", "remain due on February 16, 2026"]);

    // The costs are in time, and the affidavit is a second late.
    world.at("2026-02-16T23:59:59-06:00");
    world.send_costs(JANUARY, &[("fuel", "12000")]).ok();
    world.at("2026-02-17T00:00:00-06:00");
    world.approve_all(&world.file_in_full(JANUARY, &[("fuel", "12000"), ("capital", "408")])).ok();
    assert_eq!(validator.get("/rmr-filings/1/findings").each("code"), ["late_for_final"]);
    assert_eq!(world.figures(JANUARY, "energy"), "-12000.00");
    world.at("2026-03-11T10:00:00-05:00");
    assert_eq!(world.amounts(DAY, "final", "6.6.6.2"), ["-5600.00"; 2]);

    ask("2026-02-17").ok();
    assert_eq!(answer(true).ok()["final_due"], "2026-02-17");
    assert_says(&world.notices()[0], &["ERCOT has granted", "are now due on February 17, 2026"]);
    assert!(!world.notices().concat().contains("secret"));
    world.at("2026-07-14T10:00:00-05:00");
    assert_eq!(world.amounts("2026-01-16", "final", "6.6.6.1"), ["-1.00"; 24]);
    assert_eq!(world.amounts(DAY, "true-up", "6.6.6.2"), ["-6000.00"; 2]);
}
