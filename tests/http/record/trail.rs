//! The audit trail, and `fuelcase verify`.

use std::fs;

use diesel::{Connection, PgConnection, QueryResult, SqliteConnection, connection::SimpleConnection};

use crate::support::{
    World,
    steps::{Steps, column, listed, ruling, text},
};

/// Runs SQL behind the server's back.
fn tamper(world: &World, sqlite: &str, postgres: &str) -> QueryResult<()> {
    match world.settings.parse::<toml::Table>().unwrap().get("database_url") {
        Some(url) => PgConnection::establish(url.as_str().unwrap()).unwrap().batch_execute(postgres),
        None => SqliteConnection::establish(world.data_dir().join("fuelcase.sqlite3").to_str().unwrap())
            .unwrap()
            .batch_execute(&format!("PRAGMA busy_timeout = 30000; {sqlite}")),
    }
}

#[test]
fn a_cases_history_says_who_did_what_and_when() {
    let world = World::new();
    let case = world.filed_case();
    world.decide(&case, ruling("approved")).ok();
    let history = &world.trader().get(&format!("{case}/history")).ok()["items"];
    assert_eq!(
        column(history, "action"),
        ["prices.submitted", "document.uploaded", "attestation.made", "case.assigned", "case.decided", "cap.validated"]
    );
    let actors = [world.trader(), world.trader(), world.officer(), world.validator()].map(|client| client.email);
    assert_eq!(column(history, "actor")[..4], actors);
    assert_eq!(column(history, "at")[..2], ["2026-01-14T19:00:00-06:00", "2026-01-16T09:00:00-06:00"]);
}

#[test]
fn verify_passes_an_intact_record_and_prints_the_head_of_its_chain() {
    let world = World::new();
    world.filed_case();
    let head = listed(&world.admin(), "/events?limit=1", "hash").remove(0);
    let report = world.run(&["verify"]);
    assert!(report.contains("1 document") && report.contains(&head), "{report}");
}

#[test]
fn the_database_refuses_to_change_an_event_and_verify_finds_one_changed_by_force() {
    let world = World::new();
    let (change, remove) = ("UPDATE events SET actor = 'someone' WHERE id = 2", "DELETE FROM events WHERE id = 4");
    for sql in [change, remove] {
        assert!(tamper(&world, sql, sql).unwrap_err().to_string().contains("append-only"));
    }
    let sqlite = "DROP TRIGGER events_are_never_changed; DROP TRIGGER events_are_never_removed";
    tamper(&world, sqlite, "DROP TRIGGER events_are_append_only ON events").unwrap();
    for (sql, fault) in [(change, "event 2 does not match"), (remove, "event 4 is missing")] {
        tamper(&world, sql, sql).unwrap();
        let error = world.run_failing(&["verify"]);
        assert!(error.contains(fault), "{error}");
    }
}

#[test]
fn verify_finds_a_changed_or_missing_document() {
    let world = World::new();
    let document = world.case(&world.filed_case())["documents"][0].take();
    let path = world.data_dir().join("documents").join(text(&document["sha256"]));
    fs::write(&path, "altered").unwrap();
    assert!(world.run_failing(&["verify"]).contains(&format!("document {} has been changed", document["id"])));
    fs::remove_file(&path).unwrap();
    assert!(world.run_failing(&["verify"]).contains(&format!("document {} cannot be read", document["id"])));
}
