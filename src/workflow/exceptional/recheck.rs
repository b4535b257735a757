//! The second check, when the price to beat changes after a submission.

use std::collections::BTreeSet;

use itertools::Itertools;

use super::change_prices;
use crate::{
    platform::error::Result,
    rules::{
        exceptional::{
            case::{Case, Change, PriceChange},
            eligibility::PriceToBeat,
        },
        mail::Topic,
    },
    storage::exceptional::cases,
    values::{OperatingHour, hours_ending},
    workflow::{
        action::Tx,
        claims::{assign, conclude},
        mail::mailroom,
    },
};

/// Suspends the prices that now fail, and reinstates those that pass again.
///
/// An hour that has begun is left alone: its cap was already in use, and it shows as a finding.
pub fn recheck(tx: &mut Tx, case: &Case, to_beat: PriceToBeat) -> Result<()> {
    turn(tx, case, to_beat, Change::Suspended)?;
    turn(tx, case, to_beat, Change::Reinstated)
}

/// Tells a validator of the approved hours that have fallen under the threshold. Only a person changes a decision.
pub fn recheck_approval(tx: &mut Tx, case: &Case, to_beat: PriceToBeat) -> Result<()> {
    let mut failing = case.approved();
    if failing.is_empty() {
        return Ok(());
    }

    failing.retain(|_, wafp| !to_beat.is_beaten_by(*wafp));
    let hours: BTreeSet<_> = failing.into_keys().collect();
    if hours != case.undercut_hours {
        cases::note_undercut(tx.db, case.id, &hours)?;
    }
    if hours.is_subset(&case.undercut_hours) {
        return Ok(());
    }
    let named = hours_ending(case.day, hours.iter().copied());
    let news = format!(
        "an input was corrected, and the approved price for {named} no longer passes the threshold. \
         The decision stands until you reopen it."
    );
    assign::tell_validator(tx, case, Topic::Undercut, &news)?;
    let summary = format!("The approved price for {named} is not above {to_beat}");
    conclude(tx, case, "approval.undercut", summary, hours).map(drop)
}

fn turn(tx: &mut Tx, case: &Case, to_beat: PriceToBeat, change: Change) -> Result<()> {
    let suspending = change == Change::Suspended;
    let changes = case
        .hours()
        .filter(|(hour, price)| {
            !hour.has_begun(tx.now) && price.suspended != suspending && to_beat.is_beaten_by(price.wafp) != suspending
        })
        .map(|(hour, price)| PriceChange::new(hour.hour(), change, price.wafp, tx.now))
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
    mailroom::tell_owner(
        tx,
        case,
        topic,
        &format!("the FIP or fuel adder has changed. Your price for {named} {effect}."),
    )?;
    conclude(tx, case, action, format!("{verb} {named}: the price to beat is now {to_beat}"), hours).map(drop)
}

/// The actor's QSE's cases that have a suspended price for an hour still to come.
pub fn suspended_ahead(tx: &mut Tx) -> Result<Vec<Case>> {
    // No price for today or later is older than the opening of today's hours.
    let mut cases = cases::suspended_since(tx.db, tx.actor.qse()?, OperatingHour::opening(tx.now.day()))?;
    cases.retain(|case| case.hours().any(|(hour, price)| price.suspended && !hour.has_begun(tx.now)));
    Ok(cases)
}
