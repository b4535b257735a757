//! The highest prices and the widest gaps among many cases. Each day's peak is one step into an index.

use std::{cmp::Reverse, collections::BTreeMap, ops::RangeInclusive};

use diesel::{
    dsl::{max, sql},
    expression::SqlLiteral,
    prelude::*,
    sql_types::Bool,
};
use itertools::Itertools;
use rust_decimal::Decimal;

use super::{
    Db,
    schema::{cases, state_counts},
};
use crate::{
    error::Result,
    rules::{Day, QseCode, ResourceName, case::CaseId},
};

pub struct Gap {
    pub case: CaseId,
    pub qse: QseCode,
    pub resource: ResourceName,
    pub day: Day,
    /// The most by which an hour's operational cap stood above its validated one, in $/MWh.
    pub gap: Decimal,
}

pub struct Peaks {
    pub top_wafps: BTreeMap<Day, Decimal>,
    /// Widest first.
    pub gaps: Vec<Gap>,
}

pub fn within(db: &mut Db, days: &RangeInclusive<Day>, most_gaps: u16) -> Result<Peaks> {
    let of_day = cases::table.filter(cases::day.eq(state_counts::day));
    let top_wafp = of_day.select(max(cases::top_wafp_cents)).single_value();
    let top_gap = of_day.filter(has_gap()).select(max(cases::cap_gap_cents)).single_value();
    let days = state_counts::table.filter(state_counts::day.between(days.start(), days.end()));
    let peaks: Vec<(Day, Option<i64>, Option<i64>)> =
        days.group_by(state_counts::day).select((state_counts::day, top_wafp, top_gap)).load(db)?;

    // The N widest gaps lie in the N days that peak highest, and none is below the lowest of those peaks.
    let by_gap = peaks.iter().filter_map(|&(day, _, gap)| Some((Reverse(gap?), day)));
    let (tops, days): (Vec<_>, Vec<_>) = by_gap.k_smallest(most_gaps.into()).unzip();
    let floor = tops.get(usize::from(most_gaps.saturating_sub(1))).map_or(1, |top| top.0);
    let wide = cases::table.filter(cases::day.eq_any(days)).filter(has_gap()).filter(cases::cap_gap_cents.ge(floor));
    let rows: Vec<(CaseId, QseCode, ResourceName, Day, i64)> = wide
        .order((cases::cap_gap_cents.desc(), cases::day, cases::id))
        .limit(most_gaps.into())
        .select((cases::id, cases::qse, cases::resource, cases::day, cases::cap_gap_cents))
        .load(db)?;
    let gap = |(case, qse, resource, day, cents)| Gap { case, qse, resource, day, gap: Decimal::new(cents, 2) };
    Ok(Peaks {
        top_wafps: peaks.into_iter().filter_map(|(day, cents, _)| Some((day, Decimal::new(cents?, 2)))).collect(),
        gaps: rows.into_iter().map(gap).collect(),
    })
}

/// Spelled out, since a bound value would not let a database see that its partial index applies.
fn has_gap() -> SqlLiteral<Bool> {
    sql("cap_gap_cents > 0")
}

pub fn set_gap(db: &mut Db, case: CaseId, gap: Decimal) -> Result<()> {
    diesel::update(cases::table.find(case)).set(cases::cap_gap_cents.eq(cents(gap))).execute(db)?;
    Ok(())
}

/// Whole cents, which SQL can compare exactly.
pub(super) fn cents(amount: Decimal) -> i64 {
    crate::rules::to_cents(amount).mantissa().try_into().unwrap_or(i64::MAX)
}
