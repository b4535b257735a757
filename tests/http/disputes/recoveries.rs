//! Finding the money, and trades that back both a case and a dispute.

use super::*;
use crate::support::ledgers::{self, codes};

/// The example day with a case whose ledger has its gas, on the day after.
pub fn with_case() -> (World, String) {
    let world = market("");
    let case = ledgers::open(&world.trader(), UNIT, DAY, "10.00");
    world.at(DAY_AFTER);
    ledgers::save(&world, &case, fuel("T1", "1900", "10.00"));
    world.trader().upload(&case, "invoice", "invoice.txt", "invented").ok();
    assert_eq!(world.trader().get("/recoveries").each("amount"), [""; 0], "nothing is committed yet");
    run(&world, DAY);
    (world, case)
}

#[test]
fn a_qse_is_told_what_it_could_recover_and_disputes_it_from_its_case() {
    let (world, _) = with_case();
    let (trader, day) = (world.trader(), json!({ "resource": UNIT, "operating_day": DAY }));
    let found = &trader.get("/recoveries").ok()["items"][0];
    assert_eq!([&found["amount"], &found["actual_price"], &found["base_price"]], ["12160.00", "10.00", "3.60"]);
    assert_eq!(text(&found["opens"]), OPENS);
    assert!(text(&found["deadline"]).starts_with("2026-06-14T23:59"));
    for other in [world.rival(), world.validator()] {
        assert_eq!(other.get("/recoveries").each("amount"), [""; 0]);
    }
    trader.post("/recoveries", day.clone()).refused(409, "dispute_window_closed");

    let mail = world.news_at(&trader.email, OPENS);
    assert!(
        mail.contains("You can recover the difference") && !mail.contains("12160") && !mail.contains("10.00"),
        "{mail}"
    );
    world.rival().post("/recoveries", day.clone()).refused(404, "not_found");
    trader
        .post("/recoveries", with(day.clone(), json!({ "operating_day": NEXT_DAY })))
        .refused(409, "nothing_to_recover");
    let filed = trader.post("/recoveries", day.clone()).ok();
    assert_eq!(
        [&filed["amount"], &filed["ceiling"], &filed["documents"][0]["name"]],
        ["12160.00", "12160.00", "invoice.txt"]
    );
    assert_eq!(codes(&world, "/disputes/1"), [""; 0]);
    assert_eq!(trader.get("/recoveries").each("amount"), [""; 0]);
    trader.post("/recoveries", day).refused(409, "already_disputed");

    trader.post("/disputes/1/withdrawal", json!({})).ok();
    assert_eq!(trader.get("/recoveries").each("amount"), ["12160.00"]);
    world.at("2026-06-15T00:00:00-05:00");
    assert_eq!(trader.get("/recoveries").each("amount"), [""; 0]);
}

#[test]
fn a_trade_backs_a_case_and_a_dispute_in_the_same_hour_and_nowhere_else() {
    let (world, case) = with_case();
    run(&world, NEXT_DAY);
    world.at("2026-01-21T09:00:00-06:00");
    let path = example(&world);
    let of_trades =
        |path: &str| codes(&world, path).into_iter().filter(|it| it.starts_with("trade")).collect::<Vec<_>>();
    let both = || [of_trades(&case), of_trades(&path)].map(|it| it.join(" "));
    assert_eq!(both(), ["", ""]);

    // The case has all 1,900 in hour 15, so one more in hour 16 is one too many.
    let mut moved = fuel("T1", "1900", "10.00");
    moved["purchases"][0]["allocations"] = json!([{ "hour": "15", "mmbtu": "1899" }, { "hour": "16", "mmbtu": "1" }]);
    save(&world, &path, DAY, moved);
    assert_eq!(both(), ["trade_over_allocated", "trade_over_allocated"]);
    save(&world, &path, DAY, fuel("T1", "1900", "10.01"));
    assert_eq!(both(), ["trade_conflict", "trade_conflict"]);
    save(&world, &path, DAY, fuel("T1", "1900", "10.00"));

    let next = dispute(&world, "gas", &[NEXT_DAY], "100");
    save(&world, &next, NEXT_DAY, fuel("T1", "1900", "10.00"));
    assert_eq!(both(), ["trade_over_allocated", "trade_over_allocated"]);
    let findings = world.validator().get(&format!("{next}/findings")).each("message").join(" ");
    assert!(findings.contains("3800 MMBtu of trade T1"), "{findings}");
    world.trader().post(&format!("{next}/withdrawal"), json!({})).ok();
    assert_eq!(both(), ["", ""]);
}
