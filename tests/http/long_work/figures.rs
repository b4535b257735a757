//! Imports of figures, which are staged unseen and published in one step.

use reqwest::Method;
use serde_json::json;

use super::{FACTORS, add_fleet, begin, factors_file, mortal, pause::Direct, rows_in, sandbox};
use crate::{
    imports::{counts, export, import},
    support::{DAY, World, steps::listed},
};

#[test]
fn a_price_goes_between_the_slices_of_an_import_that_nobody_sees_until_it_is_whole() {
    let world = World::new();
    let (admin, trader) = (world.admin(), world.trader());
    add_fleet(&world, 10);
    let importing = begin(admin.request(Method::POST, "/imports/capacity-factors").body(factors_file(25)));
    let paused = Direct::pause_at(&world, || importing.is_finished(), "capacity_factors");
    assert_eq!(rows_in(&export(&admin, "capacity-factors")), 0);

    let bid = json!({ "resource": "ALPHA_GT1", "operating_day": DAY, "hours": [{ "hour": "15", "wafp": "12.00" }] });
    let price = begin(trader.request(Method::POST, "/submissions").json(&bid));
    let path = "/resources/UNIT_009/capacity-factors/2026-01";
    let correction = begin(admin.request(Method::PUT, path).json(&json!({ "percent": "7" })));
    drop(paused);
    assert_eq!([importing, price, correction].map(|it| it.join().unwrap()), [Some(200); 3]);

    let mut newest = listed(&admin, "/events?limit=4", "action");
    newest.reverse();
    assert_eq!(newest, ["prices.submitted", "capacity_factor.put", "table.imported", "capacity_factor.put"]);
    let stored = export(&admin, "capacity-factors");
    assert_eq!((rows_in(&stored), stored.contains("UNIT_009,2026-01,7\n")), (FACTORS, true));
    world.run(&["verify"]);
}

#[test]
fn a_killed_import_leaves_nothing_and_can_be_run_again() {
    let mut world = sandbox();
    add_fleet(&world, 10);
    world.admin().put("/resources/UNIT_000/capacity-factors/1900-01", json!({ "percent": "7" })).ok();
    let admin = world.admin();
    let server = mortal(&mut world);
    let importing = begin(admin.at(&server).request(Method::POST, "/imports/capacity-factors").body(factors_file(25)));
    let paused = Direct::pause_at(&world, || importing.is_finished(), "capacity_factors WHERE id > 1");
    drop((server, paused));
    assert_eq!(importing.join().unwrap(), None);

    assert_eq!(world.run(&["export", "capacity-factors"]), "resource,month,percent\nUNIT_000,1900-01,7\n");
    assert_eq!(Direct::to(&world).count("capacity_factors"), 1);
    world.start();
    assert_eq!(counts(import(&world.admin(), "capacity-factors", factors_file(25))), [FACTORS as u64 - 1, 1, 0, 0]);
    assert_eq!(counts(import(&world.admin(), "capacity-factors", factors_file(25))), [0, 0, FACTORS as u64, 0]);
}

#[test]
fn a_figure_that_is_put_after_another_process_was_killed_is_not_lost_with_its_rows() {
    let mut world = World::new();
    add_fleet(&world, 10);
    let file = world.folder.path().join("factors.csv");
    std::fs::write(&file, factors_file(25)).unwrap();
    let mut command = world.command().args(["import", "capacity-factors"]).arg(file).spawn().unwrap();

    let paused = Direct::pause_at(&world, || command.try_wait().unwrap().is_some(), "capacity_factors");
    command.kill().unwrap();
    command.wait().unwrap();

    drop(paused);

    world.admin().put("/resources/UNIT_000/capacity-factors/2026-01", json!({ "percent": "7" })).ok();
    world.stop();
    assert_eq!(world.run(&["export", "capacity-factors"]), "resource,month,percent\nUNIT_000,2026-01,7\n");
}

#[test]
fn a_long_import_reaches_the_caps_the_feed_and_the_trail() {
    let world = World::new();
    let (admin, trader) = (world.admin(), world.trader());
    let case = world.open_case();
    // 12.00 is not above 11.00 + 1.00 + 0.50.
    let days =
        (0..600).map(|back| format!("{},11.00\n", DAY.parse::<chrono::NaiveDate>().unwrap() - chrono::Days::new(back)));
    let last_seen = listed(&trader, "/cap-changes", "id").pop().unwrap();
    assert_eq!(counts(import(&admin, "fuel-prices", format!("day,fip\n{}", days.collect::<String>()))), [599, 1, 0, 0]);

    assert_eq!(trader.get(&case).ok()["hours"][0]["suspended"], true);
    assert_eq!(listed(&trader, &format!("/cap-changes?cursor={last_seen}"), "from"), ["2024-05-26", DAY]);
    world.run(&["verify"]);
}
