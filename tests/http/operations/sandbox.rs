//! The sandbox's clock, and the wall between a sandbox and a real installation.

use serde_json::json;

use crate::support::{
    Client, DAY, Reply, World,
    steps::{Steps, listed},
};

fn set_clock(client: &Client, now: &str) -> Reply {
    client.put("/sandbox/clock", json!({ "now": now }))
}

#[test]
fn one_move_of_the_clock_does_all_due_work_in_order_as_if_the_time_had_passed() {
    let world = World::with("sandbox = true");
    let case = world.open_case();
    set_clock(&world.admin(), "2026-04-01T12:00:00-05:00").ok();
    assert_eq!(listed(&world.admin(), "/notices", "issued_at"), ["2026-01-23T09:00:00-06:00"]);
    assert_eq!(world.actions(&case), ["prices.submitted", "deadline.missed", "deadline.missed", "case.lapsed"]);
    let subjects: Vec<_> = world.mail_to(&world.trader().email).into_iter().map(|(subject, _)| subject).collect();
    let deadline = ["reminder", "reminder", "reminder", "reminder", "missed"];
    let expected = [&["receipt"][..], &deadline, &deadline].concat();
    assert_eq!(subjects.len(), expected.len(), "{subjects:?}");
    for (subject, word) in subjects.iter().zip(expected) {
        assert!(subject.starts_with("[Sandbox]") && subject.contains(word), "{subjects:?}");
    }
}

#[test]
fn the_clock_goes_back_only_until_there_is_market_data() {
    let world = World::empty("sandbox = true");
    set_clock(&world.admin(), "2021-02-14T12:00:00-06:00").ok();
    set_clock(&world.admin(), "2021-02-13T12:00:00-06:00").ok();
    world.set_fip("2021-02-13", "3.00");
    set_clock(&world.admin(), "2021-02-13T12:00:00-06:00").ok();
    set_clock(&world.admin(), "2021-02-13T11:59:59-06:00").refused(409, "clock_moves_forward_only");
}

#[test]
fn a_held_clock_outlasts_a_restart() {
    let mut world = World::with("sandbox = true");
    set_clock(&world.admin(), "2026-01-15T19:00:00Z").ok();
    world.stop();
    world.start();
    let reply = world.trader().submit("ALPHA_GT1", DAY, &[("20", "12.00")]).ok();
    assert_eq!(reply["received_at"], "2026-01-15T13:00:00-06:00");
}

#[test]
fn only_a_sandboxs_administrator_sets_the_clock() {
    set_clock(&World::empty("sandbox = true").validator(), "2027-01-01T00:00:00Z").refused(403, "forbidden");
    set_clock(&World::empty("").admin(), "2027-01-01T00:00:00Z").refused(404, "not_found");
}

#[test]
fn a_database_refuses_to_open_as_the_other_kind() {
    for sandbox in [true, false] {
        let world = World::empty(&format!("sandbox = {sandbox}"));
        let output = world.command().env("FUELCASE_SANDBOX", (!sandbox).to_string()).arg("verify").output().unwrap();
        let error = String::from_utf8_lossy(&output.stderr);
        assert!(!output.status.success() && error.contains(&format!("FUELCASE_SANDBOX={sandbox}")), "{error}");
    }
}
