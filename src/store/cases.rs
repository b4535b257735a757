//! Loads whole cases, and keeps the row that heads each.

use std::collections::HashMap;

use diesel::prelude::*;
use itertools::Itertools;

use super::{
    Db, Json, counts, documents, next_id, on_either, peaks,
    schema::{answers, attestations, cases, decisions, extensions, price_changes, requests},
};
use crate::{
    error::Result,
    rules::{
        Day, Instant, QseCode, ResourceName,
        case::{Answer, Attestation, Case, CaseId, Extension, PriceChange, Request, State, UserId, prices_in_force},
        decision::Decision,
    },
};

/// Well under either database's limit on bound values.
pub(super) const BATCH: usize = 500;

#[derive(Debug, Queryable, Selectable)]
#[diesel(table_name = cases)]
pub struct Head {
    pub id: CaseId,
    pub qse: QseCode,
    pub resource: ResourceName,
    pub day: Day,
    version: i64,
    assignee: Option<UserId>,
    monitor_notified_at: Option<Instant>,
    attestation_id: Option<i64>,
    decision_id: Option<i64>,
    ledger_version: Option<i64>,
    pub(super) due_at: Instant,
}

pub fn load(db: &mut Db, id: CaseId) -> Result<Option<Case>> {
    let heads = cases::table.find(id).select(Head::as_select()).load(db)?;
    Ok(fill(db, heads)?.pop())
}

pub fn find(db: &mut Db, qse: &QseCode, resource: &ResourceName, day: Day) -> Result<Option<Case>> {
    let same = cases::day.eq(day).and(cases::resource.eq(resource)).and(cases::qse.eq(qse));
    let heads = cases::table.filter(same).select(Head::as_select()).load(db)?;
    Ok(fill(db, heads)?.pop())
}

/// The cases of one Resource or of all, from one day through another.
pub fn heads(db: &mut Db, resource: Option<&ResourceName>, from: Day, through: Day) -> Result<Vec<Head>> {
    let mut query = cases::table.filter(cases::day.between(from, through)).select(Head::as_select()).into_boxed();
    if let Some(resource) = resource {
        query = query.filter(cases::resource.eq(resource));
    }
    Ok(query.order(cases::id).load(db)?)
}

/// Adds the facts to each head, in the same few queries however many there are.
pub fn fill(db: &mut Db, heads: Vec<Head>) -> Result<Vec<Case>> {
    let mut filled = Vec::with_capacity(heads.len());
    for batch in &heads.into_iter().chunks(BATCH) {
        filled.extend(fill_batch(db, batch.collect())?);
    }
    Ok(filled)
}

fn fill_batch(db: &mut Db, heads: Vec<Head>) -> Result<Vec<Case>> {
    let ids = heads.iter().map(|head| head.id).collect_vec();
    let mut changes = price_changes(db, &ids)?;
    let mut documents = documents::of_cases(db, &ids)?;
    let mut requests = load_requests(db, &ids)?;
    let mut answers = if requests.is_empty() { HashMap::new() } else { load_answers(db, &ids)? };
    let mut extensions = load_extensions(db, &ids)?;
    let mut attestations = load_attestations(db, heads.iter().filter_map(|head| head.attestation_id).collect())?;
    let mut decisions = load_decisions(db, heads.iter().filter_map(|head| head.decision_id).collect())?;
    let filled = heads.into_iter().map(|head| Case {
        version: head.version,
        assignee: head.assignee,
        monitor_notified_at: head.monitor_notified_at,
        ledger_version: head.ledger_version,
        prices: prices_in_force(&changes.remove(&head.id).unwrap_or_default()),
        documents: documents.remove(&head.id).unwrap_or_default(),
        attestation: attestations.remove(&head.id).map(|Json(it)| it),
        requests: requests.remove(&head.id).unwrap_or_default(),
        answers: answers.remove(&head.id).unwrap_or_default(),
        extensions: extensions.remove(&head.id).unwrap_or_default(),
        decision: decisions.remove(&head.id).map(|Json(it)| it),
        ..Case::new(head.id, head.qse, head.resource, head.day)
    });
    Ok(filled.collect())
}

pub type ByCase<T> = HashMap<CaseId, Vec<T>>;

/// In the order they were made.
pub fn price_changes(db: &mut Db, ids: &[CaseId]) -> Result<ByCase<PriceChange>> {
    use price_changes as t;
    let mut rows = Vec::new();
    for batch in ids.chunks(BATCH) {
        let query = t::table.filter(t::case_id.eq_any(batch)).order((t::case_id, t::position));
        rows.append(&mut query.select((t::case_id, t::hour, t::change, t::wafp, t::at)).load(db)?);
    }
    Ok(rows
        .into_iter()
        .map(|(case, hour, change, wafp, at)| (case, PriceChange { hour, change, wafp, at }))
        .into_group_map())
}

fn load_requests(db: &mut Db, ids: &[CaseId]) -> Result<ByCase<Request>> {
    let rows = requests::table.filter(requests::case_id.eq_any(ids)).order(requests::id).load(db)?.into_iter();
    Ok(rows
        .map(|(id, case, question, asked_by, asked_at, due)| (case, Request { id, question, asked_by, asked_at, due }))
        .into_group_map())
}

fn load_answers(db: &mut Db, ids: &[CaseId]) -> Result<ByCase<Answer>> {
    use answers as t;
    let query = t::table.filter(t::case_id.eq_any(ids)).order(t::id);
    let rows =
        query.select((t::case_id, t::request_id, t::answer, t::answered_by, t::answered_at)).load(db)?.into_iter();
    Ok(rows
        .map(|(case, request, text, answered_by, answered_at)| {
            (case, Answer { request, text, answered_by, answered_at })
        })
        .into_group_map())
}

fn load_extensions(db: &mut Db, ids: &[CaseId]) -> Result<ByCase<Extension>> {
    use extensions as t;
    let query = t::table.filter(t::case_id.eq_any(ids)).order(t::id);
    let rows = query
        .select((t::case_id, t::deadline, t::until, t::reason, t::granted_by, t::granted_at))
        .load(db)?
        .into_iter();
    Ok(rows
        .map(|(case, deadline, until, reason, granted_by, granted_at)| {
            (case, Extension { deadline, until, reason, granted_by, granted_at })
        })
        .into_group_map())
}

fn load_attestations(db: &mut Db, ids: Vec<i64>) -> Result<HashMap<CaseId, Json<Attestation>>> {
    use attestations as t;
    if ids.is_empty() {
        return Ok(HashMap::new());
    }
    Ok(t::table.filter(t::id.eq_any(ids)).select((t::case_id, t::attestation)).load(db)?.into_iter().collect())
}

fn load_decisions(db: &mut Db, ids: Vec<i64>) -> Result<HashMap<CaseId, Json<Decision>>> {
    use decisions as t;
    if ids.is_empty() {
        return Ok(HashMap::new());
    }
    Ok(t::table.filter(t::id.eq_any(ids)).select((t::case_id, t::decision)).load(db)?.into_iter().collect())
}

/// Opens a case that has no prices yet.
pub fn create(db: &mut Db, qse: &QseCode, resource: &ResourceName, day: Day) -> Result<Case> {
    let id = CaseId(next_id!(db, cases));
    let names = (cases::id.eq(id), cases::qse.eq(qse), cases::resource.eq(resource), cases::day.eq(day));
    let standing = (cases::version.eq(0), cases::state.eq(State::Withdrawn), cases::due_at.eq(Instant::END));
    diesel::insert_into(cases::table).values((names, standing)).execute(db)?;
    Ok(Case::new(id, qse.clone(), resource.clone(), day))
}

/// Keeps the case's version, and its place in lists. Returns the state it was listed under before.
pub fn file_under(db: &mut Db, case: &Case, state: State, due_at: Instant) -> Result<State> {
    let top = case.prices.values().map(|price| peaks::cents(price.wafp.get())).max();
    let before = cases::table.find(case.id).select(cases::state).first(db)?;
    diesel::update(cases::table.find(case.id))
        .set((
            cases::version.eq(case.version),
            cases::state.eq(state),
            cases::due_at.eq(due_at),
            cases::top_wafp_cents.eq(top),
        ))
        .execute(db)?;
    if before != state {
        counts::shift(db, case, before, state)?;
    }
    Ok(before)
}

pub fn add_price_changes(db: &mut Db, case: CaseId, changes: &[PriceChange]) -> Result<()> {
    use price_changes as t;
    let earlier: i64 = t::table.filter(t::case_id.eq(case)).count().get_result(db)?;
    let rows = (earlier..).zip(changes).map(|(position, it)| {
        (
            t::case_id.eq(case),
            t::position.eq(position),
            t::hour.eq(it.hour),
            t::change.eq(it.change),
            t::wafp.eq(it.wafp),
            t::at.eq(it.at),
        )
    });
    on_either!(db, |conn| diesel::insert_into(t::table).values(rows.collect_vec()).execute(conn))?;
    Ok(())
}

pub fn assign(db: &mut Db, case: CaseId, validator: Option<UserId>) -> Result<()> {
    diesel::update(cases::table.find(case)).set(cases::assignee.eq(validator)).execute(db)?;
    Ok(())
}

pub fn mark_monitor_notified(db: &mut Db, case: CaseId, at: Instant) -> Result<()> {
    diesel::update(cases::table.find(case)).set(cases::monitor_notified_at.eq(at)).execute(db)?;
    Ok(())
}

pub fn note_ledger(db: &mut Db, case: CaseId, version: Option<i64>) -> Result<()> {
    diesel::update(cases::table.find(case)).set(cases::ledger_version.eq(version)).execute(db)?;
    Ok(())
}
