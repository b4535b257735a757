//! Tables and caps that are too long to be held, and are written as they are read.

use itertools::Itertools;

use super::{add_fleet, factors_file, unit};
use crate::{
    imports::{counts, export, import},
    support::{DAY, World, steps::column},
};

#[test]
fn a_long_table_comes_out_as_it_went_in_in_either_format() {
    let (world, file) = (World::new(), factors_file(25));
    let admin = world.admin();
    add_fleet(&world, 10);
    import(&admin, "capacity-factors", &*file).ok();
    assert!(export(&admin, "capacity-factors") == file);
    let workbook = admin.get("/exports/capacity-factors?format=xlsx").bytes;
    assert_eq!(counts(import(&admin, "capacity-factors", workbook)), [0, 0, 24_000, 0]);
}

#[test]
fn a_long_csv_is_marked_as_unicode_for_a_letter_in_its_last_rows() {
    let world = World::new();
    let admin = world.admin();
    admin.put("/qses/CAFE", serde_json::json!({ "name": "Café (invented)" })).ok();
    // The trail is listed newest first, so these 1,100 events come before that one.
    let rows = (0..1100).map(|number| format!("Q{number},Invented\n")).join("");
    import(&admin, "qses", format!("code,name\n{rows}")).ok();
    let trail = admin.get("/lists/events").text();
    assert!(trail.starts_with("\u{feff}event,at,") && trail.matches("qse.put").count() == 1103);
}

#[test]
fn the_fleets_caps_are_whole_and_in_order_across_their_portions() {
    let world = World::new();
    add_fleet(&world, 60);
    let names = ["ALPHA_GT1".into(), "BRAVO_GT1".into()].into_iter().chain((0..60).map(unit)).collect_vec();
    let fleet = world.admin().get(&format!("/moc/{DAY}")).ok();
    assert_eq!(column(&fleet["items"], "resource"), names);
    assert_eq!(fleet["items"][61], world.admin().get(&format!("/resources/UNIT_059/moc/{DAY}")).ok());

    // With no verifiable costs, each of two curves is 10.5 × 3.00 at LSL and at HSL.
    let points = itertools::iproduct!(names, 1..=24, ["baseline", "operational"], [20, 100]);
    let rows = points.map(|(name, hour, curve, mw)| format!("{name},{DAY},{hour},{curve},{mw},31.50\n")).join("");
    let expected = format!("resource,operating_day,hour,curve,mw,cap\n{rows}");
    assert!(world.admin().get(&format!("/moc/{DAY}?format=csv")).text() == expected);
    assert!(world.run(&["moc", "--day", DAY]) == expected);
}
