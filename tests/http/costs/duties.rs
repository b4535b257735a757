//! The duty to file, update notices, their reminders and the reversion: Protocol 5.6.1(2) and (9) to (11).

use chrono::NaiveDate;
use serde_json::json;

use crate::support::inputs::*;

const TRADER: &str = "trader@alpha.example";

fn instruct(world: &World, rows: &str) -> Reply {
    import(&world.admin(), "ruc-instructions", format!("resource,instructed_at,shut_down_at,startup_eligible\n{rows}"))
}

/// One instruction a day, at 06:00.
fn daily(first: &str, count: usize) -> String {
    let days = first.parse::<NaiveDate>().unwrap().iter_days().take(count);
    days.map(|day| format!("{UNIT},{day} 06:00,,\n")).collect()
}

/// Each outstanding duty, as its cause and its last day.
fn duties(world: &World) -> Vec<String> {
    let duties = world.trader().get("/cost-duties").ok();
    duties["items"]
        .as_array()
        .unwrap()
        .iter()
        .map(|it| format!("{} {}", text(&it["cause"]), text(&it["due_on"])))
        .collect()
}

/// Its costs were approved on 2026-01-14.
fn with_costs() -> World {
    let world = World::new();
    world.trader();
    world.enter_costs(DAY, costs());
    world
}

/// Due on 2026-04-20, and reverting on 2026-05-01.
fn notified() -> World {
    let world = with_costs();
    world.at("2026-03-21T10:00:00-05:00");
    world.admin().post(&format!("/resources/{UNIT}/cost-update-notices"), json!({})).ok();
    world
}

#[test]
fn the_fifth_ruc_event_of_a_year_starts_30_days_to_file() {
    let world = World::new();
    instruct(&world, &daily("2025-12-28", 8)).ok();
    assert!(duties(&world).is_empty());
    assert_eq!(counts(instruct(&world, &daily("2026-01-01", 5))), [1, 0, 4, 0]);
    instruct(&world, &daily("2026-01-06", 1)).ok();
    assert_eq!(duties(&world), ["ruc-events 2026-02-04"]);
    assert_says(&world.mail_to(TRADER).pop().unwrap().1, &["by 2026-02-04", "five RUC events"]);
    assert!(listed(&world.rival(), "/cost-duties", "cause").is_empty());
    world.file(UNIT, filing()).ok();
    assert!(duties(&world).is_empty());
}

#[test]
fn instructions_up_to_the_later_of_shutdown_and_midnight_are_one_event() {
    for (last_two, owed) in [
        (["2026-01-04 06:00,2026-01-04 08:00", "2026-01-04 23:59,"], 0),
        (["2026-01-04 06:00,2026-01-04 08:00", "2026-01-05 00:00,"], 1),
        (["2026-01-04 06:00,2026-01-06 08:00", "2026-01-06 07:59,"], 0),
        (["2026-01-04 06:00,2026-01-06 08:00", "2026-01-06 08:01,"], 1),
    ] {
        let world = World::new();
        instruct(&world, &(daily("2026-01-01", 3) + &last_two.map(|times| format!("{UNIT},{times},\n")).concat())).ok();
        assert_eq!(duties(&world).len(), owed, "{last_two:?}");
    }
}

#[test]
fn events_imported_after_their_30_days_are_a_miss_at_once() {
    let world = World::new();
    world.trader();
    instruct(&world, &daily("2025-11-01", 5)).ok();
    let mail: String = world.mail_to(TRADER).into_iter().map(|(_, body)| body).collect();
    assert_says(&mail, &["no verifiable costs were filed by 2025-12-05"]);
    assert_eq!(world.times_recorded("costs.deadline_missed"), 1);
}

#[test]
fn an_impossible_instruction_refuses_the_whole_file() {
    let world = World::new();
    for (row, cause) in [
        ("ALPHA_GT1,2026-01-14 19:01,,", "still to come"),
        ("ALPHA_GT1,2026-01-10 06:00,2026-01-10 05:59,", "before the instruction"),
        ("NOBODY_GT1,2026-01-10 06:00,,", "NOBODY_GT1"),
    ] {
        assert_refused(instruct(&world, &(daily("2026-01-01", 5) + row)), &["row 7", cause]);
    }
    assert!(duties(&world).is_empty());
    assert_eq!(export(&world.admin(), "ruc-instructions").lines().count(), 1);
}

#[test]
fn the_51st_eligible_instruction_brings_an_update_notice() {
    let world = with_costs();
    world.at("2026-03-21T10:00:00-05:00");
    instruct(&world, &(daily("2026-01-15", 50) + "ALPHA_GT1,2026-03-19 06:00,,N\n")).ok();
    assert!(duties(&world).is_empty());
    instruct(&world, &daily("2026-03-20", 1)).ok();
    instruct(&world, &daily("2026-03-21", 1)).ok();
    assert_eq!(duties(&world), ["ruc-instructions 2026-04-20"]);
}

#[test]
fn a_second_notice_for_instructions_waits_a_year_and_then_goes_out_by_itself() {
    let world = with_costs();
    world.at("2026-06-01T10:00:00-05:00");
    instruct(&world, &daily("2026-04-01", 51)).ok();
    world.approve(&world.documented(UNIT, filing()), json!({})).ok();
    world.at("2027-03-01T10:00:00-06:00");
    instruct(&world, &daily("2027-01-01", 51)).ok();
    world.at("2027-05-31T23:59:59-05:00");
    assert!(duties(&world).is_empty());
    world.at("2027-06-01T09:00:00-05:00");
    assert_eq!(duties(&world), ["ruc-instructions 2027-07-01"]);

    // The wait has not cost the five-year notice its turn.
    world.send_back(&world.documented(UNIT, filing())).ok();
    world.at("2031-06-01T09:00:00-05:00");
    assert_eq!(duties(&world), ["five-years 2031-07-01"]);
}

#[test]
fn an_update_notice_goes_out_five_years_after_the_latest_approval() {
    let world = with_costs();
    world.at("2026-03-10T10:00:00-05:00");
    world.approve(&world.documented(UNIT, filing()), json!({})).ok();
    assert_eq!(world.news_at(TRADER, "2031-03-09T23:59:59-05:00"), "");
    assert_says(&world.news_at(TRADER, "2031-03-10T09:00:00-05:00"), &["Five years", "by 2031-04-09", "2031-05-01"]);
    assert_eq!(duties(&world), ["five-years 2031-04-09"]);
}

#[test]
fn old_costs_are_asked_for_again_a_year_after_an_answer_that_was_returned() {
    let world = with_costs();
    world.at("2031-01-14T09:00:00-06:00");
    world.send_back(&world.documented(UNIT, filing())).ok();
    world.at("2032-01-14T08:59:59-06:00");
    assert!(duties(&world).is_empty());
    world.at("2032-01-14T09:00:00-06:00");
    world.at("2033-01-14T09:00:00-06:00");
    assert_eq!(duties(&world), ["five-years 2032-02-13"]);
}

#[test]
fn the_qse_is_reminded_then_told_of_the_miss_and_of_the_reversion() {
    let world = notified();
    for (before, at, news) in [
        ("04-13T07:59:59", "04-13T08:00:00", "due in 7 days"),
        ("04-17T07:59:59", "04-17T08:00:00", "due in 3 days"),
        ("04-19T07:59:59", "04-19T08:00:00", "due in 1 day"),
        ("04-20T07:59:59", "04-20T08:00:00", "due today"),
        ("04-20T23:59:59", "04-21T00:00:00", "no verifiable costs were filed by 2026-04-20"),
        ("04-30T23:59:59", "05-01T00:00:00", "now counts as zero"),
    ] {
        assert_eq!(world.news_at(TRADER, &format!("2026-{before}-05:00")), "");
        assert_says(&world.news_at(TRADER, &format!("2026-{at}-05:00")), &[news]);
    }
    assert_eq!(world.baselines(["2026-04-30", "2026-05-01"]), ["46.75", "42.35"]);
    assert_eq!(world.times_recorded("costs.reverted"), 1);
}

#[test]
fn a_filing_on_the_30th_day_stops_the_reversion_and_a_later_one_does_not() {
    for (filed_at, cap, reversions) in [("04-20T23:59:59", "46.75", 0), ("04-21T00:00:00", "42.35", 1)] {
        let world = notified();
        world.at(&format!("2026-{filed_at}-05:00"));
        world.file(UNIT, filing()).ok();
        world.at("2026-05-02T10:00:00-05:00");
        assert_eq!(world.baselines(["2026-05-01"]), [cap]);
        assert_eq!(world.times_recorded("costs.reverted"), reversions);
    }
}

#[test]
fn a_reversion_lasts_until_new_costs_take_effect() {
    let world = notified();
    world.at("2026-05-10T10:00:00-05:00");
    world.approve(&world.documented(UNIT, filing()), json!({})).ok();
    assert_eq!(world.baselines(["2026-05-09", "2026-05-10"]), ["42.35", "46.75"]);
    assert!(duties(&world).is_empty());
}
