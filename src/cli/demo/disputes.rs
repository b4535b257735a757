//! The dispute of the storm's first RUC day. The second is left for the visitor to dispute.

use super::{
    Script,
    market::{UNITS, VALIDATOR},
    value,
};
use crate::{
    rules::disputes::Dispute,
    workflow::{
        claims::{assign, notes},
        disputes::{self, Start},
    },
};

pub fn write(script: &mut Script) {
    let ([unit, ..], operating_day) = (UNITS, script.day(12));
    // By then the Initial statement is out, whatever holidays fall between.
    script.on(2, 11, unit.trader(), move |tx| {
        let reason = "ERCOT committed the unit at the height of the storm, when only intraday gas was to be had.";
        let (contact, reason) = (Some(value("Tess Trader, fuel desk")?), Some(value(reason)?));
        disputes::start(tx, Start { resource: value(unit.name)?, operating_day, amount: None, contact, reason })
    });
    script.on(1, 9, VALIDATOR, |tx| {
        if !tx.app.is_in_house() {
            assign::assign::<Dispute>(tx, 1.into(), Some(tx.actor.user()?.id))?;
        }
        notes::add::<Dispute>(tx, 1, &value("The morning trade also backs the sister unit's case. Settle that first.")?)
    });
}
