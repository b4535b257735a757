//! The second check, when the price to beat changes after a submission.

use std::ops::RangeInclusive;

use itertools::Itertools;

use super::{change_prices, conclude, price_to_beat};
use crate::{
    app::Tx,
    error::Result,
    rules::{
        Day, OperatingHour, ResourceName,
        case::{Case, Change, PriceChange},
        eligibility::PriceToBeat,
        hours_ending,
    },
    store::{cases, outbox::Topic},
    workflow::mailroom,
};

/// Suspends the prices that now fail, and reinstates those that pass again.
///
/// An hour that has begun is left alone: its cap was already in use, and it shows as a finding.
pub fn recheck(tx: &mut Tx, resource: Option<&ResourceName>, days: RangeInclusive<Day>) -> Result<()> {
    let heads = cases::heads(tx.db, resource, tx.now.day().max(*days.start()), *days.end())?;
    for case in cases::fill(tx.db, heads)? {
        let Some(to_beat) = price_to_beat(tx, &case.resource, case.day)? else { continue };
        turn(tx, &case, to_beat, Change::Suspended)?;
        turn(tx, &case, to_beat, Change::Reinstated)?;
    }
    Ok(())
}

fn turn(tx: &mut Tx, case: &Case, to_beat: PriceToBeat, change: Change) -> Result<()> {
    let suspending = change == Change::Suspended;
    let changes = case
        .hours()
        .filter(|(hour, price)| {
            !hour.has_begun(tx.now) && price.suspended != suspending && to_beat.is_beaten_by(price.wafp) != suspending
        })
        .map(|(hour, price)| PriceChange { hour: hour.hour(), change, wafp: price.wafp, at: tx.now })
        .collect_vec();
    if changes.is_empty() {
        return Ok(());
    }
    change_prices(tx, case, &changes)?;
    let hours = changes.iter().map(|it| it.hour).collect_vec();
    let named = hours_ending(case.day, hours.iter().copied());
    let (action, verb, topic, effect) = if suspending {
        (
            "prices.suspended",
            "Suspended",
            Topic::Suspension,
            "is no longer above the threshold, and has stopped feeding the cap. You can replace it while its Adjustment Period is open",
        )
    } else {
        ("prices.reinstated", "Reinstated", Topic::Reinstatement, "is above the threshold again, and feeds the cap")
    };
    mailroom::tell_submitter(
        tx,
        case,
        topic,
        &format!("the FIP or fuel adder has changed. Your price for {named} {effect}."),
    )?;
    conclude(tx, case.id, action, format!("{verb} {named}: the price to beat is now {to_beat}"), hours).map(drop)
}

/// The actor's QSE's cases that have a suspended price for an hour still to come.
pub fn suspended_ahead(tx: &mut Tx) -> Result<Vec<Case>> {
    // No price for today or later is older than the opening of today's hours.
    let mut cases = cases::suspended_since(tx.db, tx.actor.qse()?, OperatingHour::opening(tx.now.day()))?;
    cases.retain(|case| case.hours().any(|(hour, price)| price.suspended && !hour.has_begun(tx.now)));
    Ok(cases)
}
