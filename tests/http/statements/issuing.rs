//! When statements are issued, what they say, and that they stay as they were.

use super::*;
use crate::record::verify::tamper;

const AT_20: [&str; 2] = ["5.7.1 15 -2381.25 -2381.25", "5.7.1 16 -2381.25 -2381.25"];

#[test]
fn each_run_is_issued_at_its_hour_shows_its_change_and_never_changes() {
    let world = committed();
    let trader = world.trader();
    world.at("2026-01-20T08:59:59-06:00");
    assert!(issued(&world).is_empty());
    let news = world.news_at(&trader.email, INITIAL);
    assert_says(&news, &["Initial statement for Thu Jan 15, 2026", PAGE]);
    assert!(!news.contains("2381") && !news.contains("4762"), "{news}");
    let initial = issued(&world).remove(0);
    assert_eq!(lines(&initial), AT_20);
    assert_eq!(initial["lines"][0]["resource"], UNIT);

    // 2,250 − 6,262.50 = −4,012.50
    set_price(&world, 30);
    world.at(FINAL);
    // 15,000 + 5 × (200 − 34.50) − 6,262.50 = 9,565.00
    set_price(&world, 200);
    world.at(TRUE_UP);
    set_price(&world, 10);
    world.at("2026-09-01T09:00:00-05:00");
    let all = issued(&world);
    assert_eq!(listed(&trader, STATEMENTS, "run"), ["initial", "final", "true-up"]);
    assert_eq!(listed(&trader, STATEMENTS, "issued_at"), [INITIAL, FINAL, TRUE_UP]);
    assert_eq!(all[0], initial);
    assert_eq!(lines(&all[1]), ["5.7.1 15 -2006.25 375.00", "5.7.1 16 -2006.25 375.00"]);
    assert_eq!(
        lines(&all[2]),
        ["5.7.1 15 0.00 2006.25", "5.7.1 16 0.00 2006.25", "5.7.2 15 4782.50 4782.50", "5.7.2 16 4782.50 4782.50"]
    );
    assert_eq!(listed(&trader, "/statements", "total"), ["9565.00", "-4012.50", "-4762.50"]);

    let csv = trader.get(&format!("{STATEMENTS}/lines?number=2")).text();
    let row = format!("ALPHA,{DAY},final,{FINAL},5.7.1,RUC Make-Whole Payment,ALPHA_GT1,15,-2006.25,375.00,");
    assert_eq!((csv.lines().count(), csv.lines().nth(1)), (3, Some(&*row)));
    let browser = world.browser(&trader);
    assert!(browser.get(&format!("{PAGE}/lines?format=xlsx")).reply.bytes.starts_with(b"PK"));
    let page = browser.get(&format!("{PAGE}?run=initial")).ok();
    assert_eq!(page.rows("RUC Make-Whole Payment")[2], ["Total", "-4762.50", "-4762.50"]);
    let working = page.attributes("a[href*=working]", "href").remove(0);
    browser.get(&working).ok().says("Initial statement").says("6262.50").says("4762.50");

    world.browser(&world.monitor()).get(&working).ok();
    world.browser(&world.rival()).get(&working).status(404);
    world.rival().get(STATEMENTS).refused(404, "not_found");
    assert!(listed(&world.rival(), "/statements?qse=ALPHA", "run").is_empty());
    assert_eq!(listed(&world.rival(), "/qses/BRAVO/statements/2026-01-15", "lines"), ["[]"; 3]);
}

#[test]
fn a_gap_withholds_the_amount_and_never_takes_back_what_was_paid() {
    let world = committed();
    world.at(INITIAL);
    // Hour 17 has no readings.
    commit(&world, UNIT, DAY, 40, [15, 16, 17]);
    assert_says(&world.news_at(&world.admin().email, FINAL), &["withholds amounts of 1 Resource"]);
    let second = issued(&world).remove(1);
    assert_eq!(lines(&second), ["5.7.1 15 -2381.25 0.00", "5.7.1 16 -2381.25 0.00"]);
    assert_says(&second["withheld"][0]["gaps"].to_string(), &["17"]);
    world.browser(&world.trader()).get(PAGE).ok().says("Withheld for ALPHA_GT1").says("Earlier amount stands");

    commit(&world, UNIT, DAY, 40, []);
    world.at(TRUE_UP);
    assert_eq!(lines(&issued(&world)[2]), ["5.7.1 15 0.00 2381.25", "5.7.1 16 0.00 2381.25"]);
    assert_says(&world.run(&["verify"]), &["3 statements"]);
}

#[test]
fn a_corrected_representation_moves_the_money_and_leaves_each_qse_its_own_statements() {
    let world = committed();
    world.at(INITIAL);
    world.represent("2026-01-10", "BRAVO").ok();
    world.at(FINAL);
    let (ours, theirs) = (issued(&world), world.rival().get("/qses/BRAVO/statements/2026-01-15").ok());
    assert_eq!(lines(&ours[0]), AT_20);
    assert_eq!(lines(&ours[1]), ["5.7.1 15 0.00 2381.25", "5.7.1 16 0.00 2381.25"]);
    assert!(lines(&theirs["items"][0]).is_empty());
    assert_eq!(lines(&theirs["items"][1]), AT_20);
    let browser = world.browser(&world.trader());
    browser.get(&format!("{PAGE}/working?number=1")).ok();
    browser.get(&format!("{PAGE}/working?number=2")).status(404);
}

#[test]
fn runs_missed_while_down_are_issued_but_none_that_passed_with_nothing_to_settle() {
    let mut world = committed();
    world.at("2026-01-21T10:00:00-06:00");
    settle_as(&world, "BRAVO_GT1", "reheat-boiler", "HB_NORTH");
    // Its Initial was due yesterday.
    commit(&world, "BRAVO_GT1", "2026-01-14", 40, [15]);
    world.stop();
    world.hold_clock("2026-08-01T12:00:00-05:00");
    world.start();
    world.at("2026-08-01T12:00:00-05:00");
    assert_eq!(listed(&world.trader(), "/statements", "change"), ["0.00", "0.00", "-4762.50"]);
    assert_eq!(listed(&world.rival(), "/statements", "run"), ["true-up", "final"]);
    assert_eq!(
        listed(&world.rival(), "/qses/BRAVO/statements/2026-01-14", "issued_at"),
        [INITIAL, "2026-08-01T12:00:00-05:00", "2026-08-01T12:00:00-05:00"]
    );
}

#[test]
fn a_run_follows_the_calendar_and_the_rulebook_and_is_never_issued_twice() {
    let world = committed();
    let days = |r#final: u8, true_up: u8| {
        let value = format!("{{ initial = 5, final = {final}, true_up = {true_up} }}");
        let text =
            format!("name = 'ours'\nextends = 'nprr847'\n[[statement_days]]\nsource = 'Invented'\nvalue = {value}\n");
        world.put_rulebook(&text).ok();
    };
    let runs_at = |now| {
        world.at(now);
        listed(&world.trader(), STATEMENTS, "run").join(" ")
    };
    world.admin().put("/holidays/2026-01-20", json!({ "name": "Invented Day" })).ok();
    assert_eq!(runs_at(INITIAL), "");
    assert_eq!(runs_at("2026-01-21T09:00:00-06:00"), "initial");
    days(20, 40);
    assert_eq!(runs_at("2026-02-04T09:00:00-06:00"), "initial final");
    assert_eq!(runs_at("2026-02-24T09:00:00-06:00"), "initial final true-up");
    days(55, 180);
    commit(&world, UNIT, DAY, 40, [15]);
    assert_eq!(runs_at(TRUE_UP), "initial final true-up");
}

#[test]
fn verify_finds_a_statement_that_was_changed_or_removed() {
    let world = committed();
    world.at(TRUE_UP);
    assert_says(&world.run(&["verify"]), &["3 statements"]);
    for (sql, fault) in [
        ("UPDATE statements SET total_cents = 1 WHERE id = 1", "statement 1 is listed under the wrong totals"),
        (
            "UPDATE statement_workings SET inputs = replace(inputs, '\"20', '\"21') WHERE statement_id = 2",
            "statement 2 has been changed",
        ),
        (
            "UPDATE statements SET body = replace(body, '2381.25', '2381.26') WHERE id = 1",
            "statement 1 has been changed",
        ),
        ("UPDATE statements SET body = '{' WHERE id = 1", "statement 1 cannot be read"),
        ("DELETE FROM statement_workings; DELETE FROM statements WHERE id = 3", "statement 3 is missing"),
    ] {
        tamper(&world, sql).unwrap();
        assert_says(&world.run_failing(&["verify"]), &[fault]);
    }
}
