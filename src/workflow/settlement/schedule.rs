//! When an Operating Day's statements fall due.

use crate::{
    platform::error::Result,
    rules::settlement::runs::{Run, Runs, first_issue_after},
    storage::{
        market::holidays,
        record::jobs::{self, Job},
        settlement::runs as stored,
    },
    values::{Day, Instant},
    workflow::action::Tx,
};

pub fn runs(tx: &mut Tx, day: Day) -> Result<Runs> {
    Ok(Runs::of(day, &*tx.rulebook()?, &holidays::calendar(tx.db)?))
}

/// Sees that the day's next statement is issued, now that there is something to settle. A run that has passed stays as it was.
pub fn expect(tx: &mut Tx, day: Day) -> Result<()> {
    if stored::owed_on(tx.db, day)?.is_some() {
        return Ok(());
    }
    let last = stored::issued(tx.db, day)?.pop().map(|(run, _)| run);
    // A new rulebook may put a run that has been issued back in the future.
    let next = runs(tx, day)?.next(tx.now).filter(|(run, _)| Some(*run) > last);
    next.map_or(Ok(()), |(run, at)| owe(tx, day, run, at))
}

/// Like [`expect`], for a grant. After the True-Up it brings a Resettlement on the next Business Day.
pub fn expect_grant(tx: &mut Tx, day: Day) -> Result<()> {
    expect(tx, day)?;
    if stored::owed_on(tx.db, day)?.is_some() {
        return Ok(());
    }
    let at = first_issue_after(tx.now.day(), &holidays::calendar(tx.db)?);
    owe(tx, day, Run::Resettlement, at)
}

pub fn owe(tx: &mut Tx, day: Day, run: Run, at: Instant) -> Result<()> {
    stored::owe(tx.db, day, run)?;
    jobs::schedule(tx.db, Job::Statements(day), at)
}

/// Moves the runs that are owed to where the calendar and the rulebook now put them.
pub fn follow_rules(tx: &mut Tx) -> Result<()> {
    let (rulebook, calendar) = (tx.rulebook()?, holidays::calendar(tx.db)?);
    for (day, run) in stored::owed(tx.db, Day::FIRST..=Day::LAST)? {
        let job = Job::Statements(day);
        let at = match Runs::of(day, &rulebook, &calendar).at(run) {
            Some(at) => at,
            None => first_issue_after(jobs::due_at(tx.db, job)?.unwrap_or(tx.now).day().minus(1), &calendar),
        };
        jobs::schedule(tx.db, job, at)?;
    }
    Ok(())
}
