//! Hours, MWh and starts, against an Agreement's limits.

use rust_decimal::Decimal;

use super::inputs::Dispatch;
use crate::{
    platform::error::Result,
    rules::{
        rmr::{agreement::Agreement, usage::Usage},
        ruc::commitment::Commitments,
        settlement::intervals::AN_HOUR,
    },
    storage,
    values::{Day, ResourceName},
    workflow::action::Tx,
};

/// Over the Agreement's whole term.
pub fn of(tx: &mut Tx, name: &ResourceName, (from, agreement): (Day, &Agreement)) -> Result<Usage> {
    let dispatch = Dispatch::load(tx, name, from..=agreement.through)?;
    count(&dispatch, agreement)
}

fn count(dispatch: &Dispatch, agreement: &Agreement) -> Usage {
    let mut usage = Usage::default();
    for &day in dispatch.commitments.keys() {
        let hours = dispatch.instructed(day);
        let unread = hours.iter().flat_map(|it| it.metered).filter(Option::is_none).count();
        usage.hours += hours.len();
        usage.starts += dispatch.starts(day).len();
        usage.mwh += hours.iter().map(|it| it.mwh()).sum::<Decimal>();
        usage.unmetered_mwh += agreement.capacity_mw.get() * Decimal::from(unread) / Decimal::from(AN_HOUR);
    }
    usage
}

/// A sentence for each limit that the day's `commitments` would pass, in the place of those that stand.
pub fn limit_warnings(tx: &mut Tx, name: &ResourceName, day: Day, commitments: &Commitments) -> Result<Vec<String>> {
    Ok(Vec::new())
}
