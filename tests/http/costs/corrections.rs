//! Only new costs answer an update notice: not the same ones again, and not a correction.

use serde_json::json;

use crate::support::inputs::*;

const TRADER: &str = "trader@alpha.example";

fn notify(world: &World) {
    world.admin().post(&format!("/resources/{UNIT}/cost-update-notices"), json!({})).ok();
}

/// With costs of 2024 and 2025, an update due on 2026-04-20, and reversion on 2026-05-01.
fn notified() -> World {
    let world = World::new();
    world.trader();
    world.enter_costs("2024-01-01", costs());
    world.approve_costs(costs(), "25");
    world.at("2026-03-21T10:00:00-05:00");
    notify(&world);
    world
}

/// To 11 × 3.50 × 1.20.
#[track_caller]
fn assert_reverts(world: &World) {
    assert_says(&world.news_at(TRADER, "2026-05-01T00:00:00-05:00"), &["now counts as zero"]);
    assert_eq!(world.baselines(["2026-05-01"]), ["46.20"]);
    assert_eq!(world.times_recorded("costs.reverted"), 1);
}

#[test]
fn the_same_costs_again_answer_nothing() {
    let world = notified();
    let file = export(&world.admin(), "verifiable-costs");
    let with_a_new_row = format!("{file}{}\r\n", file.lines().last().unwrap().replace(UNIT, "BRAVO_GT1"));
    assert_eq!(counts(import(&world.admin(), "verifiable-costs", with_a_new_row)), [1, 0, 2, 0]);
    world.enter_costs("2025-01-01", costs());
    assert_reverts(&world);
}

#[test]
fn a_correction_or_a_gap_filled_leaves_the_duty_listed_mailed_and_recorded() {
    for now in ["2026-04-01T10:00:00-05:00", "2026-04-25T10:00:00-05:00"] {
        for effective_on in ["2024-01-01", "2024-06-01", "2025-01-01"] {
            let world = notified();
            world.at(now);
            world.enter_costs(effective_on, with(costs(), json!({ "variable_om": "4.10" })));
            assert_eq!(listed(&world.trader(), "/cost-duties", "due_on"), ["2026-04-20"], "{effective_on}");
            assert_reverts(&world);
        }
    }
}

#[test]
fn late_costs_that_start_after_the_reversion_do_not_hide_it() {
    let world = notified();
    world.at("2026-04-25T10:00:00-05:00");
    world.enter_costs("2026-06-01", costs());
    assert_reverts(&world);
    // Correcting the update does not undo it: (11 × 3.50 + 5.00) × 1.20.
    world.enter_costs("2026-06-01", with(costs(), json!({ "variable_om": "5.00" })));
    assert_eq!(world.baselines(["2026-06-01"]), ["52.20"]);
}

#[test]
fn a_notice_sent_twice_is_one_duty_and_two_duties_are_one_reversion() {
    let world = notified();
    notify(&world);
    assert_eq!(listed(&world.trader(), "/cost-duties", "due_on"), ["2026-04-20"]);
    world.at("2026-03-25T10:00:00-05:00");
    notify(&world);
    assert_reverts(&world);
    world.at("2026-06-01T00:00:00-05:00");
    assert_eq!(world.times_recorded("costs.reverted"), 1);
}

#[test]
fn a_correction_does_not_start_the_five_years_again() {
    let world = World::new();
    world.trader();
    world.enter_costs(DAY, costs());
    world.at("2029-01-10T10:00:00-06:00");
    world.enter_costs(DAY, with(costs(), json!({ "variable_om": "4.10" })));
    world.enter_costs("2020-01-01", costs());
    assert_says(&world.news_at(TRADER, "2031-01-14T09:00:00-06:00"), &["Five years"]);
}
