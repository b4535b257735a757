//! Reading statements. A QSE reads those that were issued to it, whoever has the Resource today.

use super::basis::Basis;
use crate::{
    platform::error::{Error, Result},
    rules::{
        accounts::access::Permission,
        settlement::{billed::BilledDifference, runs::Run, statement::Body},
    },
    storage::{
        db::Page,
        market::registry,
        record::jobs::{self, Job},
        settlement::{
            billed, runs,
            statements::{self, Head},
        },
    },
    values::{Day, Instant, QseCode},
    workflow::{action::Tx, settlement::schedule},
};

pub struct Statement {
    /// `None` for a run on which the QSE had nothing.
    pub id: Option<i64>,
    pub run: Run,
    pub issued_at: Instant,
    pub body: Body,
    /// Against what the QSE has imported for this run.
    pub billed: Vec<BilledDifference>,
}

pub struct DaysStatements {
    /// Oldest first.
    pub issued: Vec<Statement>,
    pub coming: Vec<(Run, Instant)>,
    /// The runs for which the QSE has imported billed amounts.
    pub billed_runs: Vec<Run>,
}

fn require_sight(tx: &mut Tx, qse: &QseCode) -> Result<()> {
    tx.actor.require(Permission::Read)?;
    let is_seen = tx.actor.scope()?.is_none_or(|own| own == qse) && registry::qse(tx.db, qse)?.is_some();
    is_seen.then_some(()).ok_or(Error::NotFound("QSE"))
}

pub fn of_day(tx: &mut Tx, qse: &QseCode, day: Day) -> Result<DaysStatements> {
    require_sight(tx, qse)?;
    let statement = |id, run, issued_at, body| Statement { id, run, issued_at, body, billed: Vec::new() };
    let own = statements::of_day(tx.db, day, Some(qse))?.into_iter();
    let mut issued: Vec<_> = own.map(|(it, body)| statement(Some(it.id), it.run, it.issued_at, body)).collect();
    let (done, owed, mut coming) = (runs::issued(tx.db, day)?, runs::owed_on(tx.db, day)?, Vec::new());
    for (run, at) in schedule::runs(tx, day)?.each() {
        let passed = match done.iter().find(|(it, _)| *it == run) {
            Some((_, issued_at)) => Some(*issued_at),
            // One that the scheduler has yet to reach must not pass for empty.
            None => Some(at).filter(|at| *at <= tx.now && owed.is_none_or(|owed| run < owed)),
        };
        match passed {
            _ if issued.iter().any(|it| it.run == run) => {}
            Some(at) => issued.push(statement(None, run, at, Body::default())),
            None => coming.push((run, at)),
        }
    }
    // Whose grant it carries is no other QSE's business.
    if owed == Some(Run::Resettlement) && (tx.actor.may(Permission::Oversee) || tx.actor.may(Permission::Maintain)) {
        coming.extend(jobs::due_at(tx.db, Job::Statements(day))?.map(|at| (Run::Resettlement, at)));
    }
    issued.sort_by_key(|it| it.run);
    let mut billed_runs = Vec::new();
    for bill in billed::of(tx.db, qse, day..=day)? {
        if let Some(it) = issued.iter_mut().rfind(|it| it.run == bill.run) {
            it.billed.extend(bill.differences(&it.body));
        }
        billed_runs.push(bill.run);
    }
    billed_runs.dedup();
    Ok(DaysStatements { issued, coming, billed_runs })
}

/// Those with something on them.
pub fn newest(
    tx: &mut Tx,
    qse: Option<&QseCode>,
    day: Option<Day>,
    before: Option<i64>,
    size: u16,
) -> Result<Page<Head>> {
    tx.actor.require(Permission::Read)?;
    match (tx.actor.scope()?, qse) {
        (Some(own), Some(asked)) if own != asked => Ok(Page::whole(Vec::new())),
        (own, asked) => statements::newest(tx.db, own.or(asked), day, before, size),
    }
}

/// The inputs behind one of a statement's sources, as they stood when it was issued.
pub fn working(tx: &mut Tx, statement: &Statement, place: u16) -> Result<Basis> {
    let inputs = statement.id.map(|id| statements::inputs(tx.db, id, place)).transpose()?.flatten();
    Ok(serde_json::from_str(&inputs.ok_or(Error::NotFound("working"))?)?)
}
