//! Holidays, and the deadlines that follow them.

use serde_json::json;

use crate::support::{
    World,
    steps::{Steps, listed},
};

#[test]
fn the_holidays_of_2026_are_known_without_being_entered() {
    let days = ["01-01", "01-19", "05-25", "07-03", "09-07", "11-26", "11-27", "12-24", "12-25"];
    assert_eq!(listed(&World::empty("").admin(), "/holidays?year=2026", "day"), days.map(|day| format!("2026-{day}")));
}

#[test]
fn a_new_holiday_moves_a_running_request_and_the_notice_but_not_day_15() {
    let world = World::new();
    let case = world.filed_case();
    let goes_out_at = || world.admin().get("/notices/draft").ok()["goes_out_at"].clone();
    assert_eq!(world.ask(&case)["due"], "2026-02-02T17:00:00-06:00");
    assert_eq!(goes_out_at(), "2026-01-23T09:00:00-06:00");
    world.admin().put("/holidays/2026-01-21", json!({ "name": "Ice day" })).ok();
    assert_eq!(world.case(&case)["requests"][0]["due"], "2026-02-03T17:00:00-06:00");
    assert_eq!(goes_out_at(), "2026-01-26T09:00:00-06:00");
    assert_eq!(world.case(&case)["initial_due"], "2026-01-29T17:00:00-06:00");
}

#[test]
fn a_removed_holiday_counts_for_new_requests_and_shortens_no_running_one() {
    let world = World::new();
    let case = world.filed_case();
    world.ask(&case);
    world.admin().delete("/holidays/2026-01-19").ok();
    assert_eq!(world.ask(&case)["due"], "2026-01-30T17:00:00-06:00");
    assert_eq!(world.case(&case)["requests"][0]["due"], "2026-02-02T17:00:00-06:00");
}
