//! Taking back a move, retiring, renaming and removing a Resource, and dating its kind.

use serde_json::json;

use crate::support::inputs::*;

const RESOURCE: &str = "/resources/ALPHA_GT1";

fn retire(world: &World, day: &str) -> Reply {
    world.admin().put(&format!("{RESOURCE}/retirement/{day}"), json!({}))
}

#[test]
fn a_move_can_be_repeated_brought_forward_and_taken_back() {
    let world = World::new();
    for _ in 0..2 {
        assert_eq!(world.represent("2026-02-10", "BRAVO").each("through"), ["2026-02-09", "null"]);
    }
    assert_eq!(world.times_recorded("resource.represented"), 1);
    assert_eq!(world.represent("2026-02-01", "BRAVO").each("from"), ["null", "2026-02-01"]);
    assert_eq!(world.rival().get(&format!("{RESOURCE}/representation")).each("qse"), ["BRAVO"]);
    world.represent("2026-03-01", "NOBODY").refused(422, "invalid_input");

    world.admin().delete(&format!("{RESOURCE}/representation/2026-02-10")).refused(404, "not_found");
    assert_eq!(world.admin().delete(&format!("{RESOURCE}/representation/2026-02-01")).each("qse"), ["ALPHA"]);
    world.rival().get(RESOURCE).refused(404, "not_found");
}

#[test]
fn importing_the_fleet_again_leaves_a_coming_move_alone() {
    let world = World::new();
    world.represent("2026-02-01", "BRAVO").ok();
    assert_eq!(counts(import(&world.admin(), "resources", export(&world.admin(), "resources"))), [0, 0, 2, 0]);
    assert_eq!(world.admin().get(&format!("{RESOURCE}/representation")).each("qse"), ["ALPHA", "BRAVO"]);
}

#[test]
fn a_retired_resource_has_no_cap_price_or_duty_and_keeps_its_past() {
    let world = World::new();
    world.approve_costs(costs(), "25");
    let case = world.open_case();
    world.admin().post(&format!("{RESOURCE}/cost-update-notices"), json!({})).ok();
    assert_says(&retire(&world, DAY).refused(409, "resource_in_use"), &[DAY]);
    retire(&world, "2026-01-16").ok();
    // A second date corrects the first, also when it is later.
    assert_eq!(retire(&world, "2026-01-17").each("from"), ["null", "2026-01-17"]);

    world.at("2026-01-17T05:00:00-06:00");
    world.trader().submit(UNIT, "2026-01-17", &[("15", "12.00")]).refused(409, "resource_retired");
    assert_eq!(listed(&world.admin(), "/moc/2026-01-17", "resource"), ["BRAVO_GT1"]);
    assert_eq!(listed(&world.trader(), "/moc/2026-01-16", "resource"), [UNIT]);
    assert_eq!(listed(&world.trader(), "/cost-duties", "resource"), [""; 0]);
    world.trader().upload(&case, "invoice", "invoice.txt", "invented").ok();

    world.admin().delete(&format!("{RESOURCE}/representation/2026-01-17")).ok();
    accepted(&world.trader(), UNIT, "2026-01-17", &[("15", "12.00")]);
    assert_eq!(listed(&world.trader(), "/cost-duties", "resource"), [UNIT]);
}

#[test]
fn only_a_resource_that_nothing_refers_to_is_renamed_or_removed() {
    let world = World::new();
    let rename = |from: &str, to| world.admin().post(&format!("/resources/{from}/renaming"), json!({ "name": to }));
    rename(UNIT, "BRAVO_GT1").refused(409, "resource_exists");
    assert_eq!(rename(UNIT, "ALPHA_GT9").ok()["qse"], "ALPHA");
    accepted(&world.trader(), "ALPHA_GT9", DAY, &[("15", "12.00")]);
    assert_says(&rename("ALPHA_GT9", UNIT).refused(409, "resource_in_use"), &["cases or filings"]);
    world.admin().delete("/resources/ALPHA_GT9").refused(409, "resource_in_use");

    world.admin().delete("/resources/BRAVO_GT1").ok();
    assert_eq!(listed(&world.admin(), &format!("/moc/{DAY}"), "resource"), ["ALPHA_GT9"]);
    world.add_resource("ALPHA", "BRAVO_GT1");
    world.rival().get(&format!("/resources/BRAVO_GT1/moc/{DAY}")).refused(404, "not_found");
}

#[test]
fn a_dated_kind_leaves_earlier_days_alone_and_an_undated_one_corrects_them_all() {
    let world = World::with(CURRENT);
    let days = ["2026-01-31", "2026-02-01"];
    for _ in 0..2 {
        let standing = world.admin().put(&format!("{RESOURCE}/kind/2026-02-01"), json!({ "kind": "storage" })).ok();
        assert_eq!(standing["kind"], "generation");
    }
    assert_eq!(world.times_recorded("resource.designated"), 1);
    assert_eq!(world.baselines(days), ["31.50", "2000.00"]);
    world.set_kind(UNIT, json!({ "kind": "generation" })).ok();
    assert_eq!(world.baselines(days), ["31.50", "31.50"]);
}

#[test]
fn the_page_moves_corrects_and_retires() {
    let world = World::new();
    let (browser, path) = (world.browser(&world.admin()), format!("{RESOURCE}/representation"));
    let send =
        |action: &str, fields: &[(&str, &str)]| browser.get(&path).form(&format!("{path}{action}")).fill(fields).send();
    send("", &[("first_day", "2026-02-01")]).status(422);
    let review = send("", &[("qse", "BRAVO"), ("first_day", "2026-02-01")]);
    let review = review.says("ALPHA through 2026-01-31; BRAVO from 2026-02-01");
    world.rival().get(RESOURCE).refused(404, "not_found");
    review.form(&path).send().says("The move is saved");
    world.rival().get(RESOURCE).ok();
    send("", &[("qse", "BRAVO"), ("first_day", "2026-02-01")]).says("nothing has changed");
    world.browser(&world.trader()).get("/resources").says("Moves to another QSE on 2026-02-01");
    send("/retire", &[("retired_from", "2026-01-20")]).status(409).says("BRAVO represents ALPHA_GT1 from 2026-02-01");
    let page = send("/correct", &[("right_qse", "BRAVO")]).form(&format!("{path}/correct")).send();
    assert_eq!(page.rows("Representation").last().unwrap()[..3], ["BRAVO", "From the start", "No end"]);
}

#[test]
fn a_review_shows_caps_that_a_retirement_ends_or_gives_back() {
    let world = World::new();
    world.approve_costs(costs(), "25");
    let (browser, path) = (world.browser(&world.admin()), format!("{RESOURCE}/representation"));
    let send =
        |action: &str, fields: &[(&str, &str)]| browser.get(&path).form(&format!("{path}{action}")).fill(fields).send();

    // (11 × (3.00 + 0.50) + 4.00) × 1.20
    let review = send("/retire", &[("retired_from", DAY)]);
    assert_eq!(review.rows("Changes")[0][..3], [UNIT, "Thu Jan 15, 2026", "51.00 → –"]);
    review.form(&format!("{path}/retire")).send().says("The retirement is saved");
    assert_eq!(send("/take-back", &[("day", DAY)]).rows("Changes")[0][2], "– → 51.00");
}
