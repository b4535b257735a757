//! Running counts of cases, kept with each change of state so that reading them never visits the cases.

use std::{collections::BTreeMap, ops::RangeInclusive};

use diesel::{dsl::sql, prelude::*, sql_types::BigInt};

use super::{
    Db, on_either,
    schema::{qse_counts, state_counts},
};
use crate::{
    error::Result,
    rules::{
        Day, QseCode,
        case::{Case, State},
    },
};

/// A QSE's cases, by how they ended.
#[derive(Debug, Clone, Copy, Queryable)]
pub struct Tally {
    pub open: i64,
    pub approved: i64,
    pub partly_approved: i64,
    pub rejected: i64,
}

impl Tally {
    /// The decided cases that were approved in full, in whole percent.
    pub fn approval_rate(&self) -> Option<i64> {
        let decided = self.decided();
        (self.approved * 100 + decided / 2).checked_div(decided)
    }

    fn decided(&self) -> i64 {
        self.approved + self.partly_approved + self.rejected
    }
}

/// Moves a case between states. A withdrawn one, as a new one is at first, counts nowhere.
pub(super) fn shift(db: &mut Db, case: &Case, from: State, to: State) -> Result<()> {
    for (state, by) in [(from, -1), (to, 1)].into_iter().filter(|(state, _)| *state != State::Withdrawn) {
        use state_counts as t;
        on_either!(&mut *db, |conn| diesel::insert_into(t::table)
            .values((t::state.eq(state), t::day.eq(case.day), t::cases.eq(by)))
            .on_conflict((t::state, t::day))
            .do_update()
            .set(t::cases.eq(t::cases + by))
            .execute(conn))?;
    }
    if from.is_open() && to.is_open() {
        return Ok(());
    }
    use qse_counts as t;
    let columns = [State::OPEN, &[State::Approved], &[State::PartlyApproved], &[State::Rejected]];
    let [open, approved, partly, rejected] =
        columns.map(|it| i64::from(it.contains(&to)) - i64::from(it.contains(&from)));
    let first =
        (t::undecided.eq(open), t::approved.eq(approved), t::partly_approved.eq(partly), t::rejected.eq(rejected));
    on_either!(db, |conn| diesel::insert_into(t::table)
        .values((t::qse.eq(&case.qse), t::day.eq(case.day), first))
        .on_conflict((t::qse, t::day))
        .do_update()
        .set((
            t::undecided.eq(t::undecided + open),
            t::approved.eq(t::approved + approved),
            t::partly_approved.eq(t::partly_approved + partly),
            t::rejected.eq(t::rejected + rejected),
        ))
        .execute(conn))?;
    Ok(())
}

/// Over all time, since an old open case matters most.
pub fn open_by_day(db: &mut Db) -> Result<Vec<(State, Day, i64)>> {
    use state_counts as t;
    Ok(t::table.filter(t::state.eq_any(State::OPEN)).filter(t::cases.gt(0)).load(db)?)
}

/// How many cases each day has, if it has any.
pub fn by_day(db: &mut Db, days: &RangeInclusive<Day>) -> Result<BTreeMap<Day, i64>> {
    use state_counts as t;
    let within = t::table.filter(t::day.between(days.start(), days.end())).filter(t::cases.gt(0));
    Ok(within.group_by(t::day).select((t::day, sum("cases"))).load(db)?.into_iter().collect())
}

/// Each QSE that has a case in those days.
pub fn by_qse(db: &mut Db, days: &RangeInclusive<Day>) -> Result<BTreeMap<QseCode, Tally>> {
    use qse_counts as t;
    let sums = (sum("undecided"), sum("approved"), sum("partly_approved"), sum("rejected"));
    let within = t::table.filter(t::day.between(days.start(), days.end()));
    let tallies: Vec<(QseCode, Tally)> = within.group_by(t::qse).select((t::qse, sums)).load(db)?;
    Ok(tallies.into_iter().filter(|(_, it)| it.open + it.decided() > 0).collect())
}

/// Diesel's own `sum` of integers gives a decimal type that SQLite lacks.
fn sum(column: &str) -> diesel::expression::SqlLiteral<BigInt> {
    sql(&format!("CAST(SUM({column}) AS BIGINT)"))
}
