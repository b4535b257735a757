//! When an Operating Day's statements fall due.

use crate::{
    platform::error::Result,
    rules::settlement::runs::{Runs, first_issue_after},
    storage::{
        market::holidays,
        record::jobs::{self, Job},
    },
    values::{Day, Instant},
    workflow::action::Tx,
};

pub fn runs(tx: &mut Tx, day: Day) -> Result<Runs> {
    Ok(Runs::of(day, &*tx.rulebook()?, &holidays::calendar(tx.db)?))
}

/// Sees that the day's next statement is issued, now that there is something to settle. A run that has passed stays as it was.
pub fn expect(tx: &mut Tx, day: Day) -> Result<()> {
    runs(tx, day)?.next(tx.now).map_or(Ok(()), |(_, at)| no_later_than(tx, day, at))
}

/// Like [`expect`], for a grant. After the True-Up it brings a Resettlement on the next Business Day.
pub fn expect_grant(tx: &mut Tx, day: Day) -> Result<()> {
    let resettlement = first_issue_after(tx.now.day(), &holidays::calendar(tx.db)?);
    let at = runs(tx, day)?.next(tx.now).map_or(resettlement, |(_, at)| at);
    no_later_than(tx, day, at)
}

fn no_later_than(tx: &mut Tx, day: Day, at: Instant) -> Result<()> {
    let due = jobs::due_at(tx.db, Job::Statements(day))?.map_or(at, |due| due.min(at));
    jobs::schedule(tx.db, Job::Statements(day), due)
}
