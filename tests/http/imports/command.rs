//! `fuelcase import` and `fuelcase export`.

use std::fs;

use serde_json::json;

use super::assert_says;
use crate::support::World;

#[test]
fn the_command_takes_the_options_as_flags_and_a_dry_run_keeps_nothing() {
    let world = World::empty("");
    fs::write(world.folder.path().join("prices.csv"), "Date;Katy;Henry Hub\n01.02.2026;3,5;4\n").unwrap();
    let plain = ["import", "fuel-prices", "prices.csv"];
    assert_says(&world.run_failing(&plain), &["nothing was imported", "B “Katy”, or C “Henry Hub”"]);

    let settled = [&plain[..], &["--column", "fip=Katy", "--date-order", "dmy"]].concat();
    assert_says(&world.run(&[&settled[..], &["--dry-run"]].concat()), &["nothing kept: 1 new"]);
    assert_says(&world.run(&settled), &["Imported: 1 new"]);
    assert_eq!(world.run(&["export", "fuel-prices"]), "day,fip,fop\n2026-02-01,3.50,\n");
    assert_says(&world.run_failing(&["import", "fuel-prices", "missing.csv"]), &["cannot read missing.csv"]);
}

#[test]
fn a_qses_kind_is_imported_in_the_name_of_one_of_its_users() {
    let world = World::with("sandbox = true");
    world.admin().put("/sandbox/clock", json!({ "now": "2026-01-14T20:00:00-06:00" })).ok();
    fs::write(world.folder.path().join("wafps.csv"), "resource,day,hour,wafp\nALPHA_GT1,2026-01-15,7,12\n").unwrap();
    assert_says(&world.run_failing(&["import", "wafps", "wafps.csv"]), &["--as EMAIL"]);
    assert_says(&world.run(&["import", "wafps", "wafps.csv", "--as", &world.trader().email]), &["Receipt", "1 new"]);
    assert_says(&world.admin().get("/events").text(), &["in the name of trader@alpha.example"]);
}
