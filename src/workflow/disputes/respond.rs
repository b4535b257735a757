//! How a QSE ends its dispute, or responds to ERCOT's resolution.

use super::{authorise, expect_statements, keep, remark};
use crate::{
    platform::error::{Error, Result},
    rules::{
        accounts::access::Permission,
        claims::Claim,
        disputes::{
            Dispute,
            outcome::{DisputeEnd, Ended},
        },
        mail::Topic,
    },
    values::{Labelled, Prose},
    workflow::{
        action::Tx,
        claims::{Target, assign},
    },
};

pub fn withdraw(tx: &mut Tx, target: Target, reason: Option<Prose>) -> Result<Dispute> {
    let dispute = authorise(tx, target, Permission::Submit)?;
    if !matches!(dispute.record.end(), None | Some(DisputeEnd::Adr)) {
        return Err(dispute.refusal());
    }
    check_nothing_granted(tx, &dispute)?;
    end(tx, &dispute, DisputeEnd::Withdrawn, reason, "dispute.withdrawn")
}

/// Otherwise the days could be disputed, and paid, a second time.
pub(super) fn check_nothing_granted(tx: &Tx, dispute: &Dispute) -> Result<()> {
    if dispute.record.in_guarantee(tx.now).is_zero() {
        return Ok(());
    }
    Err(Error::conflict("grant_in_effect", "An earlier grant is in effect, and only a new resolution can replace it."))
}

pub fn accept(tx: &mut Tx, target: Target) -> Result<Dispute> {
    let dispute = with_exceptions(tx, target)?;
    end(tx, &dispute, DisputeEnd::Accepted, None, "dispute.accepted")
}

/// ERCOT looks again, and the grant waits for its next resolution.
pub fn reject_exceptions(tx: &mut Tx, target: Target, reason: Prose) -> Result<Dispute> {
    let dispute = with_exceptions(tx, target)?;
    let (mut record, remark) = (dispute.record.clone(), remark(tx, Some(reason)));
    if let Some(last) = record.resolutions.last_mut() {
        (last.effective_at, last.set_aside) = (None, Some(remark.clone()));
    }
    assign::tell_validator(
        tx,
        &dispute,
        Topic::Response,
        "the QSE rejected the exceptions, so it needs a new resolution.",
    )?;
    keep(tx, &dispute, &record, "dispute.exceptions_rejected", "Rejected the exceptions", remark)
}

fn with_exceptions(tx: &mut Tx, target: Target) -> Result<Dispute> {
    let dispute = authorise(tx, target, Permission::Submit)?;
    match dispute.record.end() {
        Some(_) => Err(dispute.refusal()),
        None if dispute.record.awaits_acceptance() => Ok(dispute),
        None => Err(Error::conflict("no_exceptions", format!("{} has no exceptions to respond to.", dispute.name()))),
    }
}

pub fn begin_adr(tx: &mut Tx, target: Target, reason: Prose) -> Result<Dispute> {
    let dispute = authorise(tx, target, Permission::Submit)?;
    match dispute.record.adr_due() {
        Some(due) if tx.now <= due => end(tx, &dispute, DisputeEnd::Adr, Some(reason), "dispute.adr_begun"),
        _ if dispute.record.ended.is_some() => Err(dispute.refusal()),
        _ => Err(Error::conflict(
            "not_resolved",
            "ADR can begin only after a resolution that grants less than is claimed.",
        )),
    }
}

fn end(tx: &mut Tx, dispute: &Dispute, how: DisputeEnd, reason: Option<Prose>, action: &str) -> Result<Dispute> {
    let mut record = dispute.record.clone();
    record.ended = Some(Ended { how, remark: remark(tx, reason) });
    match record.resolutions.last_mut() {
        Some(last) if how == DisputeEnd::Accepted => {
            last.effective_at = Some(tx.now);
            expect_statements(tx, &record)?;
        }
        Some(last) => last.suspend(tx.now),
        None => {}
    }
    assign::tell_validator(tx, dispute, Topic::Response, &format!("{}.", how.label()))?;
    keep(tx, dispute, &record, action, how.label(), &record.ended)
}
