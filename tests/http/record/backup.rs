//! `fuelcase backup`, and the restores that succeed.

use std::{fs, thread};

use diesel::{Connection, RunQueryDsl, SqliteConnection, dsl::sql, sql_types::Text};
use serde_json::json;

use super::{
    archive::{Archive, back_up, sha256},
    sample,
    verify::{head, tamper},
};
use crate::support::{DAY, World};

/// Runs a command on a SQLite installation of its own, beside the world's.
#[track_caller]
fn run_on_sqlite(world: &World, arguments: &[&str]) {
    let mut command = world.command();
    command.env("FUELCASE_DATA_DIR", "other").env("FUELCASE_DATABASE_URL", "sqlite://other/db");
    let output = command.args(arguments).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
}

/// Where the tests run on PostgreSQL, that is from PostgreSQL to SQLite and back.
#[test]
fn moving_to_another_database_and_back_changes_no_row() {
    let mut source = sample::build();
    source.stop();
    let first = back_up(&source, "first.zip");
    run_on_sqlite(&source, &["restore", &first]);
    run_on_sqlite(&source, &["verify", "--head", &head(&source)]);
    run_on_sqlite(&source, &["backup", "second.zip"]);

    let mut target = World::empty("");
    target.stop();
    let second = source.folder.path().join("second.zip");
    target.run(&["restore", second.to_str().unwrap()]);
    // Each restore adds one item to the cap feed, and changes nothing else.
    let archives = [Archive::read(first), Archive::read(second), Archive::read(back_up(&target, "third.zip"))];
    let [first, second, third] =
        archives.map(|mut it| (it.entries.remove("tables/cap_changes.jsonl").unwrap(), it.entries));
    for (before, after) in [(&first, &second), (&second, &third)] {
        assert!(before.1 == after.1);
        assert_eq!(after.0.strip_prefix(&*before.0).unwrap().iter().filter(|byte| **byte == b'\n').count(), 1);
    }
}

#[test]
fn a_backup_of_a_new_folder_has_every_table_but_the_drafts_and_restores() {
    let world = World::empty("");
    run_on_sqlite(&world, &["backup", "new.zip"]);
    let mut db = SqliteConnection::establish(world.folder.path().join("other/db").to_str().unwrap()).unwrap();
    let query = "SELECT name FROM sqlite_schema WHERE type = 'table'";
    let mut left_out: Vec<String> = sql::<Text>(query).load(&mut db).unwrap();
    let archive = Archive::read(world.folder.path().join("new.zip"));
    left_out.retain(|name| !archive.entries.contains_key(&format!("tables/{name}.jsonl")));
    assert_eq!(left_out, ["__diesel_schema_migrations", "import_drafts", "import_draft_parts"]);
    assert!(world.run(&["restore", "new.zip"]).starts_with("Restored 1 event and 0 documents"));
}

#[test]
fn a_backup_taken_amid_writes_is_of_one_moment() {
    let world = World::new();
    let (case, trader) = (world.open_case(), world.trader());
    let backups = thread::scope(|scope| {
        let backups = scope.spawn(|| ["a.zip", "b.zip", "c.zip"].map(|name| back_up(&world, name)));
        for price in (13..).take_while(|_| !backups.is_finished()) {
            trader.submit("ALPHA_GT1", DAY, &[("15", &price.to_string())]).ok();
            trader.upload(&case, "invoice", "invoice.txt", price.to_string()).ok();
        }
        backups.join().unwrap()
    });
    for backup in backups {
        let target = World::empty("");
        target.run(&["restore", &backup]);
        assert!(target.run(&["verify"]).contains("bears out 1 case"));
        // The original went on from where the backup stopped.
        world.run(&["verify", "--head", Archive::read(backup).manifest["head"].as_str().unwrap()]);
    }
}

#[test]
fn a_table_of_many_batches_arrives_whole() {
    let source = World::new();
    let mut archive = Archive::read(back_up(&source, "source.zip"));
    archive.rewrite("subscribers", |_| (0..20_000).map(|n| format!("[\"reader{n:05}@alpha.example\"]\n")).collect());
    let target = World::empty("");
    target.run(&["restore", &archive.write(source.folder.path().join("large.zip"))]);
    assert!(Archive::read(back_up(&target, "target.zip")).table("subscribers") == archive.table("subscribers"));
}

#[test]
fn tokens_a_held_clock_and_the_guard_on_events_outlast_a_restore() {
    let source = World::with("sandbox = true");
    let trader = source.trader();
    source.admin().put("/sandbox/clock", json!({ "now": "2026-01-15T13:30:00-06:00" })).ok();
    let target = World::empty("sandbox = true");
    target.run(&["restore", &back_up(&source, "sandbox.zip")]);
    let receipt =
        target.client(&trader.email, &trader.token).submit("ALPHA_GT1", DAY, &[("15", "9"), ("16", "9")]).ok();
    assert_eq!([&receipt["hours"][0]["status"], &receipt["hours"][1]["status"]], ["rejected", "accepted"]);
    assert!(tamper(&target, "DELETE FROM events").unwrap_err().to_string().contains("append-only"));
}

#[test]
fn a_backup_from_before_a_migration_is_migrated_as_it_is_restored() {
    let source = World::empty("");
    let mut archive = Archive::read(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/0.2.0.zip"));
    archive.manifest["migrations"] = json!(["0001"]);
    let first = include_str!("../../../migrations/common/0001_record/up.sql");
    let tables: Vec<_> = archive.manifest["tables"].as_object().unwrap().keys().cloned().collect();
    for later in tables.iter().filter(|name| !first.contains(&format!("CREATE TABLE {name} "))) {
        archive.remove_table(later);
    }
    let target = sample::restore(&archive.write(source.folder.path().join("old.zip")));
    sample::assert_whole(&target);
    assert_eq!(Archive::read(back_up(&target, "target.zip")).table("ews_nonces"), "");
}

#[test]
fn a_backup_overwrites_nothing_and_leaves_nothing_when_it_fails() {
    let world = World::new();
    let folder = world.folder.path().join("backups");
    assert!(world.run_failing(&["backup", "backups/a.zip"]).contains("cannot write backups/a.zip"));
    fs::create_dir(&folder).unwrap();
    fs::write(folder.join("a.zip"), "precious").unwrap();
    assert!(world.run_failing(&["backup", "backups/a.zip"]).contains("exists already"));
    tamper(&world, "DROP TABLE claim_notes").unwrap();
    assert!(world.run_failing(&["backup", "backups/b.zip"]).contains("notes"));
    let left: Vec<_> = fs::read_dir(folder).unwrap().map(|it| fs::read(it.unwrap().path()).unwrap()).collect();
    assert_eq!(left, [b"precious"]);
}

#[test]
fn a_damaged_document_fails_the_command_but_the_rest_is_saved() {
    let source = sample::build();
    fs::write(source.data_dir().join("documents").join(sha256(sample::INVOICE)), "altered").unwrap();
    assert!(source.run_failing(&["backup", "partial.zip"]).contains("partial.zip was written, but lacks 1 file"));
    let target = sample::restore(source.folder.path().join("partial.zip").to_str().unwrap());
    let faults = target.run_failing(&["verify"]);
    assert!(faults.contains("document 2 cannot be read") && faults.lines().count() == 2, "{faults}");
}

#[test]
fn a_restore_mends_a_document_that_was_left_in_the_folder() {
    let (source, target) = (World::new(), World::empty(""));
    source.filed_case();
    let left = target.data_dir().join("documents").join(sha256("invented"));
    fs::write(&left, "rotted").unwrap();
    target.run(&["restore", &back_up(&source, "source.zip")]);
    assert_eq!(fs::read(left).unwrap(), b"invented");
}
