//! A record from before representation was dated, in which Resources had already changed hands.
//!
//! Release 0.2.0 made the fixture, from invented data. ALPHA had four Resources from January 10, 2026.
//! On the 14th, MISTAKEN went to BRAVO unused, and MOVED went to BRAVO with case 1 and filing 1 on it.

use super::archive::Archive;
use crate::support::{Client, inputs::*};

const FIXTURE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/moves/0.2.0.zip");

struct Upgraded {
    world: World,
    admin: Client,
    alpha: Client,
    bravo: Client,
    validator: Client,
}

fn upgraded() -> Upgraded {
    let world = World::empty("sandbox = true");
    world.run(&["restore", FIXTURE]);
    world.run(&["verify"]);
    let [admin, alpha, bravo, validator] =
        ["admin@grid", "officer@alpha", "officer@bravo", "validator@grid"].map(|name| {
            let email = format!("{name}.example");
            world.client(&email, world.run(&["token", "create", &email]).trim())
        });
    Upgraded { world, admin, alpha, bravo, validator }
}

#[test]
fn old_moves_get_their_days_and_old_facts_their_owners() {
    let Upgraded { world: _world, admin, alpha, bravo, validator } = upgraded();
    assert_eq!(listed(&admin, "/resources/MOVED/representation", "from"), ["null", "2026-01-14"]);
    assert_eq!(listed(&admin, "/resources/MISTAKEN/representation", "qse"), ["BRAVO"]);
    assert_eq!(
        [&alpha, &bravo].map(|it| listed(it, "/resources/MOVED/verifiable-costs", "variable_om")),
        [["4.00"], ["7.77"]]
    );
    // (11 × 3.50 × gas share + O&M) × 1.10, with ALPHA's 4.00, or with BRAVO's 7.77 and its offer of 61.5% gas.
    let cap =
        |it: &Client| text(&it.get(&format!("/resources/MOVED/moc/{DAY}")).ok()["hours"][14]["baseline"][0]["cap"]);
    assert_eq!([&alpha, &bravo].map(cap), ["46.75", "34.59"]);
    assert_eq!([&alpha, &validator].map(|it| it.get("/cases/3/ledger").status), [200, 404]);
    assert_eq!(admin.get("/resources/KEPT/kind").ok()["kind"], "hydro");
}

#[test]
fn old_cases_and_filings_become_claims_and_go_on() {
    let Upgraded { world, admin, alpha, validator, .. } = upgraded();
    assert_eq!(
        listed(&validator, "/claims?kind=filing&order=newest", "state"),
        ["awaiting_documents", "approved", "returned", "filed"]
    );
    assert_eq!(
        listed(&alpha, "/filings/2/history", "action"),
        ["costs.filed", "costs.documented", "costs.filing_returned"]
    );
    assert_eq!(listed(&alpha, "/filings/3/history", "action").last().unwrap(), "costs.filing_approved");
    assert_eq!(alpha.get("/cases/1").ok()["requests"][0]["answers"][0], "The Heron Line.");
    assert_eq!(listed(&validator, "/cases/1/notes", "note"), ["Invented note."]);
    assert_eq!(listed(&validator, "/cases/2/findings", "code"), ["trade_conflict"]);
    // Its validator had been deactivated, and its first ledger came on day 20.
    assert_eq!(listed(&validator, "/cases?state=filed&assignee=none", "id"), ["2"]);
    assert_eq!(world.browser(&alpha).get("/cases/2").texts(".timeline .bad"), ["Missed"]);

    validator.post("/filings/1/approval", serde_json::json!({ "reason": "Borne out." })).ok();
    assert_eq!(accepted(&alpha, "KEPT", "2026-02-03", &[("20", "12.00")]), "/cases/4");
    admin.put("/sandbox/clock", serde_json::json!({ "now": "2026-03-16T09:00:00-05:00" })).ok();
    assert_eq!(listed(&validator, "/cases?state=lapsed", "id"), ["1"]);
    world.run(&["verify"]);
}

#[test]
fn startup_costs_that_were_only_stored_now_set_caps() {
    let Upgraded { world: _world, admin, alpha, .. } = upgraded();
    admin.put("/fuel-prices/2026-01-01", serde_json::json!({ "fip": "3.00" })).ok();
    // FIP × (1 + X) is 3.50. Filing 3 has 3 MMBtu and $3 for a cold start, and 13 MMBtu/MWh and $5 at LSL.
    let caps = &alpha.get("/resources/KEPT/cost-caps/2026-02-03").ok()["hours"][0];
    assert_eq!([&caps["startup"]["cold"], &caps["minimum_energy"]], ["13.50", "50.50"]);
}

#[test]
fn old_generation_is_kept_and_can_be_corrected() {
    let (world, mut old) = (World::empty("sandbox = true"), Archive::read(FIXTURE));
    old.rewrite("generation", |_| "[\"MOVED\",\"2025-11\",\"100.5\"]\n[\"MOVED\",\"2025-12\",\"-3\"]\n".into());
    world.run(&["restore", &old.write(world.folder.path().join("old.zip"))]);
    assert_eq!(world.run(&["export", "generation"]), "resource,month,mwh\nMOVED,2025-11,100.5\nMOVED,2025-12,-3\n");

    std::fs::write(world.folder.path().join("new.csv"), "resource,month,mwh\nMOVED,2025-11,100.5\nMOVED,2025-12,7\n")
        .unwrap();
    assert!(world.run(&["import", "generation", "new.csv"]).contains("0 new, 1 changed, 1 unchanged"));
    assert_eq!(world.run(&["export", "generation"]), "resource,month,mwh\nMOVED,2025-11,100.5\nMOVED,2025-12,7\n");
}
