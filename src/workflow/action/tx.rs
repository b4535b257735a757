//! The transaction that every action runs in.

use serde::Serialize;

use super::App;
use crate::{
    platform::error::Result,
    rules::{accounts::access::Actor, claims::Docket, exceptional::case::CaseId},
    storage::{
        db::{Db, Stamp},
        record::events,
    },
    values::Instant,
};

/// One transaction, on behalf of one actor, at one instant.
pub struct Tx<'a> {
    pub db: &'a mut Db,
    pub app: &'a App,
    pub actor: &'a Actor,
    /// The time that the rules go by. In a sandbox it may be held.
    pub now: Instant,
    /// The time that sign-ins and mail retries go by.
    pub real_now: Instant,
}

impl<'a> Tx<'a> {
    /// Runs `work`, and undoes it unless it succeeds with a value to `keep`. The transaction goes on either way.
    pub fn keep_if<T>(
        &mut self,
        keep: impl FnOnce(&T) -> bool,
        work: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        self.db.mark()?;
        let outcome = work(self);
        self.db.settle(outcome.as_ref().is_ok_and(keep)).and(outcome)
    }

    /// Runs `work`, and undoes it if it fails.
    pub fn attempt<T>(&mut self, work: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.keep_if(|_| true, work)
    }

    /// Runs `work`, then undoes it, however it went.
    pub fn rehearse<T>(&mut self, work: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.keep_if(|_| false, work)
    }

    /// The same transaction, on behalf of someone who has just proved who they are.
    pub fn acting_as<'b>(&'b mut self, actor: &'b Actor) -> Tx<'b> {
        Tx { db: self.db, app: self.app, actor, now: self.now, real_now: self.real_now }
    }

    pub fn stamp(&self) -> Stamp<'a> {
        Stamp { at: self.now, by: self.actor.name() }
    }

    /// Appends to the audit trail. `action` is a stable code; `summary` is for people.
    pub fn record(
        &mut self,
        action: &str,
        case: Option<CaseId>,
        summary: impl Into<String>,
        detail: impl Serialize,
    ) -> Result<()> {
        let stamp = self.stamp();
        events::append(self.db, stamp, action, case, summary.into(), serde_json::to_string(&detail)?).map(drop)
    }

    /// Like [`Self::record`], into a claim's history, which its QSE reads.
    pub fn record_on(
        &mut self,
        claim: &Docket,
        action: &str,
        summary: impl Into<String>,
        detail: impl Serialize,
    ) -> Result<()> {
        let stamp = self.stamp();
        events::append_to(self.db, stamp, action, claim, summary.into(), serde_json::to_string(&detail)?)
    }
}
