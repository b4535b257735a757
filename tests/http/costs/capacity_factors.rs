//! Capacity factors from generation, their reminder, gaps and posting.

use serde_json::json;

use crate::support::inputs::*;

const ADMIN: &str = "admin@grid.example";

fn generate(world: &World, rows: &str) -> Reply {
    import(&world.admin(), "generation", format!("resource,month,mwh\n{rows}"))
}

fn posted(world: &World, month: &str, field: &str) -> Vec<String> {
    listed(&world.admin(), &format!("/capacity-factors/{month}"), field)
}

fn with_costs(settings: &str) -> World {
    let world = World::with(settings);
    world.enter_costs("2026-01-01", costs());
    world
}

#[test]
fn twelve_months_of_generation_give_the_factor_and_a_correction_moves_it() {
    let world = with_costs("");
    // 30% of 100 MW for 8,760 hours is 21,900 MWh a month.
    generate(&world, &(1..=11).map(|month| format!("{UNIT},2025-{month:02},21900\n")).collect::<String>()).ok();
    assert_eq!(posted(&world, "2026-02", "percent"), ["null", "null"]);
    generate(&world, "ALPHA_GT1,2025-12,21900").ok();
    assert_eq!(posted(&world, "2026-02", "percent"), ["30", "null"]);
    // 42.50 × 1.10, × 1.15 and then × 1.20
    assert_eq!(world.baselines(["2026-01-31", "2026-02-01"]), ["46.75", "48.88"]);
    assert_eq!(counts(generate(&world, "ALPHA_GT1,2025-06,21899.999")), [0, 1, 0, 0]);
    assert_eq!(world.baselines(["2026-02-01"]), ["51.00"]);
}

#[test]
fn generation_is_taken_only_for_a_month_that_is_over() {
    let world = World::new();
    world.at("2026-01-31T23:59:59-06:00");
    assert_refused(generate(&world, "ALPHA_GT1,2026-01,100"), &["2026-01 is not over"]);
    world.at("2026-02-01T00:00:00-06:00");
    assert_eq!(counts(generate(&world, "ALPHA_GT1,2026-01,100")), [1, 0, 0, 0]);
    assert!(!export(&world.rival(), "generation").contains(UNIT));
}

#[test]
fn a_gap_is_a_month_whose_cap_needs_a_factor_and_has_none_of_its_own() {
    let world = with_costs("");
    world.admin().put(&format!("/resources/{UNIT}/capacity-factors/2026-01"), json!({ "percent": "25" })).ok();
    let gaps = ["2025-12", "2026-01", "2026-02"].map(|month| posted(&world, month, "gap"));
    assert_eq!(gaps, [["false", "false"], ["false", "false"], ["true", "false"]]);
    assert_eq!(posted(&world, "2026-02", "month"), ["2026-01", "null"]);
}

#[test]
fn administrators_are_reminded_before_the_20th_until_the_gaps_are_filled() {
    let world = with_costs("");
    assert_eq!(world.news_at(ADMIN, "2026-01-17T07:59:59-06:00"), "");
    let reminder = world.news_at(ADMIN, "2026-01-17T08:00:00-06:00");
    assert_says(&reminder, &["February 2026 are due in 3 days", "1 Resource"]);
    assert_says(&world.news_at(ADMIN, "2026-01-21T08:00:00-06:00"), &["were due on 2026-01-20"]);
    assert_says(&world.news_at(ADMIN, "2026-02-13T08:00:00-06:00"), &["March 2026 are due in 7 days"]);
    world.admin().put(&format!("/resources/{UNIT}/capacity-factors/2026-03"), json!({ "percent": "25" })).ok();
    assert_eq!(world.news_at(ADMIN, "2026-02-21T08:00:00-06:00"), "");
}

#[test]
fn without_a_multiplier_there_is_no_gap_and_no_reminder() {
    let world = with_costs(CURRENT);
    assert_eq!(posted(&world, "2026-02", "gap"), ["false", "false"]);
    assert_eq!(world.news_at(ADMIN, "2026-01-17T08:00:00-06:00"), "");
}

#[test]
fn the_factors_are_posted_to_every_signed_in_user_once_the_20th_is_over() {
    let world = with_costs("");
    world.admin().put(&format!("/resources/{UNIT}/capacity-factors/2026-02"), json!({ "percent": "25" })).ok();
    world.at("2026-01-20T23:59:59-06:00");
    world.rival().get("/capacity-factors/2026-02").refused(409, "not_posted");
    world.at("2026-01-21T00:00:00-06:00");
    assert_eq!(listed(&world.rival(), "/capacity-factors/2026-02", "percent"), ["25", "null"]);
    assert_eq!(world.public("/api/v1/capacity-factors/2026-02").status, 401);
    // A gap would tell a rival who has verifiable costs.
    let gaps = [world.trader(), world.rival()].map(|user| listed(&user, "/capacity-factors/2026-01", "gap").remove(0));
    assert_eq!(gaps, ["true", "false"]);
}
