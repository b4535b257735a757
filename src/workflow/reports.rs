//! The next-day public report. Prices cannot change once a day is over, so it is worked out on reading.

use crate::{
    app::Tx,
    error::{Error, Result},
    rules::{
        Day,
        report::{self, ReportRow},
    },
    store::{cases, totals},
};

/// The days of the past two years that have a report with something in it, latest first. Open to all.
pub fn days(tx: &mut Tx) -> Result<Vec<Day>> {
    let (rulebook, yesterday) = (tx.rulebook()?, tx.now.day().minus(1));
    let mut days: Vec<_> =
        totals::days(tx.db, &(yesterday.minus(730)..=yesterday))?.iter().rev().map(|it| it.day).collect();
    days.retain(|day| rulebook.public_report.on(*day).value);
    Ok(days)
}

/// Open to all.
pub fn of_day(tx: &mut Tx, day: Day) -> Result<Vec<ReportRow>> {
    if day >= tx.now.day() || !tx.rulebook()?.public_report.on(day).value {
        return Err(Error::NotFound("report"));
    }
    let heads = cases::heads(tx.db, None, day, day)?;
    Ok(report::rows(&cases::fill(tx.db, heads)?))
}
