//! The audit trail: append-only, each event's hash covering the one before.

use std::collections::BTreeSet;

use diesel::prelude::*;
use serde::Serialize;
use utoipa::ToSchema;

use crate::{
    platform::{error::Result, secret},
    rules::{
        claims::{ClaimId, ClaimKind, Docket},
        exceptional::case::CaseId,
    },
    storage::db::{
        Db, Stamp,
        rows::{self, row},
        schema::{cases, claim_events, events},
    },
    values::Instant,
};

#[derive(Debug, Clone, Serialize, Queryable, ToSchema)]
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

/// An event that has no place in the chain yet.
pub struct Deed<'a> {
    pub stamp: Stamp<'a>,
    pub action: &'a str,
    pub about: About,
    pub summary: String,
    pub detail: String,
}

/// Whose history an event is part of.
#[derive(Debug, Clone, Copy)]
pub enum About {
    Nothing,
    Case(CaseId),
    OtherClaim(ClaimId),
}

impl From<Option<CaseId>> for About {
    fn from(case: Option<CaseId>) -> Self {
        case.map_or(Self::Nothing, Self::Case)
    }
}

impl From<&Docket> for About {
    fn from(claim: &Docket) -> Self {
        if claim.kind == ClaimKind::Case { Self::Case(CaseId(claim.number)) } else { Self::OtherClaim(claim.key) }
    }
}

pub fn append(db: &mut Db, deeds: Vec<Deed>) -> Result<()> {
    if deeds.is_empty() {
        return Ok(());
    }
    let ((last, mut previous), mut chain, mut links) = (last(db)?, Vec::new(), Vec::new());
    for (id, Deed { stamp, action, about, summary, detail }) in (last + 1..).zip(deeds) {
        let case_id = if let About::Case(case) = about { Some(case) } else { None };
        if let About::OtherClaim(claim) = about {
            links.push(row![claim, id]);
        }
        let (actor, action) = (stamp.by.to_owned(), action.to_owned());
        let event = Event { id, at: stamp.at, actor, action, case_id, summary, detail, hash: String::new() };
        previous = event.hash_after(&previous)?;
        chain.push(row![id, event.at, event.actor, event.action, case_id, event.summary, event.detail, previous]);
    }
    rows::insert(db, "events", chain)?;
    rows::insert(db, "claim_events", links)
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

/// The next stretch of the chain, oldest first.
pub fn after(db: &mut Db, id: i64) -> Result<Vec<Event>> {
    Ok(events::table.filter(events::id.gt(id)).order(events::id).limit(1000).load(db)?)
}
