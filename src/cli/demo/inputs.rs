//! The demo's cost filings, a reversion and a change of threshold.

use serde_json::json;

use super::{
    Script,
    market::{ADMIN, BEGAN, ENTITY, OFFICER, RIVAL, VALIDATOR},
    value,
};
use crate::{
    platform::error::Result,
    rules::{
        claims::DocumentKind,
        costs::filed::CostFiling,
        market::designation::{Designation, ResourceKind},
    },
    values::Prose,
    workflow::{
        action::Tx,
        claims::{attest::Signatory, documents::Upload, requests, upload},
        costs::{
            duties, filers,
            filings::{self, Approval},
        },
        market::{designations, representation},
        rulebook::thresholds,
    },
};

pub fn write(script: &mut Script) {
    script.on(BEGAN, 9, ADMIN, |tx| {
        designations::put(
            tx,
            &value("SOTOL_CC1")?,
            &Designation::Kind { kind: ResourceKind::CombinedCycle, train: Some(value("SOTOL")?), from: None },
        )?;
        designations::put(
            tx,
            &value("YUCCA_GT1")?,
            &Designation::Kind { kind: ResourceKind::QuickStart, train: None, from: None },
        )
    });
    // Unanswered, so it has reverted by now.
    script.on(BEGAN - 1, 9, ADMIN, |tx| duties::send_update_notice(tx, &value("EGRET_GT1")?));
    script.on(24, 9, ADMIN, |tx| duties::send_update_notice(tx, &value("MESQUITE_GT2")?));

    let actual = json!({ "actual": { "variable": "4.60", "minimum_energy": "5.10", "startup": { "hot": 2100, "intermediate": 2900, "cold": 3800 } } });
    script.on(45, 11, RIVAL, |tx| file(tx, "CYPRESS_ST1", [(90, "9.6"), (200, "10.5"), (300, "12.1")], actual));
    script.on(40, 15, VALIDATOR, |tx| {
        let reason = value("The test report and the maintenance records bear out the filing.")?;
        filings::approve(
            tx,
            1.into(),
            Approval { reason, effective_on: None, reference_resource: None, generic_startup_cap: None },
        )
    });
    script.on(9, 11, OFFICER, |tx| swear(tx, "Vice President, Fuel Supply"));
    script.on(7, 11, ENTITY, |tx| swear(tx, "Plant Manager"));
    script.on(3, 11, ENTITY, |tx| {
        file(
            tx,
            "YUCCA_GT1",
            [(18, "8.9"), (40, "9.4"), (60, "10.3")],
            json!({ "standard": { "category": "aeroderivative" } }),
        )
    });

    script.on(2, 10, VALIDATOR, |tx| {
        requests::ask::<CostFiling>(
            tx,
            2.into(),
            &value::<Prose>("Was the heat rate test run with the inlet chiller on?")?.into(),
        )
    });
    script
        .on(8, 10, ADMIN, |tx| representation::put(tx, &value("REDBUD_ST1")?, tx.now.day().plus(30), &value("PECAN")?));

    script.on(6, 10, ADMIN, |tx| thresholds::recommend(tx, value("1.25")?, tx.now.day().minus(14)));
    script.on(5, 10, ADMIN, |tx| thresholds::approve(tx, 1, tx.now.day().minus(1), Some(tx.now.day().plus(20))));
    script.on(4, 10, ADMIN, |tx| thresholds::announce(tx, 1));
}

fn swear(tx: &mut Tx, title: &str) -> Result<()> {
    let signatory = Signatory { name: tx.actor.user()?.name.clone(), title: value(title)? };
    filers::swear(tx, &value("YUCCA_GT1")?, Some(&value(ENTITY)?), signatory).map(drop)
}

pub fn file(tx: &mut Tx, resource: &str, curve: [(u16, &str); 3], om: serde_json::Value) -> Result<()> {
    let parts = |first: u16| json!({ "to_breaker_close": first, "to_lsl": 70, "shutdown": 20 });
    let filing = json!({
        "effective_on": tx.now.day().plus(10), "heat_rate_curve": curve.map(|(mw, rate)| json!({ "mw": mw, "heat_rate": rate })),
        "gas_percent": 100, "oil_percent": 0, "solid_percent": 0, "om": om,
        "startup_fuel": { "hot": parts(90), "intermediate": parts(170), "cold": parts(330) }, "minimum_energy_heat_rate": "13.1",
    });
    let id = filings::file(tx, &value(resource)?, serde_json::from_value(filing)?)?.number;
    let report = tx
        .app
        .vault
        .stage(format!("INVENTED heat rate test report for {resource}, for the Fuelcase demo\n").as_bytes())?;
    upload::upload::<CostFiling>(
        tx,
        id.into(),
        None,
        vec![Upload {
            kind: DocumentKind::Other,
            name: value("heat-rate-test.txt")?,
            contents: tx.app.vault.keep(report)?,
        }],
    )
    .map(drop)
}
