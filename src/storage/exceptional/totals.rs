//! Totals of cases, kept with each change so that reading them never visits the cases.

use std::{
    collections::{BTreeMap, BTreeSet},
    ops::RangeInclusive,
};

use diesel::{prelude::*, sql_types::Text};
use itertools::Itertools;
use rust_decimal::Decimal;
use serde::Deserialize;

use crate::{
    platform::error::Result,
    rules::{claims::State, exceptional::case::Case},
    storage::db::{
        Db, Json,
        rows::{self, row},
        schema::day_totals,
        statement::statement,
    },
    values::{Day, QseCode},
};

/// What a day counts as decided. A case that needed no decision was still submitted.
const DECIDED: &[State] = &[State::Approved, State::PartlyApproved, State::Rejected, State::NotMitigated];

/// One Operating Day's cases.
#[derive(Debug, Queryable)]
pub struct DayTotals {
    pub day: Day,
    awaiting_documents: i64,
    filed: i64,
    in_review: i64,
    information_requested: i64,
    lapsed: i64,
    decided: i64,
    top_wafp_cents: Option<i64>,
    pub top_gap_cents: Option<i64>,
}

impl DayTotals {
    pub fn open(&self) -> [(State, i64); 5] {
        [
            (State::AwaitingDocuments, self.awaiting_documents),
            (State::Filed, self.filed),
            (State::InReview, self.in_review),
            (State::InformationRequested, self.information_requested),
            (State::Lapsed, self.lapsed),
        ]
    }

    pub fn cases(&self) -> i64 {
        self.open().iter().map(|(_, count)| count).sum::<i64>() + self.decided
    }

    pub fn top_wafp(&self) -> Option<Decimal> {
        self.top_wafp_cents.map(|cents| Decimal::new(cents, 2))
    }
}

/// A QSE's cases, by how they ended.
#[derive(Debug, Clone, Copy, Deserialize)]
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

    fn since(self, before: Self) -> Self {
        Self {
            open: self.open - before.open,
            approved: self.approved - before.approved,
            partly_approved: self.partly_approved - before.partly_approved,
            rejected: self.rejected - before.rejected,
        }
    }

    fn decided(&self) -> i64 {
        self.approved + self.partly_approved + self.rejected
    }
}

/// Follows cases whose rows have just been written, each from the state that it had. A new case comes from
/// withdrawn, which counts nowhere.
pub fn follow(db: &mut Db, moves: &[(&Case, State)]) -> Result<()> {
    for (day, moves) in moves.iter().into_group_map_by(|(case, _)| case.day) {
        follow_day(db, day, &moves)?;
        follow_qses(db, day, &moves)?;
    }
    Ok(())
}

/// How many more of the cases are in those `states` than were.
fn gain(moves: &[&(&Case, State)], states: &[State]) -> i64 {
    moves
        .iter()
        .map(|(case, from)| i64::from(states.contains(&case.listed.state)) - i64::from(states.contains(from)))
        .sum()
}

fn follow_day(db: &mut Db, day: Day, moves: &[&(&Case, State)]) -> Result<()> {
    let sql = "INSERT INTO day_totals AS t
        SELECT given.*, (SELECT MAX(top_wafp_cents) FROM cases WHERE day = column1), NULL FROM {rows} WHERE TRUE
        ON CONFLICT (day) DO UPDATE SET
            awaiting_documents = t.awaiting_documents + excluded.awaiting_documents,
            filed = t.filed + excluded.filed,
            in_review = t.in_review + excluded.in_review,
            information_requested = t.information_requested + excluded.information_requested,
            lapsed = t.lapsed + excluded.lapsed,
            decided = t.decided + excluded.decided,
            top_wafp_cents = excluded.top_wafp_cents";
    let open = [State::AwaitingDocuments, State::Filed, State::InReview, State::InformationRequested, State::Lapsed];
    let [awaiting, filed, in_review, requested, lapsed] = open.map(|state| gain(moves, &[state]));
    rows::run(db, sql, vec![row![day, awaiting, filed, in_review, requested, lapsed, gain(moves, DECIDED)]]).map(drop)
}

fn follow_qses(db: &mut Db, day: Day, moves: &[&(&Case, State)]) -> Result<()> {
    let (mut days, mut gains) = (Vec::new(), Vec::new());
    for (qse, moves) in moves.iter().copied().into_group_map_by(|(case, _)| &case.qse) {
        let groups = [State::OPEN, &[State::Approved], &[State::PartlyApproved], &[State::Rejected]];
        if let all @ [open, approved, partly, rejected] = groups.map(|states| gain(&moves, states))
            && all != [0; 4]
        {
            days.push(row![qse, day]);
            gains.push(row![qse, day, open, approved, partly, rejected]);
        }
    }
    // A day's row begins from the one before it.
    let begin = "INSERT INTO qse_totals SELECT column1, column2,
            COALESCE(undecided, 0), COALESCE(approved, 0), COALESCE(partly_approved, 0), COALESCE(rejected, 0)
        FROM {rows} LEFT JOIN qse_totals
            ON qse = column1 AND day = (SELECT MAX(day) FROM qse_totals WHERE qse = column1 AND day < column2)
        WHERE TRUE ON CONFLICT DO NOTHING";
    rows::run(db, begin, days)?;
    let add = "UPDATE qse_totals SET undecided = undecided + column3, approved = approved + column4,
            partly_approved = partly_approved + column5, rejected = rejected + column6
        FROM {rows} WHERE qse = column1 AND day >= column2";
    rows::run(db, add, gains).map(drop)
}

/// The days that have a case, in order.
pub fn days(db: &mut Db, days: &RangeInclusive<Day>) -> Result<Vec<DayTotals>> {
    let within = day_totals::table.filter(day_totals::day.between(days.start(), days.end()));
    Ok(within.filter(day_totals::top_wafp_cents.is_not_null()).order(day_totals::day).load(db)?)
}

/// The days that have an open case, however long ago.
pub fn open_days(db: &mut Db) -> Result<Vec<DayTotals>> {
    use day_totals as t;
    let open = t::awaiting_documents + t::filed + t::in_review + t::information_requested + t::lapsed;
    Ok(t::table.filter(open.gt(0)).load(db)?)
}

/// Each QSE that has a case in those days.
pub fn by_qse(db: &mut Db, days: &RangeInclusive<Day>) -> Result<BTreeMap<QseCode, Tally>> {
    // As one value, a row is sure to be fetched by its index. Joined, PostgreSQL would read the whole table.
    let through = "COALESCE((
        SELECT '[' || undecided || ',' || approved || ',' || partly_approved || ',' || rejected || ']'
        FROM qse_totals WHERE qse = code AND day <= ? ORDER BY day DESC LIMIT 1), '[0,0,0,0]')";
    let query = statement::<(Text, Text, Text)>(format!("SELECT code, {through}, {through} FROM qses"));
    let ends: Vec<(QseCode, Json<Tally>, Json<Tally>)> = query.text(days.start().minus(1)).text(days.end()).load(db)?;
    let tallies = ends.into_iter().map(|(qse, Json(before), Json(after))| (qse, after.since(before)));
    Ok(tallies.filter(|(_, it)| it.open + it.decided() > 0).collect())
}

/// The days whose totals, or some QSE's running totals, are not what the cases add up to.
pub fn disagreements(db: &mut Db) -> Result<BTreeSet<Day>> {
    let by_day = "SELECT cases.day,
        COUNT(*) FILTER (WHERE state = 'awaiting_documents'), COUNT(*) FILTER (WHERE state = 'filed'),
        COUNT(*) FILTER (WHERE state = 'in_review'), COUNT(*) FILTER (WHERE state = 'information_requested'),
        COUNT(*) FILTER (WHERE state = 'lapsed'),
        COUNT(*) FILTER (WHERE state IN ('approved', 'partly_approved', 'rejected', 'not_mitigated')),
        MAX(top_wafp_cents), MAX(cap_gap_cents) FILTER (WHERE cap_gap_cents > 0)
        FROM cases JOIN claims ON kind = 'case' AND number = cases.id GROUP BY cases.day";
    let by_qse = "SELECT DISTINCT qse, day,
        COUNT(*) FILTER (WHERE state NOT IN ('approved', 'partly_approved', 'rejected', 'withdrawn', 'not_mitigated'))
            OVER so_far,
        COUNT(*) FILTER (WHERE state = 'approved') OVER so_far,
        COUNT(*) FILTER (WHERE state = 'partly_approved') OVER so_far,
        COUNT(*) FILTER (WHERE state = 'rejected') OVER so_far
        FROM claims WHERE kind = 'case' WINDOW so_far AS (PARTITION BY qse ORDER BY day)";
    let mut days = BTreeSet::new();
    for (table, worked_out) in [("day_totals", by_day), ("qse_totals", by_qse)] {
        let sql = format!(
            "WITH due AS ({worked_out})
            SELECT day FROM (SELECT * FROM due EXCEPT SELECT * FROM {table}) AS lacking
            UNION SELECT day FROM (SELECT * FROM {table} EXCEPT SELECT * FROM due) AS stray"
        );
        days.extend(statement::<Text>(sql).load::<Day>(db)?);
    }
    Ok(days)
}
