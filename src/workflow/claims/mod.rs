//! What can be done to a claim of any kind, one file for each action.
//!
//! An action begins with [`authorise`] and ends with [`conclude`]. So does each action that a kind adds.

pub mod assign;
pub mod attest;
pub mod bulk;
pub mod dispatch;
pub mod documents;
pub mod extend;
pub mod notes;
pub mod query;
pub mod queue;
mod readiness;
pub mod reading;
pub mod remind;
pub mod requests;
mod search;
mod selection;
mod target;
pub mod upload;

use serde::Serialize;

pub use self::{
    selection::{MOST_SELECTED, Pick, select, select_any},
    target::Target,
};
use crate::{
    platform::error::{Error, Result},
    rules::{accounts::access::Permission, claims::Docket, mail::Topic},
    storage::{
        claims::dockets::{self, Stored},
        record::{
            events::{self, Deed, Event},
            jobs::{self, Job},
        },
    },
    workflow::{
        action::{Doer, Tx},
        mail::mailroom,
    },
};

pub fn get<C: Stored>(tx: &mut Tx, number: i64) -> Result<C> {
    let claim = dockets::load(tx.db, number)?;
    see(tx, claim)
}

fn see<C: Stored>(tx: &Tx, claim: Option<C>) -> Result<C> {
    tx.actor.require(C::KIND.needs(Permission::Read))?;
    match tx.actor.entity() {
        Some(entity) => claim.filter(|it| it.delegate() == Some(entity)).ok_or(Error::NotFound(C::NOUN)),
        // Its QSE learns only the costs that are approved: Verifiable Cost Manual, Appendix 12.
        None => tx.actor.see(claim.filter(|it| it.delegate().is_none() || tx.actor.may(Permission::Oversee))),
    }
}

/// Oldest first.
pub fn history(tx: &mut Tx, claim: &Docket) -> Result<Vec<Event>> {
    events::of_claim(tx.db, claim)
}

/// The claim, if the actor may see it, has the `permission`, and has missed no change to it.
pub fn authorise<C: Stored>(tx: &mut Tx, target: Target, permission: Permission) -> Result<C> {
    let claim: C = get(tx, target.number)?;
    tx.actor.require(C::KIND.needs(permission))?;
    if target.version.is_some_and(|seen| seen != claim.version) {
        let message =
            format!("Someone changed this {} after you opened it. Check it as it stands now, then try again.", C::NOUN);
        return Err(Error::conflict("case_changed", message));
    }
    Ok(claim)
}

/// Like [`authorise`], for the actions that a claim no longer takes once it has ended.
pub fn authorise_open<C: Stored>(tx: &mut Tx, target: Target, permission: Permission) -> Result<C> {
    let claim: C = authorise(tx, target, permission)?;
    if claim.ending().is_some() { Err(claim.refusal()) } else { Ok(claim) }
}

/// Ends an action on what was `before` it: records it, and returns the claim as it now stands.
pub fn conclude<C: Stored>(
    tx: &mut Tx,
    before: &C,
    action: &str,
    summary: impl Into<String>,
    detail: impl Serialize,
) -> Result<C> {
    // A deadline that passed while the scheduler was away was missed, whatever this action brings.
    let unrung = jobs::due_at(tx.db, Job::Claim(before.key))?.filter(|&due| due <= tx.now);
    if let Some(since) = unrung {
        remind::note_misses(tx, before, since)?;
    }
    let mut claim: C = dockets::load(tx.db, before.number)?.ok_or(Error::NotFound(C::NOUN))?;
    if before.ending().is_some() && claim.assignee.is_some() && assign::assignee(tx, &claim)?.is_none() {
        dockets::assign(tx.db, claim.key, None)?;
        claim.assignee = None;
    }
    let claim = enter(tx, claim, action, summary, detail)?;
    unrung.map_or(Ok(()), |since| remind::send_reminders(tx, &claim, since)).map(|()| claim)
}

/// Records the action that made the `claim` what it is, and lists it so. A new claim needs no more than this.
pub fn enter<C: Stored>(
    tx: &mut Tx,
    mut claim: C,
    action: &str,
    summary: impl Into<String>,
    detail: impl Serialize,
) -> Result<C> {
    let doer = tx.doer();
    let deed = doer.deed(action, &*claim, summary, detail)?;
    enter_all(tx, &mut [(doer, &mut claim)], vec![deed]).map(|()| claim)
}

/// Like [`enter`], for several claims, in the same few statements however many they are.
pub fn enter_all<C: Stored>(tx: &mut Tx, claims: &mut [(Doer, &mut C)], deeds: Vec<Deed>) -> Result<()> {
    claims.iter_mut().for_each(|(_, claim)| claim.version += 1);
    remind::file_all(tx, claims)?;
    events::append(tx.db, deeds)?;
    readiness::notice(tx, &claims.iter().map(|(_, claim)| &**claim).collect::<Vec<_>>())?;
    for (doer, claim) in claims {
        let tx = &mut tx.on_behalf(*doer);
        if remind::note_lapse(tx, *claim)? {
            mailroom::tell_owner(
                tx,
                *claim,
                Topic::Lapse,
                "it has lapsed, as it is incomplete and documents have closed.",
            )?;
        }
    }
    Ok(())
}
