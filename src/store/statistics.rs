//! Counts over many cases, from the columns kept for lists.

use std::ops::RangeInclusive;

use diesel::{
    dsl::{count_star, max},
    prelude::*,
};
use rust_decimal::Decimal;

use super::{Db, schema::cases};
use crate::{
    error::Result,
    rules::{
        Day, QseCode, ResourceName,
        case::{CaseId, State},
    },
};

/// For each day with cases: how many, and the highest price among them.
pub fn by_day(db: &mut Db, days: &RangeInclusive<Day>) -> Result<Vec<(Day, i64, Option<Decimal>)>> {
    let within =
        cases::table.filter(cases::day.between(days.start(), days.end())).filter(cases::top_wafp_cents.is_not_null());
    let rows: Vec<(Day, i64, Option<i64>)> =
        within.group_by(cases::day).select((cases::day, count_star(), max(cases::top_wafp_cents))).load(db)?;
    Ok(rows.into_iter().map(|(day, count, cents)| (day, count, cents.map(|cents| Decimal::new(cents, 2)))).collect())
}

pub fn by_qse_and_state(db: &mut Db, days: &RangeInclusive<Day>) -> Result<Vec<(QseCode, State, i64)>> {
    let within = cases::table.filter(cases::day.between(days.start(), days.end()));
    Ok(within.group_by((cases::qse, cases::state)).select((cases::qse, cases::state, count_star())).load(db)?)
}

/// Over all time, since an old open case matters most.
pub fn open_by_day(db: &mut Db) -> Result<Vec<(Day, State, i64)>> {
    let open = cases::table.filter(cases::state.eq_any(State::OPEN));
    Ok(open.group_by((cases::day, cases::state)).select((cases::day, cases::state, count_star())).load(db)?)
}

pub struct Gap {
    pub case: CaseId,
    pub qse: QseCode,
    pub resource: ResourceName,
    pub day: Day,
    /// The most by which an hour's operational cap stood above its validated one, in $/MWh.
    pub gap: Decimal,
}

pub fn largest_gaps(db: &mut Db, days: &RangeInclusive<Day>, most: i64) -> Result<Vec<Gap>> {
    let within = cases::table.filter(cases::day.between(days.start(), days.end())).filter(cases::cap_gap_cents.gt(0));
    let columns = (cases::id, cases::qse, cases::resource, cases::day, cases::cap_gap_cents);
    let rows: Vec<(CaseId, QseCode, ResourceName, Day, i64)> =
        within.order((cases::cap_gap_cents.desc(), cases::id)).limit(most).select(columns).load(db)?;
    Ok(rows
        .into_iter()
        .map(|(case, qse, resource, day, cents)| Gap { case, qse, resource, day, gap: Decimal::new(cents, 2) })
        .collect())
}

pub fn set_gap(db: &mut Db, case: CaseId, gap: Decimal) -> Result<()> {
    diesel::update(cases::table.find(case)).set(cases::cap_gap_cents.eq(cents(gap))).execute(db)?;
    Ok(())
}

/// Whole cents, which SQL can compare exactly.
pub(super) fn cents(amount: Decimal) -> i64 {
    crate::rules::to_cents(amount).mantissa().try_into().unwrap_or(i64::MAX)
}
