//! Mitigated hours and supply contracts, under a rulebook that has them on whatever today's date is.

use rust_decimal::dec;
use serde_json::json;

use super::{
    Script, in_house,
    market::{ADMIN, TRADER, UNITS, Unit, VALIDATOR, fip},
    value,
};
use crate::{
    platform::error::{At, Result},
    rules::{
        claims::DocumentKind,
        costs::verifiable::OfferMix,
        exceptional::{
            contract::{ContractId, Terms},
            mitigation::MitigatedHours,
        },
    },
    values::Day,
    workflow::{
        action::Tx,
        caps::offers,
        claims::documents::Upload,
        exceptional::{
            contracts::{self, Naming},
            ledger, mitigation,
            submit::{Bid, BidHour},
        },
        rulebook::editions,
    },
};

const RULEBOOK: &str = r#"name = "demo"
extends = "nprr847"

[[contract_prices]]
source = "The demo's own: Protocol 4.4.9.4.1(1)(f)(vii) of 2026, on every date"
value = true

[[mitigated_hours_only]]
source = "The demo's own: Protocol 4.4.9.4.1(1)(n) of 2026, on every date"
value = true

[[contract_notice_days]]
source = "The demo's own: Protocol 4.4.9.4.1(1)(o) of 2026, on every date"
value = 10
"#;

const SUPPLIER: &str = "Llano Firm Gas (invented)";
const REFERENCE: &str = "WINTER-FIRM";
const AGO: u16 = 8;

pub fn write(script: &mut Script) {
    let ([first, second, ..], day) = (UNITS, script.day(AGO));
    let term = (script.day(30), script.day(0).plus(90));
    script.on(45, 9, ADMIN, |tx| {
        // Whoever chose another rulebook wants to see that one.
        (tx.app.settings.rulebook() == "nprr847").then(|| editions::put(tx, RULEBOOK)).transpose()
    });
    script.on(40, 10, TRADER, move |tx| lodge(tx, REFERENCE, [first, second], term));
    script.on(20, 11, VALIDATOR, |tx| {
        let reason = value("It is paid whether or not gas flows, so it is a fixed cost.")?;
        contracts::name_ineligible(tx, ContractId(1), Naming { cost: value("Reservation charge")?, reason })
    });
    script.on(1, 10, TRADER, move |tx| lodge(tx, "PEAKING-CALL", [first, second], term));

    for (unit, hours) in [(first, "17-19"), (second, "none")] {
        script.on(AGO + 1, 20, TRADER, move |tx| {
            let hour = |hour| Ok(BidHour { hour: value(hour)?, wafp: value(fip(AGO) + dec!(3))? });
            let hours = (15..=20).map(hour).collect::<Result<_>>()?;
            in_house::submit(tx, Bid { resource: value(unit.name)?, operating_day: day, hours })
        });
        script.on(AGO - 1, 9, ADMIN, move |tx| {
            mitigation::put(tx, &value(unit.name)?, day, Some(&MitigatedHours::typed(day, hours).at("hours")?))
        });
    }
    script.on(AGO + 1, 21, TRADER, move |tx| {
        let hours = MitigatedHours::typed(day, "15-20").at("hours")?.hours;
        offers::put(tx, &value(first.name)?, day, &hours, OfferMix::of(Some(value(100)?), None))
    });
    script.on(AGO - 2, 10, TRADER, move |tx| {
        let (hours, burn) = (["17", "18", "19"], first.heat_rate * dec!(50));
        let hourly = hours.map(|hour| json!({ "hour": hour, "mmbtu": burn }));
        let purchase = json!({
            "trade_id": REFERENCE, "supplier": SUPPLIER, "kind": "contract", "purchased_at": day.minus(1).at(19),
            "mmbtu": burn * dec!(3), "price": fip(AGO) + dec!(3), "allocations": hourly,
        });
        let book = serde_json::from_value(json!({ "purchases": [purchase], "burn": hourly }))?;
        let is_taken = tx.rulebook()?.contract_prices.on(day).value;
        is_taken.then(|| ledger::put(tx, &value(first.name)?, day, &book)).transpose()
    });
}

fn lodge(tx: &mut Tx, reference: &str, units: [Unit; 2], (first_day, last_day): (Day, Day)) -> Result<()> {
    let resources = units.iter().map(|unit| value(unit.name)).collect::<Result<_>>()?;
    let terms = Terms { supplier: value(SUPPLIER)?, reference: value(reference)?, resources, first_day, last_day };
    let staged = tx.app.vault.stage(format!("INVENTED CONTRACT {reference}, for the Fuelcase demo\n").as_bytes())?;
    let (name, contents) = (value(format!("{}.txt", reference.to_lowercase()))?, tx.app.vault.keep(staged)?);
    contracts::lodge(tx, terms, vec![Upload { kind: DocumentKind::Contract, name, contents }]).map(drop)
}
