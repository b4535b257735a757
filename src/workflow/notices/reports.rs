//! The next-day public report. Prices cannot change once a day is over, so it is worked out on reading.

use std::sync::Arc;

use crate::{
    platform::error::{Error, Result},
    rules::{
        notices::report::{self, ReportRow},
        rulebook::Rulebook,
    },
    storage::exceptional::{cases, totals},
    values::{Day, Instant},
    workflow::action::{Tx, access},
};

/// The days of the past two years that have a report with something in it, latest first. Open to all.
pub fn days(tx: &mut Tx) -> Result<Vec<Day>> {
    access::require_ercots(tx)?;
    let (rulebooks, yesterday) = (tx.rulebooks()?, tx.now.day().minus(1));
    let mut days: Vec<_> =
        totals::days(tx.db, &(yesterday.minus(730)..=yesterday))?.iter().rev().map(|it| it.day).collect();
    days.retain(|day| has_report(&rulebooks, *day));
    Ok(days)
}

/// Open to all.
pub fn of_day(tx: &mut Tx, day: Day) -> Result<Vec<ReportRow>> {
    access::require_ercots(tx)?;
    if day >= tx.now.day() || !has_report(&tx.rulebooks()?, day) {
        return Err(Error::NotFound("report"));
    }

    Ok(report::rows(&cases::between(tx.db, None, day, day)?))
}

/// A report that has once been public stays so, whatever rulebook follows.
fn has_report(rulebooks: &[(Instant, Arc<Rulebook>)], day: Day) -> bool {
    let at_first = rulebooks.iter().rposition(|(since, _)| since.day() <= day).unwrap_or(0);
    rulebooks.iter().skip(at_first).any(|(_, rulebook)| rulebook.public_report.on(day).value)
}
