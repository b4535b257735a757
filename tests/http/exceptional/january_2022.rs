//! A replay of 11 to 17 January 2022, on that month's gas prices, against ERCOT's own notice.

use std::fs;

use reqwest::Method;
use serde_json::json;

use crate::support::{
    Reply, World, shared,
    steps::{Steps, accepted, outcomes},
};

#[test]
#[ignore = "reads ../shared"]
fn the_week_ends_in_the_real_notices_facts_and_one_case_runs_to_its_validated_cap() {
    let world = World::empty("sandbox = true");
    let admin = world.admin();
    let move_to = |now: &str| admin.put("/sandbox/clock", json!({ "now": now })).ok();
    move_to("2022-01-10T12:00:00-06:00");
    let prices = fs::read(shared("data/fuel/henry-hub-daily.csv")).unwrap();
    Reply::to(admin.request(Method::POST, "/imports/fuel-prices").body(prices)).ok();
    let holiday = admin.get("/fuel-prices/2022-01-17").ok();
    assert_eq!((&holiday["fip"], &holiday["fip_day"]), (&json!("4.37"), &json!("2022-01-14")));

    let trader = world.trader();
    let resources = ["ALPHA_GT1", "ALPHA_GT2", "ALPHA_GT3", "ALPHA_GT4", "ALPHA_GT5"];
    resources.iter().for_each(|name| world.add_resource("ALPHA", name));
    let hours: Vec<_> = (1..=24).map(|hour| hour.to_string()).collect();
    let bid: Vec<_> = hours.iter().map(|hour| (hour.as_str(), "8.00")).collect();
    let (mut cases, mut days) = (Vec::new(), Vec::new());
    for date in 11..=17 {
        let day = format!("2022-01-{date}");
        move_to(&format!("2022-01-{}T19:00:00-06:00", date - 1));
        cases.extend(resources.map(|name| accepted(&trader, name, &day, &bid)));
        days.push(json!({ "operating_day": day, "hours": hours, "resource_count": 5 }));
    }
    // 4.37 + 1.00 + 0.50
    assert_eq!(outcomes(&trader.submit("ALPHA_GT1", "2022-01-17", &[("1", "5.87")])), ["below_threshold"]);

    move_to("2022-01-19T08:59:59-06:00");
    assert_eq!(admin.get("/notices").ok()["items"], json!([]));
    move_to("2022-01-24T12:00:00-06:00");
    let notices = admin.get("/notices").ok();
    let [notice] = &notices["items"].as_array().unwrap()[..] else { panic!("{notices}") };
    // ERCOT's was its second notice of that day, and so had the letter B.
    assert_eq!(notice["id"], "M-A011922-01");
    assert_eq!(notice["issued_at"], "2022-01-19T09:00:00-06:00");
    assert_eq!(notice["days"], json!(days));
    let real = fs::read_to_string(shared("data/notices/market-notice-M-B011922-01.txt")).unwrap();
    for field in ["NOTICE DATE:", "INTENDED AUDIENCE:", "DAYS AFFECTED:"] {
        let line = real.lines().find(|line| line.starts_with(field)).unwrap();
        assert!(notice["body"].as_str().unwrap().contains(line.trim()), "{line}");
    }

    let case = &cases[0];
    assert_eq!(trader.upload(case, "calculation", "wafp.csv", "invented").ok()["late"], false);
    assert_eq!(world.officer().attest(case).ok()["state"], "filed");
    let request = world.ask(case);
    assert_eq!(request["due"], "2022-02-07T17:00:00-06:00");
    trader.post(&format!("{case}/requests/{}/answer", request["id"]), json!({ "answer": "The north line." })).ok();
    let verdicts: Vec<_> =
        hours.iter().map(|it| json!({ "hour": it, "outcome": "approved", "wafp": "7.50" })).collect();
    let decided = world.decide(case, json!({ "reason": "A fee was left out.", "hours": verdicts })).ok();
    assert_eq!(decided["state"], "partly_approved");
    // 10.5 × 4.16, 10.5 × 8.00 and 10.5 × 7.50
    assert_eq!(world.caps("2022-01-11", "24"), ["43.68", "84.00", "78.75"]);
    assert!(world.run(&["verify"]).contains("intact"));
}
