//! The hour grid.

use std::thread;

use serde_json::json;

use crate::support::{DAY, Form, World};

pub fn grid(world: &World) -> Form {
    world.browser(&world.trader()).get(&format!("/submit?day={DAY}")).ok().form("/submit")
}

pub fn filled(form: Form, fields: &[(&str, &str)]) -> Form {
    form.fill(fields).to("/submit/fill").send().ok().form("/submit")
}

pub fn cells<'a, const N: usize>(form: &'a Form, resource: &str, hours: [&str; N]) -> [&'a str; N] {
    hours.map(|hour| form.value(&format!("wafp.{resource}.{hour}")))
}

pub fn prices(world: &World) -> Vec<String> {
    let case = world.trader().get("/cases/1").ok();
    let price = |it: &serde_json::Value| format!("{}={}", it["hour"], it["wafp"]).replace('"', "");
    case["hours"].as_array().unwrap().iter().map(price).collect()
}

#[test]
fn one_price_fills_the_chosen_hours_and_submits_nothing_until_asked() {
    let world = World::new();
    world.add_resource("ALPHA", "ALPHA_GT2");
    let form = filled(grid(&world), &[("fill_from", "9"), ("fill_to", "11"), ("fill_price", "12.00")]);
    let form = filled(form, &[("fill_from", "11"), ("fill_resource", "ALPHA_GT2"), ("fill_price", "13.00")]);
    assert_eq!(cells(&form, "ALPHA_GT1", ["8", "9", "10", "11", "12"]), ["", "12.00", "12.00", "12.00", ""]);
    assert_eq!(cells(&form, "ALPHA_GT2", ["10", "11"]), ["12.00", "13.00"]);
    assert_eq!(world.trader().get("/cases").each("id").len(), 0);

    form.set("wafp.ALPHA_GT1.10", "$14.50").send().ok();
    assert_eq!(prices(&world), ["9=12.00", "10=14.50", "11=12.00"]);
    assert_eq!(world.trader().get("/cases").each("id").len(), 2);
}

#[test]
fn a_pasted_column_keeps_its_blank_lines_in_place() {
    let world = World::new();
    let form = filled(grid(&world), &[("fill_from", "5"), ("fill_column", "\r\n12.00\r\n\r\n 13.25 \r\n")]);
    assert_eq!(cells(&form, "ALPHA_GT1", ["5", "6", "7", "8", "9"]), ["", "12.00", "", "13.25", ""]);
    form.send().ok();
    assert_eq!(prices(&world), ["6=12.00", "8=13.25"]);
}

#[test]
fn a_column_longer_than_its_hours_is_refused_and_kept() {
    let world = World::new();
    let form = grid(&world).fill(&[("fill_from", "23"), ("fill_column", "5\n6\n7")]);
    let page = form.to("/submit/fill").send().says("3 lines");
    assert_eq!(page.form("/submit").value("fill_column"), "5\n6\n7");
    assert_eq!(world.trader().get("/submissions").each("id").len(), 0);
}

#[test]
fn a_mistyped_cell_is_marked_and_the_others_keep_what_was_typed() {
    let world = World::new();
    let page = grid(&world).fill(&[("wafp.ALPHA_GT1.15", "12.00"), ("wafp.ALPHA_GT1.16", "12.005")]).send().status(422);
    assert_eq!(page.attributes("[aria-invalid]", "name"), ["wafp.ALPHA_GT1.16"]);
    assert_eq!(cells(&page.form("/submit"), "ALPHA_GT1", ["15", "16"]), ["12.00", "12.005"]);
    assert_eq!(world.trader().get("/cases").each("id").len(), 0);
    page.form("/submit").set("wafp.ALPHA_GT1.16", "12.01").send().ok();
    assert_eq!(prices(&world), ["15=12.00", "16=12.01"]);
}

#[test]
fn each_hour_is_judged_alone_and_one_that_closed_while_typing_is_refused() {
    let world = World::new();
    let form =
        grid(&world).fill(&[("wafp.ALPHA_GT1.1", "9"), ("wafp.ALPHA_GT1.2", "4.50"), ("wafp.ALPHA_GT1.3", "4.51")]);
    world.hold_clock("2026-01-14T23:00:00-06:00");
    form.send().ok().says("closed").says("4.50");
    assert_eq!(prices(&world), ["3=4.51"]);
}

#[test]
fn a_double_click_makes_one_submission_and_a_fresh_form_makes_another() {
    let world = World::new();
    let form = grid(&world).set("wafp.ALPHA_GT1.15", "12.00");
    let receipts = thread::scope(|scope| {
        [(); 3].map(|()| scope.spawn(|| form.post().header("location").to_owned())).map(|it| it.join().unwrap())
    });
    assert_eq!(receipts, ["/submissions/1"; 3]);
    assert_eq!(world.trader().get("/submissions").each("id"), ["1"]);
    assert_eq!(grid(&world).set("wafp.ALPHA_GT1.15", "12.00").send().path, "/submissions/2");
}

#[test]
fn the_grid_follows_the_clock_changes() {
    let world = World::new();
    world.admin().put("/fuel-prices/2026-03-01", json!({ "fip": "3.00" })).ok();
    for (eve, day, first_hours, count) in [
        ("2026-03-07T19:00:00-06:00", "2026-03-08", ["1", "2", "4"], 23),
        ("2026-10-31T19:00:00-05:00", "2026-11-01", ["1", "2", "2R"], 25),
    ] {
        world.at(eve);
        let page = world.browser(&world.trader()).get(&format!("/submit?day={day}"));
        assert_eq!(page.texts(".grid tbody th")[..3], first_hours);
        filled(page.form("/submit"), &[("fill_price", "12.00")]).send().ok();
        let cases = world.trader().get(&format!("/cases?from={day}")).ok();
        assert_eq!(cases["items"][0]["hours"].as_array().unwrap().len(), count);
    }
}
