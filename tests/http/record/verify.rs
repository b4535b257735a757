//! `fuelcase verify`, against changes made behind the server's back.

use diesel::{Connection, PgConnection, QueryResult, SqliteConnection, connection::SimpleConnection};
use serde_json::{Value, json};

use super::{
    archive::{Archive, back_up, sha256},
    sample,
};
use crate::support::World;

pub fn tamper(world: &World, sql: &str) -> QueryResult<()> {
    match world.settings.parse::<toml::Table>().unwrap().get("database_url") {
        Some(url) => PgConnection::establish(url.as_str().unwrap()).unwrap().batch_execute(sql),
        None => SqliteConnection::establish(world.data_dir().join("fuelcase.sqlite3").to_str().unwrap())
            .unwrap()
            .batch_execute(&format!("PRAGMA busy_timeout = 30000; {sql}")),
    }
}

#[track_caller]
pub fn head(world: &World) -> String {
    world.run(&["verify"]).split_once("Head: ").unwrap().1.trim().to_owned()
}

#[test]
fn a_stored_fact_that_disagrees_with_the_trail_is_named() {
    let source = sample::build();
    let backup = back_up(&source, "sample.zip");
    for (sql, case, part) in [
        ("UPDATE price_changes SET wafp = '19.00' WHERE case_id = 2", 2, "prices"),
        ("UPDATE price_changes SET wafp = '11.00' WHERE hour = '16' AND wafp = '12.00'", 1, "prices"),
        ("UPDATE price_changes SET at = at - 1 WHERE case_id = 2", 2, "prices"),
        ("DELETE FROM price_changes WHERE change = 'withdrawn'", 1, "prices"),
        ("UPDATE decisions SET decision = replace(decision, '\"10.00\"', '\"11.00\"')", 1, "decision"),
        ("UPDATE decisions SET decision = replace(decision, 'Unclear', 'Clear')", 1, "decision"),
        ("UPDATE cases SET decision_id = 1 WHERE id = 1", 1, "decision"),
        ("UPDATE cases SET decision_id = NULL", 1, "decision"),
        ("UPDATE claims SET attestation_id = 1 WHERE id = 1", 1, "attestation"),
        ("UPDATE validated_caps SET curves = replace(curves, '136.80', '163.20')", 1, "validated caps"),
        ("UPDATE claims SET day = '2026-01-16' WHERE id = 2", 2, "Resource or Operating Day"),
        ("UPDATE cases SET day = '2026-01-16' WHERE id = 2", 2, "Resource or Operating Day"),
        ("UPDATE documents SET received_at = received_at - 1 WHERE id = 3", 2, "documents"),
        ("DELETE FROM claim_documents WHERE document_id = 2", 1, "documents"),
    ] {
        let world = sample::restore(&backup);
        tamper(&world, sql).unwrap();
        let expected = format!("error: the record is damaged:\n  case {case} disagrees with the trail on its {part}\n");
        assert_eq!(world.run_failing(&["verify"]), expected, "{sql}");
    }
}

#[test]
fn a_changed_index_price_is_found() {
    let world = sample::build();
    tamper(&world, "UPDATE index_prices SET price = '2.00' WHERE price IN ('5.00', '1.75')").unwrap();
    let faults = world.run_failing(&["verify"]);
    assert!(faults.contains("the FIP of 2026-01-15 disagrees"), "{faults}");
    assert!(faults.contains("the CFIP of 2026-01-12 disagrees"), "{faults}");
}

#[test]
fn a_case_that_cannot_be_read_does_not_hide_the_faults_of_others() {
    let world = sample::build();
    tamper(&world, "UPDATE decisions SET decision = '{'; DELETE FROM price_changes WHERE case_id = 2").unwrap();
    let faults = world.run_failing(&["verify"]);
    assert!(faults.contains("case 1 cannot be read") && faults.contains("case 2 disagrees"), "{faults}");
}

#[test]
fn a_kept_head_holds_as_the_trail_grows() {
    let world = World::new();
    let kept = head(&world);
    world.filed_case();
    assert!(!world.run(&["verify", "--head", &kept]).contains(&kept));
    for malformed in ["7", "7:abc", &sha256(""), &format!("-1:{}", sha256(""))] {
        assert!(world.run_failing(&["verify", &format!("--head={malformed}")]).contains("is not a head"));
    }
}

/// The forger makes the hashes as the manual says, so this also holds the manual to the code.
#[test]
fn only_a_kept_head_shows_a_trail_that_was_cut_off_or_forged_anew() {
    let source = World::new();
    source.monitor();
    let (kept, archive) = (head(&source), Archive::read(back_up(&source, "source.zip")));
    let forge = |change: fn(&mut Vec<Vec<Value>>)| {
        let mut archive = archive.clone();
        let mut events = archive.table("events").lines().map(|row| serde_json::from_str(row).unwrap()).collect();
        change(&mut events);
        let mut hash = String::new();
        for event in &mut events {
            hash = sha256(json!([&[json!(hash)], &event[..7]].concat()).to_string());
            event[7] = json!(hash);
        }
        archive.rewrite("events", |_| events.iter().map(|event| format!("{}\n", json!(event))).collect());
        archive.manifest["head"] = json!(format!("{}:{hash}", events.len()));
        let target = World::empty("");
        target.run(&["restore", &archive.write(target.folder.path().join("forged.zip"))]);
        assert_ne!(head(&target), kept);
        target.run_failing(&["verify", "--head", &kept])
    };
    assert!(forge(|events| drop(events.pop())).contains("short of the kept head"));
    assert!(forge(|events| events[1][2] = json!("someone else")).contains("the trail was rewritten"));
}

#[test]
fn a_total_or_listing_that_does_not_follow_from_the_cases_is_named() {
    let source = sample::build();
    let (backup, totals) = (back_up(&source, "sample.zip"), "the totals of 2026-01-15 are not those of the cases");
    for (sql, fault) in [
        ("UPDATE day_totals SET decided = 2", totals),
        ("UPDATE day_totals SET top_gap_cents = 1", totals),
        ("DELETE FROM day_totals", totals),
        ("UPDATE qse_totals SET approved = 1 WHERE qse = 'BRAVO'", totals),
        ("UPDATE claims SET due_at = due_at + 1 WHERE id = 2", "case 2 is listed under the wrong state or deadline"),
        ("UPDATE claims SET state = 'filed' WHERE id = 2", "case 2 is listed under the wrong state or deadline"),
        ("UPDATE cases SET top_wafp_cents = 1 WHERE id = 2", "case 2 is listed under the wrong highest price"),
    ] {
        let world = sample::restore(&backup);
        tamper(&world, sql).unwrap();
        let faults = world.run_failing(&["verify"]);
        assert!(faults.contains(fault), "{sql}: {faults}");
    }
}
