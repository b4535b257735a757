//! What is added to a claim as it goes: attestations, requests, answers and extensions.

use std::collections::HashMap;

use diesel::prelude::*;
use itertools::Itertools;

use super::dockets::ByClaim;
use crate::{
    platform::error::Result,
    rules::claims::{Answer, Attestation, ClaimId, Extension, Request, RequestId},
    storage::db::{
        Db, Json, Stamp, next_id,
        schema::{
            claim_answers as answers, claim_attestations as attestations, claim_extensions as extensions,
            claim_requests as requests, claims,
        },
    },
    values::{Instant, Prose},
};

pub fn add_attestation(db: &mut Db, claim: ClaimId, attestation: &Attestation) -> Result<()> {
    use attestations as t;
    let id = next_id!(db, t);
    diesel::insert_into(t::table)
        .values((t::id.eq(id), t::claim_id.eq(claim), t::attestation.eq(Json::text(attestation)?)))
        .execute(db)?;
    diesel::update(claims::table.find(claim)).set(claims::attestation_id.eq(id)).execute(db)?;
    Ok(())
}

/// The attestation stays on record, but no longer counts.
pub fn void_attestation(db: &mut Db, claim: ClaimId) -> Result<()> {
    diesel::update(claims::table.find(claim)).set(claims::attestation_id.eq(None::<i64>)).execute(db)?;
    Ok(())
}

/// Void ones too, oldest first.
pub fn attestations(db: &mut Db, claim: ClaimId) -> Result<Vec<Attestation>> {
    use attestations as t;
    let rows = t::table.filter(t::claim_id.eq(claim)).order(t::id).select(t::attestation).load(db)?;
    Ok(rows.into_iter().map(|Json(it)| it).collect())
}

pub fn add_request(db: &mut Db, claim: ClaimId, question: &Prose, due: Instant, stamp: Stamp) -> Result<RequestId> {
    use requests as t;
    let id = RequestId(next_id!(db, t));
    let row = (
        t::id.eq(id),
        t::claim_id.eq(claim),
        t::question.eq(question),
        t::asked_by.eq(stamp.by),
        t::asked_at.eq(stamp.at),
        t::due.eq(due),
    );
    diesel::insert_into(t::table).values(row).execute(db)?;
    Ok(id)
}

/// The requests that are not yet due, each with its claim, when it was asked and when it is due.
pub fn running_requests(db: &mut Db, now: Instant) -> Result<Vec<(RequestId, ClaimId, Instant, Instant)>> {
    use requests as t;
    Ok(t::table.filter(t::due.ge(now)).select((t::id, t::claim_id, t::asked_at, t::due)).order(t::id).load(db)?)
}

pub fn move_request(db: &mut Db, id: RequestId, due: Instant) -> Result<()> {
    diesel::update(requests::table.find(id)).set(requests::due.eq(due)).execute(db)?;
    Ok(())
}

pub fn add_answer(db: &mut Db, claim: ClaimId, answer: &Answer) -> Result<()> {
    use answers as t;
    let row = (
        t::id.eq(next_id!(db, t)),
        t::claim_id.eq(claim),
        t::request_id.eq(answer.request),
        t::answer.eq(&answer.text),
    );
    let stamp = (t::answered_by.eq(&answer.answered_by), t::answered_at.eq(answer.answered_at));
    diesel::insert_into(t::table).values((row, stamp)).execute(db)?;
    Ok(())
}

pub fn add_extension(db: &mut Db, claim: ClaimId, extension: &Extension) -> Result<()> {
    use extensions as t;
    let row = (
        t::id.eq(next_id!(db, t)),
        t::claim_id.eq(claim),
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

pub(super) fn load_requests(db: &mut Db, ids: &[ClaimId]) -> Result<ByClaim<Request>> {
    let rows = requests::table.filter(requests::claim_id.eq_any(ids)).order(requests::id).load(db)?.into_iter();
    Ok(rows
        .map(|(id, claim, question, asked_by, asked_at, due)| {
            (claim, Request { id, question, asked_by, asked_at, due })
        })
        .into_group_map())
}

pub(super) fn load_answers(db: &mut Db, ids: &[ClaimId]) -> Result<ByClaim<Answer>> {
    use answers as t;
    let query = t::table.filter(t::claim_id.eq_any(ids)).order(t::id);
    let rows =
        query.select((t::claim_id, t::request_id, t::answer, t::answered_by, t::answered_at)).load(db)?.into_iter();
    Ok(rows
        .map(|(claim, request, text, answered_by, answered_at)| {
            (claim, Answer { request, text, answered_by, answered_at })
        })
        .into_group_map())
}

pub(super) fn load_extensions(db: &mut Db, ids: &[ClaimId]) -> Result<ByClaim<Extension>> {
    use extensions as t;
    let query = t::table.filter(t::claim_id.eq_any(ids)).order(t::id);
    let rows = query
        .select((t::claim_id, t::deadline, t::until, t::reason, t::granted_by, t::granted_at))
        .load(db)?
        .into_iter();
    Ok(rows
        .map(|(claim, deadline, until, reason, granted_by, granted_at)| {
            (claim, Extension { deadline, until, reason, granted_by, granted_at })
        })
        .into_group_map())
}

pub(super) fn load_attestations(db: &mut Db, ids: Vec<i64>) -> Result<HashMap<ClaimId, Json<Attestation>>> {
    use attestations as t;
    if ids.is_empty() {
        return Ok(HashMap::new());
    }
    Ok(t::table.filter(t::id.eq_any(ids)).select((t::claim_id, t::attestation)).load(db)?.into_iter().collect())
}
