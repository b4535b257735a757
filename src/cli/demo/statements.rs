//! A bill from ERCOT that is a little off its statement, and an invoice that was short paid.

use std::collections::BTreeMap;

use rust_decimal::{Decimal, dec};
use serde_json::json;

use super::{
    Script,
    market::{ADMIN, TRADER, UNITS},
    value,
};
use crate::{
    platform::error::Result,
    rules::settlement::{
        billed::{Amounts, Billed},
        short_pay::LateReceipt,
    },
    values::{Day, ResourceName},
    workflow::{
        action::Tx,
        settlement::short_pays,
        statements::{billed, read},
    },
};

pub fn write(script: &mut Script) {
    let (committed, shared, recovered) = (script.day(12), script.day(9), script.day(4));
    // However the holidays fall, the Initial statement is out by then.
    script.on(2, 10, TRADER, move |tx| enter_bill(tx, committed));
    if script.in_house {
        return;
    }
    script.on(9, 14, ADMIN, move |tx| {
        let creditors = json!([
            { "qse": "CAPROCK", "owed": "612400.00" },
            { "qse": "PECAN", "owed": "187600.00", "rmr_owed": "96000.00" },
        ]);
        let invoice = json!({ "day": shared, "received": "704000.00", "fees": "8000.00", "creditors": creditors });
        short_pays::enter(tx, &serde_json::from_value(invoice)?)
    });
    script.on(4, 11, ADMIN, move |tx| {
        short_pays::recover(tx, 1, LateReceipt { day: recovered, amount: value("120000.00")?, reference: None })
    });
}

fn enter_bill(tx: &mut Tx, day: Day) -> Result<()> {
    let (qse, resource): (_, ResourceName) = (tx.actor.qse()?, value(UNITS[0].name)?);
    let Some(statement) = read::of_day(tx, qse, day)?.issued.pop() else { return Ok(()) };
    for (charge_type, lines) in statement.body.by_charge_type() {
        let own = lines.iter().filter(|it| it.resource == resource);
        let errors = [dec!(412.50)].into_iter().chain(std::iter::repeat(Decimal::ZERO));
        let hours = own.zip(errors).map(|(it, error)| Ok((it.hour, value(it.amount + error)?)));
        let hours = hours.collect::<Result<BTreeMap<_, _>>>()?;
        if !hours.is_empty() {
            let (resource, amounts) = (resource.clone(), Amounts::Hours(hours));
            billed::put(tx, &Billed { day, run: statement.run, resource, charge_type, amounts })?;
        }
    }
    Ok(())
}
