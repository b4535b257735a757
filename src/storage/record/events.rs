//! The audit trail: append-only, each event's hash covering the one before.

use std::collections::BTreeSet;

use diesel::prelude::*;
use serde::Serialize;
use utoipa::ToSchema;

use crate::{
    platform::{error::Result, secret},
    rules::{
        claims::{ClaimKind, Docket},
        exceptional::case::CaseId,
    },
    storage::db::{
        Db, Page, Stamp,
        schema::{cases, claim_events, events},
    },
    values::Instant,
};

#[derive(Debug, Clone, Serialize, Queryable, Insertable, ToSchema)]
#[diesel(table_name = events, treat_none_as_default_value = false)]
pub struct Event {
    pub id: i64,
    pub at: Instant,
    pub actor: String,
    pub action: String,
    #[serde(rename = "case")]
    pub case_id: Option<CaseId>,
    pub summary: String,
    /// JSON, kept as the very text that was hashed.
    pub detail: String,
    pub hash: String,
}

impl Event {
    /// What `hash` must be. The first event follows the empty string.
    pub fn hash_after(&self, previous: &str) -> Result<String> {
        let Self { id, at, actor, action, case_id, summary, detail, hash: _ } = self;
        Ok(secret::digest(serde_json::to_vec(&(previous, id, at.micros(), actor, action, case_id, summary, detail))?))
    }
}

/// Returns the event's id.
pub fn append(
    db: &mut Db,
    stamp: Stamp,
    action: &str,
    case_id: Option<CaseId>,
    summary: String,
    detail: String,
) -> Result<i64> {
    let (last, previous) = last(db)?;
    let (actor, action) = (stamp.by.to_owned(), action.to_owned());
    let mut event = Event { id: last + 1, at: stamp.at, actor, action, case_id, summary, detail, hash: String::new() };
    event.hash = event.hash_after(&previous)?;
    diesel::insert_into(events::table).values(event).execute(db)?;
    Ok(last + 1)
}

/// Like [`append`], into a claim's history.
pub fn append_to(
    db: &mut Db,
    stamp: Stamp,
    action: &str,
    claim: &Docket,
    summary: String,
    detail: String,
) -> Result<()> {
    let case = (claim.kind == ClaimKind::Case).then_some(CaseId(claim.number));
    let id = append(db, stamp, action, case, summary, detail)?;
    if case.is_none() {
        let link = (claim_events::claim_id.eq(claim.key), claim_events::event_id.eq(id));
        diesel::insert_into(claim_events::table).values(link).execute(db)?;
    }
    Ok(())
}

pub fn of_claim(db: &mut Db, claim: &Docket) -> Result<Vec<Event>> {
    if claim.kind == ClaimKind::Case {
        return of_case(db, CaseId(claim.number));
    }
    let linked = claim_events::table.filter(claim_events::claim_id.eq(claim.key)).select(claim_events::event_id);
    Ok(events::table.filter(events::id.eq_any(linked)).order(events::id).load(db)?)
}

/// The id and hash of the newest event: 0 and the empty string, before the first.
pub fn last(db: &mut Db) -> Result<(i64, String)> {
    let last = events::table.order(events::id.desc()).select((events::id, events::hash)).first(db).optional()?;
    Ok(last.unwrap_or_default())
}

/// Every case that an event names, and every case that is stored. The two should be the same.
pub fn cases(db: &mut Db) -> Result<BTreeSet<CaseId>> {
    let named: Vec<Option<CaseId>> = events::table.select(events::case_id).distinct().load(db)?;
    let stored: Vec<CaseId> = cases::table.select(cases::id).load(db)?;
    Ok(named.into_iter().flatten().chain(stored).collect())
}

pub fn of_case(db: &mut Db, case: CaseId) -> Result<Vec<Event>> {
    Ok(events::table.filter(events::case_id.eq(case)).order(events::id).load(db)?)
}

pub fn of_action(db: &mut Db, action: &str) -> Result<Vec<Event>> {
    Ok(events::table.filter(events::action.eq(action)).order(events::id).load(db)?)
}

pub fn newest(db: &mut Db, before: Option<i64>, size: u16) -> Result<Page<Event>> {
    let query = events::table.filter(events::id.lt(before.unwrap_or(i64::MAX))).order(events::id.desc());
    Ok(Page::cut(query.limit(i64::from(size) + 1).load(db)?, size, |event: &Event| event.id.to_string()))
}

/// The next stretch of the chain, oldest first.
pub fn after(db: &mut Db, id: i64) -> Result<Vec<Event>> {
    Ok(events::table.filter(events::id.gt(id)).order(events::id).limit(1000).load(db)?)
}
