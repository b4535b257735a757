//! Loads whole cases, and keeps the row that heads each.

use std::collections::HashMap;

use diesel::{prelude::*, sql_types::BigInt};
use itertools::Itertools;

use super::{
    Db, Json,
    columns::cents,
    documents, next_id,
    schema::{answers, attestations, cases, decisions, extensions, price_changes, requests},
    statement::statement,
    totals,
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

/// A QSE's cases in which a price has been suspended since an instant.
pub fn suspended_since(db: &mut Db, qse: &QseCode, since: Instant) -> Result<Vec<Case>> {
    // Spelled out, and with no DISTINCT, so that a database takes its partial index.
    let sql = "SELECT case_id FROM price_changes WHERE change = 'suspended' AND at >= ?";
    let ids: Vec<CaseId> = statement::<BigInt>(sql).int(since).load::<CaseId>(db)?.into_iter().unique().collect();
    let mut heads: Vec<Head> = Vec::new();
    for batch in ids.chunks(BATCH) {
        heads.extend(cases::table.filter(cases::id.eq_any(batch)).select(Head::as_select()).load(db)?);
    }
    fill(db, heads.into_iter().filter(|head| head.qse == *qse).sorted_by_key(|head| head.id).collect())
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

pub fn free_id(db: &mut Db) -> Result<CaseId> {
    Ok(CaseId(next_id!(db, cases)))
}

/// Where a case stands in lists.
#[derive(Debug, Clone, Copy)]
pub struct Place {
    pub state: State,
    pub due_at: Instant,
}

impl Place {
    pub fn of(case: &Case, now: Instant) -> Self {
        Self { state: case.state(now), due_at: case.next_due().map_or(Instant::END, |(_, due)| due) }
    }
}

fn top_wafp_cents(case: &Case) -> Option<i64> {
    case.prices.values().map(|price| price.wafp).max().map(|wafp| cents(wafp.get()))
}

/// Stores a new case, whose only facts are its ledger and the `changes` that gave it prices.
pub fn add(db: &mut Db, case: &Case, changes: &[PriceChange], Place { state, due_at }: Place) -> Result<()> {
    let names =
        (cases::id.eq(case.id), cases::qse.eq(&case.qse), cases::resource.eq(&case.resource), cases::day.eq(case.day));
    let facts = (cases::version.eq(case.version), cases::ledger_version.eq(case.ledger_version));
    let place = (cases::state.eq(state), cases::due_at.eq(due_at), cases::top_wafp_cents.eq(top_wafp_cents(case)));
    diesel::insert_into(cases::table).values((names, facts, place)).execute(db)?;
    insert_price_changes(db, case.id, 0, changes)?;
    totals::follow(db, case, State::Withdrawn, state)
}

/// Keeps the case's version, and its place in lists. Returns the state it was listed under before.
pub fn file_under(db: &mut Db, case: &Case, Place { state, due_at }: Place) -> Result<State> {
    let top = top_wafp_cents(case);
    let before: (State, Option<i64>) =
        cases::table.find(case.id).select((cases::state, cases::top_wafp_cents)).first(db)?;
    let update = statement("UPDATE cases SET version = ?, state = ?, due_at = ?, top_wafp_cents = ? WHERE id = ?");
    update.int(case.version).text(state).int(due_at).int(top).int(case.id).run(db)?;
    if before != (state, top) {
        totals::follow(db, case, before.0, state)?;
    }
    Ok(before.0)
}

pub fn add_price_changes(db: &mut Db, case: CaseId, changes: &[PriceChange]) -> Result<()> {
    let earlier = price_changes::table.filter(price_changes::case_id.eq(case)).count().get_result(db)?;
    insert_price_changes(db, case, earlier, changes)
}

fn insert_price_changes(db: &mut Db, case: CaseId, first: i64, changes: &[PriceChange]) -> Result<()> {
    if changes.is_empty() {
        return Ok(());
    }
    let rows = changes.iter().map(|_| "(?, ?, ?, ?, ?, ?)").join(", ");
    let insert =
        statement(format!("INSERT INTO price_changes (case_id, position, hour, change, wafp, at) VALUES {rows}"));
    let insert = (first..).zip(changes).fold(insert, |insert, (position, it)| {
        insert.int(case).int(position).text(it.hour).text(it.change).text(it.wafp).int(it.at)
    });
    insert.run(db)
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
