//! The gaps between operational and validated caps, kept in whole cents for ranking.

use std::cmp::Reverse;

use diesel::{
    prelude::*,
    sql_types::{BigInt, Text},
};
use itertools::Itertools;
use rust_decimal::Decimal;

use super::totals::DayTotals;
use crate::{
    platform::error::Result,
    rules::exceptional::case::CaseId,
    storage::db::{Db, columns::cents, schema::cases, statement::statement},
    values::{Day, QseCode, ResourceName},
};

pub struct Gap {
    pub case: CaseId,
    pub qse: QseCode,
    pub resource: ResourceName,
    pub day: Day,
    /// The most by which an hour's operational cap stood above its validated one, in $/MWh.
    pub gap: Decimal,
}

/// The widest gaps of those `days`, widest first.
pub fn widest(db: &mut Db, days: &[DayTotals], most: u16) -> Result<Vec<Gap>> {
    // The N widest lie in the N days that peak highest, and none is below the lowest of those peaks.
    let peaks = days.iter().filter_map(|it| Some((Reverse(it.top_gap_cents?), it.day)));
    let peaks = peaks.k_smallest(most.into()).collect_vec();
    let Some(&(Reverse(lowest), _)) = peaks.last() else { return Ok(Vec::new()) };
    // "> 0" is spelled out so that a database sees that its partial index applies.
    let query = statement::<(BigInt, Text, Text, Text, BigInt)>(format!(
        "SELECT id, qse, resource, day, cap_gap_cents FROM cases
        WHERE cap_gap_cents > 0 AND cap_gap_cents >= ? AND day IN ({})
        ORDER BY cap_gap_cents DESC, day, id LIMIT ?",
        peaks.iter().map(|_| "?").join(", ")
    ));
    let query = query.int(if peaks.len() == usize::from(most) { lowest } else { 0 });
    let rows = peaks.iter().fold(query, |query, (_, day)| query.text(day)).int(i64::from(most)).load(db)?;
    let gap = |(case, qse, resource, day, cents)| Gap { case, qse, resource, day, gap: Decimal::new(cents, 2) };
    Ok(rows.into_iter().map(gap).collect())
}

pub fn set(db: &mut Db, case: CaseId, day: Day, gap: Decimal) -> Result<()> {
    diesel::update(cases::table.find(case)).set(cases::cap_gap_cents.eq(cents(gap))).execute(db)?;
    let sql = "UPDATE day_totals SET top_gap_cents = (SELECT MAX(cap_gap_cents) FROM cases WHERE day = ? AND cap_gap_cents > 0)
        WHERE day = ?";
    statement(sql).text(day).text(day).run(db)
}
