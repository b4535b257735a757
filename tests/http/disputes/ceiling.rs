//! The ceiling and the findings, on each ground and under both rulebooks.

use super::*;
use crate::support::ledgers::{codes, saved, trade, unzip};

const NONE: [&str; 0] = [];

#[test]
fn the_worked_example_is_granted_in_full_and_joins_the_final_statement() {
    let world = settled("");
    let (trader, path) = (world.trader(), dispute(&world, "gas", &[DAY], "12160"));
    assert_eq!(standing(&world, &path), "not_started null");
    assert_eq!(field(&world, &path, "ceiling"), "null");
    assert_eq!(codes(&world, &path), ["no_invoice", "no_proof_of_burn"]);
    assert!(resolve(&world, &path, "granted", None).refused(409, "ceiling_withheld").contains("no ledger"));

    assert_eq!(save(&world, &path, DAY, fuel("T1", "1900", "3.60")), "0.00");
    assert_eq!(codes(&world, &path), ["below_threshold", "over_ceiling", "no_invoice"]);
    resolve(&world, &path, "granted", None).refused(422, "invalid_input");
    assert_eq!(save(&world, &path, DAY, fuel("T1", "1500", "10.00")), "9600.00");
    assert!(resolve(&world, &path, "granted", Some("9600.01")).refused(422, "invalid_input").contains("9600.00"));
    assert_eq!(save(&world, &path, DAY, fuel("T1", "2500", "10.00")), "12160.00");
    // 20,000 ÷ 3,000 = 6.666…, and 1,900 × 3.0666… = 5,826.67. A price in cents would give 5,833.00.
    let two = json!({ "purchases": [trade("T1", "1000", "10"), trade("T2", "2000", "5")] });
    assert_eq!(save(&world, &path, DAY, with(fuel("T1", "3000", "0"), two)), "5826.67");
    // Hours 13 and 14 lead up to the start. Hour 11 is cut off from it, and hour 17 is not committed.
    let burn = [("11", "900"), ("13", "100"), ("14", "200"), ("15", "700"), ("17", "900")];
    let burn = json!({ "burn": burn.map(|(hour, mmbtu)| json!({ "hour": hour, "mmbtu": mmbtu })) });
    assert_eq!(save(&world, &path, DAY, with(fuel("T1", "2800", "10.00"), burn)), "6400.00");

    assert_eq!(save(&world, &path, DAY, fuel("T1", "1900", "10.00")), "12160.00");
    let version = field(&world, &path, "version");
    save(&world, &path, DAY, fuel("T1", "1900", "10.00"));
    assert_eq!(field(&world, &path, "version"), version, "a repeat is no change");
    let document = trader.upload(&path, "invoice", "invoice.txt", "invented").ok();
    assert_eq!((&document["late"], text(&document["sha256"]).len()), (&json!(false), 64));
    assert_eq!(codes(&world, &path), NONE);
    assert_eq!(listed(&world.validator(), "/claims?state=filed", "path"), [path.as_str()]);
    world.rival().get(&path).refused(404, "not_found");
    trader
        .post(&format!("{path}/resolution"), json!({ "resolution": "granted", "reason": "Mine." }))
        .refused(403, "forbidden");

    assert_eq!(make_whole(&world, DAY), "-7564.50");
    assert_eq!(resolve(&world, &path, "granted", None).ok()["granted"], "12160.00");
    assert_eq!((standing(&world, &path), make_whole(&world, DAY)), ("closed granted".into(), "-19724.50".into()));
    resolve(&world, &path, "granted", None).refused(409, "dispute_closed");
    trader.put(&format!("{path}/ledger/{DAY}"), fuel("T1", "1", "1")).refused(409, "dispute_closed");
    trader.post("/disputes", claim("gas", &[DAY], "1")).refused(409, "already_disputed");
    world.at("2026-03-11T09:00:00-05:00");
    assert_eq!(statements(&world), ["initial -7564.50", "final -19724.50"]);

    let mail: String = world.mail_to(&trader.email).into_iter().map(|(_, body)| body).collect();
    assert!(mail.contains("granted") && !mail.contains("12160") && !mail.contains("10.00"), "{mail}");
    let files = unzip(&saved(trader.get(&format!("{path}/dossier"))));
    let file = |name: &str| String::from_utf8_lossy(&files[&format!("dispute-1-{UNIT}-{DAY}/{name}")]).into_owned();
    assert!(file("summary.html").contains("1900 × (10.00 − 3.60)"));
    assert_eq!(file(&format!("ledgers-{DAY}.json")).matches("\"version\"").count(), 6);
    world.run(&["verify"]);
}

#[test]
fn the_revised_rule_pays_fuel_above_lsl_excess_burn_and_what_a_validator_allows() {
    let world = settled(CURRENT);
    let (trader, validator, path) = (world.trader(), world.validator(), dispute(&world, "gas", &[DAY], "20000"));
    // From 40 to 60 MW the heat rate rises from 10 to 11, so a quarter of an hour adds 52.5 and Q is 1,952.5.
    assert_eq!(save(&world, &path, DAY, fuel("T1", "1900", "10.00")), "12160.00");
    // 1,952.5 × 6.40 + 47.5 × 10, and then with the excess held to 0.2 × Q = 390.5.
    assert_eq!(save(&world, &path, DAY, fuel("T1", "2000", "10.00")), "12971.00");
    assert_eq!(save(&world, &path, DAY, fuel("T1", "2500", "10.00")), "16401.00");

    let allow = |terms| validator.put(&format!("{path}/allowances/{DAY}"), with(reason(), terms));
    allow(json!({ "extra_mmbtu": "100" })).refused(409, "attestation_missing");
    world.officer().attest(&path).ok();
    assert_eq!(allow(json!({ "extra_mmbtu": "1000" })).ok()["ceiling"], "17971.00", "no more than was burned");
    assert_eq!(allow(json!({ "extra_mmbtu": "100", "penalties": "250" })).ok()["ceiling"], "17651.00");
    assert_eq!(save(&world, &path, DAY, fuel("T1", "2600", "10.00")), "16651.00", "the attestation is void");
    assert_eq!(allow(json!({})).ok()["ceiling"], "16401.00");

    let proof = |proof| {
        trader.put(&format!("{path}/proof"), proof).ok();
        codes(&world, &path).into_iter().filter(|it| it != "over_ceiling").collect::<Vec<_>>()
    };
    trader.upload(&path, "contract", "agreement.txt", "invented").ok();
    assert_eq!(proof(json!({ "kind": "ppa", "ppa_signed_on": "2008-07-15" })), NONE);
    assert_eq!(proof(json!({ "kind": "ppa", "ppa_signed_on": "2008-07-16" })), ["ppa_not_accepted"]);
    let affiliated = json!({ "kind": "ppa", "ppa_signed_on": "2001-01-01", "ppa_between_affiliates": true });
    assert_eq!(proof(affiliated), ["ppa_not_accepted"]);
    trader.put(&format!("{path}/proof"), json!({ "kind": "ppa" })).refused(422, "invalid_input");
    assert_eq!(proof(json!({ "kind": "other" })), ["ppa_not_accepted"]);
    validator.post(&format!("{path}/proof/approval"), reason()).ok();
    assert_eq!(proof(json!({ "kind": "other" })), NONE);

    commit(&world, DAY, 6..=16);
    assert_eq!(proof(json!({ "holds_transport": true })), NONE, "eleven hours need no nomination");
    commit(&world, DAY, 5..=16);
    assert_eq!(proof(json!({ "holds_transport": true })), ["not_nominated"]);
    assert_eq!(proof(json!({ "holds_transport": true, "nominated": true })), NONE);
    assert_eq!(proof(json!({ "holds_transport": true, "exception": "no-time" })), NONE);
    assert_eq!(field(&world, &path, "ceiling"), "null");
    assert!(field(&world, &path, "gaps").contains("Metered generation is missing in hours ending 5–14"));
}

fn oil(unit: &str, volume: &str, price: &str, bought: &str) -> Value {
    let mut ledger = with(fuel("OIL", volume, price), json!({ "unit": unit }));
    ledger["purchases"][0]["purchased_at"] = bought.into();
    ledger
}

#[test]
fn oil_is_counted_in_gallons_or_barrels_and_must_be_replaced_in_seven_business_days() {
    const LAST: &str = "2026-01-27T23:59:59-06:00";
    // 10,000 gallons are 1,385 MMBtu, and 2.77 a gallon is 20.00 an MMBtu. Half the mix is oil.
    // As first written: 950 × (20 − 15). As revised: 976.25 × (20 − 18) + 195.25 × 20.
    for (rulebook, on_oil) in [("", "4750.00"), (CURRENT, "5857.50")] {
        let world = settled(rulebook);
        world.at("2026-01-29T09:00:00-06:00");
        let (trader, path) = (world.trader(), dispute(&world, "oil-for-gas", &[DAY], "100"));
        assert_eq!(save(&world, &path, DAY, oil("gallons", "10000", "2.77", LAST)), "22714.00");
        assert_eq!(save(&world, &path, DAY, oil("barrels", "200", "116.34", LAST)), "19079.76");
        assert_eq!(field(&world, &format!("{path}/ledger/{DAY}"), "unit"), "barrels");
        assert_eq!(codes(&world, &path), ["no_invoice", "no_proof_of_burn"]);
        trader.upload(&path, "invoice", "invoice.txt", "invented").ok();
        trader.upload(&path, "other", "flow-meter.txt", "invented").ok();
        assert_eq!(codes(&world, &path), NONE);
        assert_eq!(save(&world, &path, DAY, oil("barrels", "200", "116.34", "2026-01-28T00:00:00-06:00")), "0.00");
        assert_eq!(codes(&world, &path), ["over_ceiling", "oil_bought_too_late"]);

        trader.post("/disputes", claim("oil", &[DAY], "100")).refused(409, "already_disputed");
        trader.post(&format!("{path}/withdrawal"), json!({})).ok();
        world.enter_costs("2025-01-01", unit_costs("50", "50"));
        let path = dispute(&world, "oil", &[DAY], "100");
        assert_eq!(save(&world, &path, DAY, oil("gallons", "10000", "2.77", LAST)), on_oil);

        let gas = dispute(&world, "gas", &[DAY], "100");
        trader.put(&format!("{gas}/ledger/{DAY}"), oil("gallons", "1", "1", LAST)).refused(422, "invalid_input");
        assert_eq!(save(&world, &gas, DAY, fuel("T1", "900", "10.00")), "5760.00");
        if rulebook.is_empty() {
            let penalties = with(reason(), json!({ "penalties": "1" }));
            world.validator().put(&format!("{gas}/allowances/{DAY}"), penalties).refused(409, "no_allowance");
        }
    }
}
