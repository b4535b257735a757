//! What ERCOT billed, against the statement.

use super::*;

/// Each as "type hour ours billed difference".
fn differences(statement: &Value) -> Vec<String> {
    let fields = ["charge_type", "hour", "amount", "billed", "difference"];
    statement["billed"].as_array().unwrap().iter().map(|it| fields.map(|field| text(&it[field])).join(" ")).collect()
}

#[test]
fn a_qse_imports_its_bill_by_hour_or_by_day_sees_the_differences_and_can_take_it_back() {
    let world = committed();
    let trader = world.trader();
    world.at(INITIAL);
    let by_hour = "Resource,Operating Day,Hour Ending,Bill Determinant,Value\n\
        ALPHA_GT1,01/15/2026,15,RUCMWAMT,\"(2,381.25)\"\nALPHA_GT1,01/15/2026,17,RUCMWAMT,-100\nALPHA_GT1,01/15/2026,15,RTEIAMT,-7\n";
    assert_eq!(counts(import(&trader, "billed-amounts", by_hour)), [1, 0, 0, 1]);
    assert_eq!(counts(import(&trader, "billed-amounts", by_hour)), [0, 0, 1, 1]);
    assert_eq!(
        differences(&issued(&world)[0]),
        ["5.7.1 15 -2381.25 -2381.25 0.00", "5.7.1 16 -2381.25 0.00 2381.25", "5.7.1 17 0.00 -100.00 -100.00"]
    );
    assert_eq!(
        world.browser(&trader).get(PAGE).ok().says("The net difference is 2281.25").rows("Differences").len(),
        2
    );

    world.at(FINAL);
    let head = "resource,operating_day,charge_type,amount,hour,run\n";
    let by_day = format!("{head}ALPHA_GT1,{DAY},5.7.1,-4762.50,,RTM Initial\nALPHA_GT1,{DAY},5.7.2,12.34,,\n");
    assert_eq!(counts(import(&trader, "billed-amounts", by_day)), [1, 1, 0, 0]);
    let all = issued(&world);
    assert_eq!(differences(&all[0]), ["5.7.1 null -4762.50 -4762.50 0.00"]);
    assert_eq!(differences(&all[1]), ["5.7.2 null 0.00 12.34 12.34"]);
    assert_eq!(counts(import(&trader, "billed-amounts", export(&trader, "billed-amounts"))), [0, 0, 2, 0]);
    assert_eq!(export(&world.rival(), "billed-amounts").lines().count(), 1);

    for (rows, words) in [
        ("BRAVO_GT1,2026-01-15,5.7.1,-1,,", "you represent no Resource BRAVO_GT1"),
        ("ALPHA_GT1,2026-01-15,make good,-1,,", "is not a charge type"),
        ("ALPHA_GT1,2026-01-15,5.7.1,-1,,DAM", "is not initial, final"),
        ("ALPHA_GT1,2026-03-11,5.7.1,-1,,", "has not ended"),
        ("ALPHA_GT1,2026-01-15,5.7.1,-1,,\nALPHA_GT1,2026-01-15,5.7.1,-1,15,", "both by hour and for the day"),
    ] {
        assert_refused(import(&trader, "billed-amounts", format!("{head}{rows}\n")), &["row 2", words]);
    }
    import(&world.admin(), "billed-amounts", head).refused(403, "forbidden");
    assert_eq!(issued(&world), all);

    world.browser(&trader).get(PAGE).form(&format!("{PAGE}/billed/remove")).send().ok().says("have been removed");
    assert!(issued(&world).iter().all(|it| differences(it).is_empty()));
    assert_eq!(trader.delete(&format!("/billed-amounts/{DAY}")).ok()["removed"], 0);
}
