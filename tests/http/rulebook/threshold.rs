//! Changing the threshold. At $2.00 the price to beat goes from 4.50 to 5.50.

use serde_json::{Value, json};

use crate::support::inputs::*;

fn recommend(world: &World, on: &str) -> Reply {
    world.admin().post("/thresholds", json!({ "value": "2.00", "recommended_on": on }))
}

fn approve(world: &World, approval: Value) -> Reply {
    world.admin().post("/thresholds/1/approval", approval)
}

fn announce(world: &World) -> Reply {
    world.admin().post("/thresholds/1/notice", json!({}))
}

/// Recommended on 2026-01-07, and approved a week later.
fn approved(directed_on: Option<&str>) -> World {
    let world = World::new();
    recommend(&world, "2026-01-07").ok();
    approve(&world, json!({ "approved_on": "2026-01-14", "directed_on": directed_on })).ok();
    world
}

#[test]
fn the_steps_come_in_order() {
    let world = World::new();
    assert_refused(recommend(&world, "2026-01-15"), &["still to come"]);
    recommend(&world, "2026-01-07").ok();
    announce(&world).refused(409, "not_approved");
    for day in ["2026-01-06", "2026-01-15"] {
        assert_refused(approve(&world, json!({ "approved_on": day })), &["approved_on"]);
    }
    let backdated = json!({ "approved_on": "2026-01-07", "directed_on": "2026-01-06" });
    assert_refused(approve(&world, backdated), &["before the approval"]);
    approve(&world, json!({ "approved_on": "2026-01-07" })).ok();
    announce(&world).ok();
    announce(&world).refused(409, "already_announced");
    approve(&world, json!({ "approved_on": "2026-01-08" })).refused(409, "already_announced");
}

#[test]
fn a_qse_can_read_the_changes_and_take_no_step() {
    let world = approved(None);
    let officer = world.officer();
    assert_eq!(listed(&officer, "/thresholds", "value"), ["2.00"]);
    officer.post("/thresholds", json!({ "value": "0", "recommended_on": DAY })).refused(403, "forbidden");
    officer.post("/thresholds/1/approval", json!({ "approved_on": DAY })).refused(403, "forbidden");
    officer.post("/thresholds/1/notice", json!({})).refused(403, "forbidden");
}

#[test]
fn the_value_starts_with_the_next_month_and_earlier_cases_keep_theirs() {
    let world = approved(None);
    announce(&world).ok();
    assert_says(&world.notices()[0], &["February 1, 2026", "$2.00"]);
    world.at("2026-01-31T19:00:00-06:00");
    let case = accepted(&world.trader(), UNIT, "2026-01-31", &[("24", "4.51")]);
    let first = world.trader().submit(UNIT, "2026-02-01", &[("1", "5.50"), ("2", "5.51")]);
    assert_eq!(outcomes(&first), ["below_threshold", "accepted"]);

    world.at("2026-02-03T09:00:00-06:00");
    assert!(listed(&world.validator(), &format!("{case}/findings"), "code").is_empty());
    let (before, after) = (world.rule("2026-01-31", "threshold"), world.rule("2026-02-01", "threshold"));
    assert_eq!([&before["value"], &before["until"]], ["$1.00/MMBtu", "2026-01-31"]);
    assert_eq!([&after["value"], &after["from"]], ["$2.00/MMBtu", "2026-02-01"]);
}

#[test]
fn tac_may_direct_another_day_but_not_one_that_opened_before_the_notice() {
    for (announced_at, first) in [("17:59:59", "2026-01-16"), ("18:00:00", "2026-01-17")] {
        let world = World::empty("");
        world.hold_clock(&format!("2026-01-15T{announced_at}-06:00"));
        recommend(&world, "2026-01-07").ok();
        approve(&world, json!({ "approved_on": "2026-01-14", "directed_on": "2026-01-16" })).ok();
        assert_eq!(announce(&world).ok()["effective_on"], first);
    }
}

#[test]
fn nothing_changes_until_the_notice_goes_out_by_itself_a_week_ahead() {
    let world = approved(Some("2026-02-10"));
    world.at("2026-02-03T08:59:59-06:00");
    assert_eq!(world.rule("2026-02-10", "threshold")["value"], "$1.00/MMBtu");
    world.at("2026-02-03T09:00:00-06:00");
    assert_eq!(world.rule("2026-02-10", "threshold")["value"], "$2.00/MMBtu");
    assert_eq!(world.notices().len(), 1);
}

#[test]
fn an_approval_on_a_months_last_day_is_announced_in_time_for_the_first() {
    let world = World::empty("");
    world.at("2026-01-31T11:00:00-06:00");
    recommend(&world, "2026-01-07").ok();
    approve(&world, json!({ "approved_on": "2026-01-31" })).ok();
    world.at("2026-01-31T16:59:59-06:00");
    assert!(world.notices().is_empty());
    world.at("2026-01-31T17:00:00-06:00");
    assert_eq!(listed(&world.admin(), "/thresholds", "effective_on"), ["2026-02-01"]);
}

#[test]
fn a_later_decision_supersedes_an_earlier_one_that_has_not_begun_by_its_first_day() {
    for (directed_on, dollars) in [("2026-02-09", [3, 3, 3]), ("2026-02-10", [1, 3, 3]), ("2026-02-11", [1, 2, 3])] {
        let world = approved(Some("2026-02-10"));
        announce(&world).ok();
        world.at("2026-01-21T10:00:00-06:00");
        let admin = world.admin();
        admin.post("/thresholds", json!({ "value": "3.00", "recommended_on": DAY })).ok();
        admin.post("/thresholds/2/approval", json!({ "approved_on": "2026-01-21", "directed_on": directed_on })).ok();
        admin.post("/thresholds/2/notice", json!({})).ok();
        let values = ["09", "10", "11"].map(|day| text(&world.rule(&format!("2026-02-{day}"), "threshold")["value"]));
        assert_eq!(values, dollars.map(|it| format!("${it}.00/MMBtu")));
    }
}

#[test]
fn of_two_approvals_for_one_start_only_the_second_is_announced_unless_it_is_corrected() {
    for (start, announced) in [("2026-02-10", &["$3.00"][..]), ("2026-02-11", &["$3.00", "$2.00"])] {
        let world = approved(Some("2026-02-10"));
        world.at("2026-01-21T10:00:00-06:00");
        let admin = world.admin();
        let approve =
            |day| admin.post("/thresholds/2/approval", json!({ "approved_on": "2026-01-21", "directed_on": day })).ok();
        admin.post("/thresholds", json!({ "value": "3.00", "recommended_on": DAY })).ok();
        approve("2026-02-10");
        announce(&world).refused(409, "superseded");
        approve(start);
        world.at("2026-02-03T10:00:00-06:00");
        world.at("2026-02-05T10:00:00-06:00");
        let notices = world.notices();
        assert_eq!(notices.len(), announced.len());
        assert!(notices.iter().zip(announced).all(|(notice, value)| notice.contains(value)), "{notices:?}");
    }
}
