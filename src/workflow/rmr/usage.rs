//! Hours, MWh and starts, against an Agreement's limits.

use rust_decimal::Decimal;

use super::inputs::Dispatch;
use crate::{
    platform::error::Result,
    rules::{
        rmr::{agreement::Agreement, usage::Usage},
        ruc::{
            commitment::{Commitments, CommittedBy},
            starts::{Eligibility, Timeline},
        },
        settlement::intervals::AN_HOUR,
    },
    storage,
    values::{Day, ResourceName},
    workflow::action::Tx,
};

/// Over the Agreement's whole term.
pub fn of(tx: &mut Tx, name: &ResourceName, (from, agreement): (Day, &Agreement)) -> Result<Usage> {
    Ok(count(name, &Dispatch::load(tx, name, from..=agreement.through)?, agreement))
}

fn count(name: &ResourceName, dispatch: &Dispatch, agreement: &Agreement) -> Usage {
    let timeline = Timeline::of(dispatch.commitments.iter().map(|(day, it)| (name, *day, it)));
    let starts = timeline.starts(CommittedBy::Rmr).iter().filter(|it| it.eligibility == Eligibility::Counted).count();
    let mut usage = Usage { starts, ..Usage::default() };
    for hour in dispatch.commitments.keys().flat_map(|day| dispatch.instructed(*day)) {
        let unread = hour.metered.iter().filter(|it| it.is_none()).count();
        usage.hours += 1;
        usage.mwh += hour.mwh();
        usage.unmetered_mwh += agreement.capacity_mw.get() * Decimal::from(unread) / Decimal::from(AN_HOUR);
    }
    usage
}

/// A sentence for each limit that the day's `commitments` would pass, in the place of those that stand.
pub fn limit_warnings(tx: &mut Tx, name: &ResourceName, day: Day, commitments: &Commitments) -> Result<Vec<String>> {
    if commitments.hours_by(CommittedBy::Rmr).next().is_none() {
        return Ok(Vec::new());
    }
    let agreements = storage::rmr::agreements(tx.db, name)?;
    let Some((from, agreement)) = agreements.on(day) else {
        return Ok(vec![format!("{name} is under no RMR Agreement on {day}, so these hours will not be paid.")]);
    };
    let mut dispatch = Dispatch::load(tx, name, from..=agreement.through)?;
    let before = count(name, &dispatch, agreement);
    dispatch.commitments.insert(day, commitments.clone());
    Ok(count(name, &dispatch, agreement).warnings(before, agreement.limits))
}
