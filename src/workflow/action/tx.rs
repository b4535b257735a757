//! The transaction that every action runs in.

use serde::Serialize;

use super::{App, long_work::Onlooker, once::Slot, undertaking::Sequel};
use crate::{
    platform::error::Result,
    rules::{accounts::access::Actor, claims::Docket, exceptional::case::CaseId},
    storage::{
        db::{Db, Stamp, Turn},
        record::events::{self, About, Deed},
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
    pub(super) held_clock: Option<Instant>,
    /// `None` where nothing may be committed: in a read, a copy or a savepoint.
    pub(super) turn: Option<&'a mut Turn>,
    pub(super) sequels: &'a mut Vec<Sequel>,
    pub(super) onlooker: Option<Onlooker<'a>>,
    /// Of the request's idempotency key.
    pub(super) slot: Option<&'a Slot>,
}

/// Who acts, and as of when.
#[derive(Debug, Clone, Copy)]
pub struct Doer<'a> {
    pub actor: &'a Actor,
    pub at: Instant,
}

impl<'a> Doer<'a> {
    /// `action` is a stable code; `summary` is for people.
    pub fn deed(
        self,
        action: &'a str,
        about: impl Into<About>,
        summary: impl Into<String>,
        detail: impl Serialize,
    ) -> Result<Deed<'a>> {
        let (stamp, detail) = (Stamp { at: self.at, by: self.actor.name() }, serde_json::to_string(&detail)?);
        Ok(Deed { stamp, action, about: about.into(), summary: summary.into(), detail })
    }
}

impl<'a> Tx<'a> {
    /// Runs `work`, and undoes it unless it succeeds with a value to `keep`. The transaction goes on either way.
    pub fn keep_if<T>(
        &mut self,
        keep: impl FnOnce(&T) -> bool,
        work: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        self.db.mark()?;
        let turn = self.turn.take();
        let outcome = work(self);
        self.turn = turn;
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

    pub(super) fn reborrow(&mut self) -> Tx<'_> {
        Tx { db: self.db, turn: self.turn.as_deref_mut(), sequels: self.sequels, ..*self }
    }

    /// The same transaction, on behalf of someone who has just proved who they are.
    pub fn acting_as<'b>(&'b mut self, actor: &'b Actor) -> Tx<'b> {
        Tx { actor, ..self.reborrow() }
    }

    /// The same transaction, for another request that shares it or an earlier one that it finishes.
    pub fn on_behalf<'b>(&'b mut self, Doer { actor, at }: Doer<'b>) -> Tx<'b> {
        Tx { actor, now: at, ..self.reborrow() }
    }

    pub fn doer(&self) -> Doer<'a> {
        Doer { actor: self.actor, at: self.now }
    }

    /// The sender of a request that really arrived at `received`.
    pub fn sender<'b>(&self, actor: &'b Actor, received: Instant) -> Doer<'b> {
        Doer { actor, at: self.held_clock.unwrap_or(received) }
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
        let deed = self.doer().deed(action, case, summary, detail)?;
        events::append(self.db, vec![deed])
    }

    /// Like [`Self::record`], into a claim's history, which its QSE reads.
    pub fn record_on(
        &mut self,
        claim: &Docket,
        action: &str,
        summary: impl Into<String>,
        detail: impl Serialize,
    ) -> Result<()> {
        let deed = self.doer().deed(action, claim, summary, detail)?;
        events::append(self.db, vec![deed])
    }
}
