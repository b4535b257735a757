//! Work that binds itself to its steps: imports of actions, long submissions, corrections and bulk actions.

use itertools::Itertools;
use reqwest::{Method, blocking::RequestBuilder};
use serde_json::json;

use super::{add_fleet, begin, fleet_file, mortal, pause::Direct, rows_in, sandbox, unit};
use crate::{
    ews::soap,
    imports::{export, import},
    support::{
        Client, DAY, Reply, World,
        steps::{column, listed},
    },
};

const UNITS: usize = 200;

/// Prices all 24 hours of each unit at 12.00.
fn bid_set(trader: &Client) -> RequestBuilder {
    let day = soap::block_at(&format!("{DAY}T00:00:00-06:00"), "2026-01-16T00:00:00-06:00", "12");
    let bids = (0..UNITS).map(|number| soap::bid(&unit(number), std::slice::from_ref(&day))).collect_vec();
    let url = format!("{}{}", trader.base, soap::PATH);
    World::http().build().unwrap().post(url).bearer_auth(&trader.token).body(soap::create(&bids))
}

/// Sends the `request` to a server, and kills that once `from` has a row. It has then not got through all `UNITS`.
fn kill_at(world: &mut World, user: &Client, request: impl FnOnce(&Client) -> RequestBuilder, from: &str) {
    let server = mortal(world);
    let work = begin(request(&user.at(&server)));
    let mut paused = Direct::pause_at(world, || work.is_finished(), from);
    assert!(paused.count(from) < UNITS as i64);
    drop((server, paused));
    assert_eq!(work.join().unwrap(), None);
}

fn import_fleet(admin: &Client) -> RequestBuilder {
    admin.request(Method::POST, "/imports/resources").body(fleet_file(UNITS))
}

#[test]
fn an_import_that_was_killed_after_it_bound_itself_is_finished_by_the_next_command() {
    let mut world = sandbox();
    let admin = world.admin();
    kill_at(&mut world, &admin, import_fleet, "resources WHERE name LIKE 'UNIT%'");
    assert_eq!(rows_in(&world.run(&["export", "resources"])), UNITS + 2);

    let mut db = Direct::to(&world);
    assert_eq!(
        db.count(&format!("events WHERE action = 'resource.put' AND actor = '{}'", admin.email)),
        UNITS as i64 + 2
    );
    assert_eq!([db.count("events WHERE action = 'table.imported'"), db.count("undertakings")], [1, 0]);
    world.run(&["verify"]);
}

#[test]
fn a_bad_last_row_keeps_every_row_before_it_out() {
    let world = World::new();
    let file = fleet_file(UNITS) + "UNIT_BAD,ALPHA,1989-06-01,200,100\n";
    assert!(import(&world.admin(), "resources", file).refused(422, "invalid_input").contains("row 202"));
    assert_eq!(rows_in(&export(&world.admin(), "resources")), 2);
}

#[test]
fn a_long_submission_that_was_killed_is_finished_under_its_one_receipt() {
    let mut world = sandbox();
    add_fleet(&world, UNITS);
    let trader = world.trader();
    kill_at(&mut world, &trader, bid_set, "cases");
    world.start();

    let trader = world.trader();
    assert_eq!(rows_in(&export(&trader, "wafps")), UNITS * 24);
    assert_eq!(listed(&trader, "/submissions", "id"), ["1"]);
    let cases = column(&trader.get("/submissions/1").ok()["bids"], "case");
    assert_eq!(cases, (1..=UNITS).map(|case| case.to_string()).collect_vec());
    let mail = world.mail_to(&trader.email).into_iter().map(|(_, body)| body).join("");
    assert_eq!([mail.matches("Receipt 1,").count(), mail.matches("24 prices accepted").count()], [1, UNITS]);
    world.run(&["verify"]);
}

#[test]
fn a_long_submission_does_not_undo_a_correction_that_went_between_its_slices() {
    let world = World::new();
    add_fleet(&world, UNITS);
    let (trader, last) = (world.trader(), unit(UNITS - 1));
    let long = begin(bid_set(&trader));
    let paused = Direct::pause_at(&world, || long.is_finished(), "submissions");
    let bid = json!({ "resource": last, "operating_day": DAY, "hours": [{ "hour": "15", "wafp": "13.00" }] });
    let correction = begin(trader.request(Method::POST, "/submissions").json(&bid));
    drop(paused);
    assert_eq!([long, correction].map(|it| it.join().unwrap()), [Some(200); 2]);

    let prices = export(&trader, "wafps");
    assert!(prices.contains(&format!("{last},{DAY},15,13.00")) && prices.contains(&format!("{last},{DAY},16,12.00")));
    assert_eq!(trader.get("/submissions/1").ok()["bids"][UNITS - 1]["hours"][14]["code"], "superseded");
    world.run(&["verify"]);
}

/// Opens a case for each unit, with 12.00 for hour ending 15.
fn with_cases() -> World {
    let world = sandbox();
    add_fleet(&world, UNITS);
    let rows = (0..UNITS).map(|number| format!("{},{DAY},15,12.00\n", unit(number))).join("");
    import(&world.trader(), "wafps", format!("resource,operating_day,hour,wafp\n{rows}")).ok();
    world
}

#[test]
fn a_correction_that_was_killed_still_reaches_every_case_once() {
    let mut world = with_cases();
    let admin = world.admin();
    let correct =
        |admin: &Client| admin.request(Method::PUT, &format!("/fuel-prices/{DAY}")).json(&json!({ "fip": "11" }));
    let suspensions = "events WHERE action = 'prices.suspended'";
    kill_at(&mut world, &admin, correct, suspensions);
    world.start();
    world.server().catch_up().unwrap();

    assert_eq!(rows_in(&export(&world.trader(), "wafps")), 0);
    assert_eq!(Direct::to(&world).count(&format!("{suspensions} AND actor = '{}'", admin.email)), UNITS as i64);
    world.run(&["verify"]);
}

#[test]
fn a_backup_from_the_middle_of_a_correction_finishes_it_after_a_restore() {
    let mut world = with_cases();
    let admin = world.admin();
    let correct =
        |admin: &Client| admin.request(Method::PUT, &format!("/fuel-prices/{DAY}")).json(&json!({ "fip": "11" }));
    kill_at(&mut world, &admin, correct, "events WHERE action = 'prices.suspended'");
    let backup = world.folder.path().join("middle.zip").display().to_string();
    world.run(&["backup", &backup]);

    let mut restored = World::empty("sandbox = true");
    restored.stop();
    restored.run(&["restore", &backup]);
    assert!(rows_in(&restored.run(&["export", "wafps"])) > 0);
    restored.start();
    restored.server().catch_up().unwrap();
    assert_eq!(rows_in(&restored.run(&["export", "wafps"])), 0);
}

#[test]
fn a_bulk_action_that_was_killed_goes_on_from_there_under_its_key() {
    let mut world = with_cases();
    let ask = |validator: &Client| {
        let body = json!({ "cases": (1..=UNITS).collect_vec(), "question": "Which pipeline?" });
        validator.request(Method::POST, "/bulk/requests").header("Idempotency-Key", "ask-all").json(&body)
    };
    let validator = world.validator();
    kill_at(&mut world, &validator, ask, "claim_requests");
    world.start();

    assert_eq!(Reply::to(ask(&world.validator())).each("done"), ["true"; UNITS]);
    assert_eq!(Direct::to(&world).count("claim_requests"), UNITS as i64);
}
