//! The officer's attestation, and what voids it.

use serde_json::{Value, json};

use crate::support::{
    DAY, World,
    steps::{Steps, accepted},
};

#[test]
fn an_attestation_records_who_and_when_and_lists_only_the_evidence_then_on_file() {
    let world = World::new();
    let case = world.open_case();
    let first = world.trader().upload(&case, "calculation", "a.csv", "invented").ok();
    assert_eq!(world.case(&case)["state"], "awaiting_documents");
    world.at("2026-01-29T17:00:00-06:00");
    world.officer().attest(&case).ok();
    world.trader().upload(&case, "invoice", "b.pdf", "later").ok();

    let shown = world.case(&case);
    let attestation = &shown["attestation"];
    assert_eq!(shown["state"], "filed");
    assert_eq!(attestation["name"], "Invented Officer");
    assert_eq!(attestation["attested_at"], "2026-01-29T17:00:00-06:00");
    assert_eq!(attestation["documents"], json!([first["id"]]));
    assert_eq!(attestation["late"], false);
    assert!(attestation["declaration"].as_str().unwrap().contains("accurate"));
    world.officer().attest(&case).refused(409, "already_attested");
}

#[test]
fn only_an_officer_with_a_name_and_a_title_attests() {
    let world = World::new();
    let case = world.open_case();
    world.trader().attest(&case).refused(403, "forbidden");
    let blank = json!({ "name": " ", "title": "Vice President" });
    world.officer().post(&format!("{case}/attestation"), blank).refused(422, "invalid_input");
    assert_eq!(world.case(&case)["attestation"], Value::Null);
}

#[test]
fn a_replaced_added_or_withdrawn_price_voids_the_attestation() {
    let world = World::new();
    let (case, trader) = (world.open_case(), world.trader());
    trader.upload(&case, "calculation", "a.csv", "invented").ok();
    let changes: [&dyn Fn(); 3] = [
        &|| drop(accepted(&trader, "ALPHA_GT1", DAY, &[("15", "13.00")])),
        &|| drop(accepted(&trader, "ALPHA_GT1", DAY, &[("16", "13.00")])),
        &|| drop(trader.delete(&format!("{case}/hours/16")).ok()),
    ];
    for change in changes {
        assert_eq!(world.officer().attest(&case).ok()["state"], "filed");
        change();
        assert_eq!(world.case(&case)["attestation"], Value::Null);
        assert_eq!(world.case(&case)["state"], "awaiting_documents");
    }
    assert_eq!(world.actions(&case).iter().filter(|it| *it == "attestation.voided").count(), 3);
}

#[test]
fn the_same_price_again_or_a_refused_one_leaves_the_attestation_standing() {
    let world = World::new();
    let case = world.open_case();
    let made = world.officer().attest(&case).ok();
    assert_eq!(world.try_price("15", "12.0"), "accepted");
    assert_eq!(world.try_price("15", "4.00"), "below_threshold");
    assert_eq!(world.case(&case)["attestation"], made["attestation"]);
}

#[test]
fn an_attestation_is_marked_late_after_day_15_and_refused_after_day_60() {
    let world = World::new();
    let (case, other) = (world.open_case(), accepted(&world.rival(), "BRAVO_GT1", DAY, &[("15", "12.00")]));
    world.at("2026-01-29T17:00:01-06:00");
    assert_eq!(world.officer().attest(&case).ok()["attestation"]["late"], true);
    world.at("2026-03-15T17:00:01-05:00");
    world.rival().attest(&other).refused(409, "documents_closed");
}
