//! The fuel dispute after a RUC, Protocol 9.14.7.

pub mod evidence;
pub mod file;
mod recoveries;
pub mod resolve;
pub mod respond;
pub mod review;

use serde::Serialize;

pub use self::recoveries::{
    Recovery, Start, first_recoverable, recoverable, recoverable_on, start, tell_of_recoveries,
};
use crate::{
    platform::error::{Error, Result},
    rules::{
        accounts::access::{Actor, Permission},
        claims::{Claim, ClaimId, ClaimKind},
        disputes::{
            Dispute, DisputeRecord,
            outcome::{DisputeEnd, Remark},
        },
    },
    storage::{
        claims::{
            dockets,
            queue::{Cursor, Filter, Order},
        },
        db::Page,
        disputes,
        record::jobs::{self, Job},
    },
    values::{Day, Instant, Prose},
    workflow::{
        action::Tx,
        claims::{self, Target, remind},
        settlement::schedule,
    },
};

pub fn get(tx: &mut Tx, number: i64) -> Result<Dispute> {
    Ok(claims::get::<Dispute>(tx, number)?.brought_to(tx.now))
}

pub fn list(tx: &mut Tx, filter: Filter, order: Order, after: Option<Cursor>, size: u16) -> Result<Page<Dispute>> {
    Ok(claims::queue::of_kind::<Dispute>(tx, filter, order, after, size)?.map(|it| it.brought_to(tx.now)))
}

/// The scheduler's visit to a claim of any kind. A grant that it makes final needs a statement to carry it.
pub fn ring(tx: &mut Tx, key: ClaimId, since: Instant) -> Result<()> {
    remind::ring(tx, key, since)?;
    let head = dockets::head(tx.db, key)?;
    if head.kind != ClaimKind::Dispute {
        return Ok(());
    }
    let dispute = get(tx, head.number)?;
    if dispute.record.end() == Some(DisputeEnd::DeemedAccepted) {
        expect_statements(tx, &dispute.record)
    } else {
        Ok(())
    }
}

/// Sees that a statement follows for each day whose share the latest resolution changes.
fn expect_statements(tx: &mut Tx, record: &DisputeRecord) -> Result<()> {
    let mut effective = record.resolutions.iter().rev().filter(|it| it.effective_at.is_some());
    let both = [effective.next(), effective.next()];
    for &day in record.days() {
        let [now, before] = both.map(|it| it.and_then(|it| it.shares.get(&day)).copied().unwrap_or_default());
        if now != before {
            schedule::expect_grant(tx, day)?;
        }
    }
    Ok(())
}

/// Like [`claims::authorise`], but first takes any turn that the scheduler has not come to.
fn authorise(tx: &mut Tx, target: Target, permission: Permission) -> Result<Dispute> {
    let dispute: Dispute = claims::authorise(tx, target, permission)?;
    let Some(at) = dispute.turns_at().filter(|&at| at <= tx.now) else { return Ok(dispute) };
    let since = jobs::due_at(tx.db, Job::Claim(dispute.key))?.unwrap_or(at);
    ring(&mut tx.acting_as(&Actor::Scheduler), dispute.key, since)?;
    claims::get(tx, target.number)
}

/// The dispute, if it has neither ended nor been resolved.
fn authorise_under_review(tx: &mut Tx, target: Target, permission: Permission) -> Result<Dispute> {
    let dispute = authorise(tx, target, permission)?;
    if dispute.record.ended.is_some() {
        return Err(dispute.refusal());
    }
    if dispute.record.standing().is_some() {
        let message =
            format!("{} is resolved, and awaits the QSE's response. Only ERCOT can reopen it.", dispute.name());
        return Err(Error::conflict("dispute_resolved", message));
    }
    Ok(dispute)
}

/// Ends an action that gave what was `before` it a new `record`. A repeat leaves no trace.
fn keep(
    tx: &mut Tx,
    before: &Dispute,
    record: &DisputeRecord,
    action: &str,
    summary: impl Into<String>,
    detail: impl Serialize,
) -> Result<Dispute> {
    if *record == before.record {
        return Ok(before.clone());
    }
    disputes::update(tx.db, before.number, record)?;
    claims::conclude(tx, before, action, summary, detail)
}

fn remark(tx: &Tx, reason: Option<Prose>) -> Remark {
    Remark { by: tx.actor.name().to_owned(), at: tx.now, reason }
}

fn check_day(dispute: &Dispute, day: Day) -> Result<()> {
    dispute.record.days().contains(&day).then_some(()).ok_or(Error::NotFound("day in this dispute"))
}
