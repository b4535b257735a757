//! What is added to a case as it goes: attestations, requests, extensions, decisions and validated caps.

use std::collections::HashMap;

use diesel::prelude::*;
use serde::{Deserialize, Serialize};

use super::{
    Db, Json, Stamp,
    cases::BATCH,
    next_id,
    schema::{answers, attestations, cases, decisions, extensions, requests, validated_caps},
};
use crate::{
    error::Result,
    rules::{
        Hour, Instant, Prose,
        cap::Curve,
        case::{Answer, Attestation, CaseId, Extension, RequestId},
        decision::Decision,
    },
};

pub fn add_attestation(db: &mut Db, case: CaseId, attestation: &Attestation) -> Result<()> {
    use attestations as t;
    let id = next_id!(db, t);
    diesel::insert_into(t::table)
        .values((t::id.eq(id), t::case_id.eq(case), t::attestation.eq(Json::text(attestation)?)))
        .execute(db)?;
    diesel::update(cases::table.find(case)).set(cases::attestation_id.eq(id)).execute(db)?;
    Ok(())
}

/// The attestation stays on record, but no longer counts.
pub fn void_attestation(db: &mut Db, case: CaseId) -> Result<()> {
    diesel::update(cases::table.find(case)).set(cases::attestation_id.eq(None::<i64>)).execute(db)?;
    Ok(())
}

/// Void ones too, oldest first.
pub fn attestations(db: &mut Db, case: CaseId) -> Result<Vec<Attestation>> {
    use attestations as t;
    let rows = t::table.filter(t::case_id.eq(case)).order(t::id).select(t::attestation).load(db)?;
    Ok(rows.into_iter().map(|Json(it)| it).collect())
}

pub fn add_request(db: &mut Db, case: CaseId, question: &Prose, due: Instant, stamp: Stamp) -> Result<RequestId> {
    use requests as t;
    let id = RequestId(next_id!(db, t));
    let row = (
        t::id.eq(id),
        t::case_id.eq(case),
        t::question.eq(question),
        t::asked_by.eq(stamp.by),
        t::asked_at.eq(stamp.at),
        t::due.eq(due),
    );
    diesel::insert_into(t::table).values(row).execute(db)?;
    Ok(id)
}

/// The requests that are not yet due, each with its case, when it was asked and when it is due.
pub fn running_requests(db: &mut Db, now: Instant) -> Result<Vec<(RequestId, CaseId, Instant, Instant)>> {
    use requests as t;
    Ok(t::table.filter(t::due.ge(now)).select((t::id, t::case_id, t::asked_at, t::due)).order(t::id).load(db)?)
}

pub fn move_request(db: &mut Db, id: RequestId, due: Instant) -> Result<()> {
    diesel::update(requests::table.find(id)).set(requests::due.eq(due)).execute(db)?;
    Ok(())
}

pub fn add_answer(db: &mut Db, case: CaseId, answer: &Answer) -> Result<()> {
    use answers as t;
    let row =
        (t::id.eq(next_id!(db, t)), t::case_id.eq(case), t::request_id.eq(answer.request), t::answer.eq(&answer.text));
    let stamp = (t::answered_by.eq(&answer.answered_by), t::answered_at.eq(answer.answered_at));
    diesel::insert_into(t::table).values((row, stamp)).execute(db)?;
    Ok(())
}

pub fn add_extension(db: &mut Db, case: CaseId, extension: &Extension) -> Result<()> {
    use extensions as t;
    let row = (
        t::id.eq(next_id!(db, t)),
        t::case_id.eq(case),
        t::deadline.eq(extension.deadline),
        t::until.eq(extension.until),
    );
    let grant = (
        t::reason.eq(&extension.reason),
        t::granted_by.eq(&extension.granted_by),
        t::granted_at.eq(extension.granted_at),
    );
    diesel::insert_into(t::table).values((row, grant)).execute(db)?;
    Ok(())
}

pub fn add_decision(db: &mut Db, case: CaseId, decision: &Decision) -> Result<()> {
    use decisions as t;
    let id = next_id!(db, t);
    diesel::insert_into(t::table)
        .values((t::id.eq(id), t::case_id.eq(case), t::decision.eq(Json::text(decision)?)))
        .execute(db)?;
    diesel::update(cases::table.find(case)).set(cases::decision_id.eq(id)).execute(db)?;
    Ok(())
}

/// Those set aside too, oldest first.
pub fn decisions(db: &mut Db, case: CaseId) -> Result<Vec<Decision>> {
    use decisions as t;
    let rows = t::table.filter(t::case_id.eq(case)).order(t::id).select(t::decision).load(db)?;
    Ok(rows.into_iter().map(|Json(it)| it).collect())
}

/// The decision stays on record, but the case is open again.
pub fn set_decision_aside(db: &mut Db, case: CaseId) -> Result<()> {
    diesel::update(cases::table.find(case)).set(cases::decision_id.eq(None::<i64>)).execute(db)?;
    Ok(())
}

/// The case's latest decision, even if it has been set aside.
pub fn last_decision(db: &mut Db, case: CaseId) -> Result<Option<Decision>> {
    use decisions as t;
    let last = t::table.filter(t::case_id.eq(case)).order(t::id.desc()).select(t::decision).first(db).optional()?;
    Ok(last.map(|Json(it)| it))
}

/// Hours that share one validated curve.
#[derive(Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct ValidatedCurve {
    pub hours: Vec<Hour>,
    pub curve: Curve,
}

pub fn add_validated_caps(db: &mut Db, case: CaseId, curves: &[ValidatedCurve], at: Instant) -> Result<()> {
    use validated_caps as t;
    let row =
        (t::id.eq(next_id!(db, t)), t::case_id.eq(case), t::curves.eq(Json::text(curves)?), t::recorded_at.eq(at));
    diesel::insert_into(t::table).values(row).execute(db)?;
    Ok(())
}

/// Each case's validated curves as they stood at `known_at`.
pub fn validated_caps(
    db: &mut Db,
    cases: &[CaseId],
    known_at: Instant,
) -> Result<HashMap<CaseId, Vec<ValidatedCurve>>> {
    use validated_caps as t;
    let mut latest = HashMap::new();
    for batch in cases.chunks(BATCH) {
        let known = t::table.filter(t::case_id.eq_any(batch)).filter(t::recorded_at.le(known_at));
        let rows = known.order(t::id).select((t::case_id, t::curves)).load::<(CaseId, _)>(db)?;
        latest.extend(rows.into_iter().map(|(case, Json(curves))| (case, curves)));
    }
    Ok(latest)
}
