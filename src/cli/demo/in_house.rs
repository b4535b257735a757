//! What differs when Caprock runs Fuelcase for itself.

use serde_json::json;

use super::{
    Script, inputs,
    market::{ADMIN, COLLEAGUE, TRADER, VALIDATOR},
    value,
};
use crate::{
    platform::error::Result,
    storage::claims::dockets::Stored,
    workflow::{
        action::Tx,
        claims::{
            Target,
            dispatch::{self, Sending},
        },
        costs::duties,
        exceptional::submit::{self, Bid, Channel, DatedBid},
    },
};

/// Who plays a part that is ERCOT's elsewhere.
pub fn stand_in(who: &'static str) -> &'static str {
    match who {
        VALIDATOR | COLLEAGUE => TRADER,
        ADMIN => "admin@caprock.example",
        own => own,
    }
}

pub fn write(script: &mut Script) {
    script.on(24, 9, TRADER, |tx| duties::send_update_notice(tx, &value("MESQUITE_GT2")?));
    let om = json!({ "actual": { "variable": "4.60", "minimum_energy": "5.10", "startup": { "hot": 2100, "intermediate": 2900, "cold": 3800 } } });
    script.on(1, 11, TRADER, |tx| inputs::file(tx, "MESQUITE_GT2", [(30, "9.6"), (60, "10.5"), (100, "12.1")], om));
}

/// Records the claim's package as sent just now.
pub fn send<C: Stored>(tx: &mut Tx, target: Target) -> Result<()> {
    let sending = Sending { note: Some(value("By mail to ERCOT Settlements")?), ..Sending::default() };
    dispatch::record::<C>(tx, target, &sending).map(drop)
}

/// Submits prices. In house they go to ERCOT at once, and are recorded as sent.
pub fn submit(tx: &mut Tx, bid: Bid) -> Result<()> {
    let sent_at = tx.app.is_in_house().then_some(tx.now);
    submit::submit_dated(tx, Channel::Form, &[DatedBid { bid, sent_at }]).map(drop)
}
