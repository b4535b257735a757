//! What a validator does with a dispute.

use std::collections::BTreeMap;

use chrono::TimeDelta;
use rust_decimal::Decimal;
use serde::Deserialize;
use serde_json::json;
use utoipa::ToSchema;

use super::{authorise, authorise_under_review, check_day, expect_statements, file, keep, remark, respond, review};
use crate::{
    platform::error::{At, Error, Result},
    rules::{
        accounts::access::Permission,
        claims::deadlines,
        disputes::{
            Dispute, DisputeRecord,
            ceiling::Allowance,
            filing::{Ground, ProofKind},
            outcome::{DisputeEnd, Ended, Remark, Resolution, share_out},
        },
        mail::{Topic, quoted},
    },
    storage::market::holidays,
    values::{Cost, Day, Labelled, Prose, Volume, to_cents},
    workflow::{
        action::{Tx, access},
        claims::{Target, assign},
        mail::mailroom,
    },
};

/// The dispute under review, which the actor now has.
fn take(tx: &mut Tx, target: Target) -> Result<Dispute> {
    authorise_under_review(tx, target, Permission::Validate)?;
    assign::take_to_decide(tx, target.number.into())
}

#[derive(Debug, Deserialize, ToSchema)]
#[schema(as = DisputeRuling)]
pub struct Ruling {
    pub resolution: Resolution,
    /// Left out of a plain grant: what is claimed, up to the ceiling.
    pub amount: Option<Cost>,
    pub reason: Prose,
    /// In house only: the day of ERCOT's resolution, from which the time to respond runs. Left out, today.
    pub resolved_on: Option<Day>,
}

pub fn resolve(tx: &mut Tx, target: Target, ruling: Ruling) -> Result<Dispute> {
    let Ruling { resolution, amount, reason, resolved_on } = ruling;
    let dispute = take(tx, target)?;
    let earliest = dispute.record.resolutions.last().map_or(dispute.day, |it| it.remark.at.day());
    let at = access::ercot_acted_at(tx, "resolved_on", resolved_on, earliest)?;
    let (mut record, mut resolved) =
        (dispute.record.clone(), dispute.resolved(resolution, Remark { at, ..remark(tx, Some(reason)) }));
    // What was settled before it was recorded stays as it was.
    resolved.effective_at = Some(tx.now);
    let ceilings = if resolution == Resolution::Denied { BTreeMap::new() } else { ceilings(tx, &dispute, resolution)? };
    resolved.amount = amount_of(&record, resolution, amount, to_cents(ceilings.values().sum()))?;
    resolved.shares = share_out(resolved.amount, &ceilings);
    let why = quoted("The reason:", resolved.remark.reason.as_deref().unwrap_or_default());
    let (topic, news) = match resolution {
        Resolution::Granted => {
            record.ended = Some(Ended { how: DisputeEnd::Granted, remark: remark(tx, None) });
            let part = if resolved.amount < record.filing.amount { " for less than was claimed" } else { "" };
            (Topic::Grant, format!("granted{part}. The amount is on its page, and joins the next statement."))
        }
        Resolution::GrantedWithExceptions => {
            let days = record.periods.to_reject_exceptions.into();
            let due = deadlines::request_due(&holidays::calendar(tx.db)?, at, days);
            (resolved.exceptions_due, resolved.effective_at) =
                (Some(due), Some(tx.now.max(due + TimeDelta::microseconds(1))));
            let news =
                format!("granted with exceptions. They count as accepted unless you reject them by {}.", due.long());
            (Topic::GrantWithExceptions, format!("{news} {why}"))
        }
        Resolution::Denied => {
            (Topic::Denial, format!("denied. ADR may begin until {}. {why}", resolved.adr_due.long()))
        }
    };
    let detail = json!({ "resolution": resolved, "ceilings": ceilings });
    record.resolutions.push(resolved);
    if resolution != Resolution::GrantedWithExceptions {
        expect_statements(tx, &record)?;
    }
    mailroom::tell_owner(tx, &dispute, topic, &news)?;
    let verb = tx.app.words("Resolved it", "Recorded ERCOT's resolution");
    keep(tx, &dispute, &record, "dispute.resolved", format!("{verb}: {}", resolution.label().to_lowercase()), detail)?;
    // One that is recorded late may have run its course.
    authorise(tx, dispute.number.into(), Permission::Validate)
}

/// Those that are known. A day whose ceiling is withheld can only be made an exception.
fn ceilings(tx: &mut Tx, dispute: &Dispute, resolution: Resolution) -> Result<BTreeMap<Day, Decimal>> {
    let review = review::review(tx, dispute)?;
    let known: BTreeMap<_, _> = review.days.iter().filter_map(|it| Some((it.day, it.working.ceiling?))).collect();
    if review.ceiling().is_none() && (resolution == Resolution::Granted || known.is_empty()) {
        let message = format!("Nothing can be granted while the ceiling is withheld. {}", review.gaps().join(" "));
        return Err(Error::conflict("ceiling_withheld", message));
    }
    Ok(known)
}

fn amount_of(record: &DisputeRecord, resolution: Resolution, given: Option<Cost>, ceiling: Decimal) -> Result<Cost> {
    let (claimed, refuse) = (record.filing.amount, |why: String| Err(Error::invalid("amount", why)));
    let amount = match (resolution, given) {
        (Resolution::Denied, Some(it)) if !it.get().is_zero() => {
            return refuse("a denial grants nothing; leave this out".into());
        }
        (Resolution::Denied, _) => return Ok(Cost::default()),
        (Resolution::GrantedWithExceptions, None) => return refuse("say how much is granted".into()),
        (Resolution::Granted, None) => claimed.get().min(ceiling).try_into().at("amount")?,
        (_, Some(amount)) => amount,
    };
    if amount.get() > ceiling || ceiling.is_zero() {
        refuse(format!("no grant may exceed the ceiling, which is {ceiling} (Protocol 9.14.7)"))
    } else if amount > claimed {
        refuse(format!("this is more than the {claimed} that is claimed"))
    } else if amount.get().is_zero() {
        refuse("to grant nothing, deny the dispute".into())
    } else {
        Ok(amount)
    }
}

/// For a dispute that should not have been filed. It is not judged on its merits, and may be filed anew.
pub fn reject(tx: &mut Tx, target: Target, reason: Prose) -> Result<Dispute> {
    let dispute = take(tx, target)?;
    respond::check_nothing_granted(tx, &dispute)?;
    let news = quoted("rejected. The reason:", &reason);
    let ended = Ended { how: DisputeEnd::Rejected, remark: remark(tx, Some(reason)) };
    let record = DisputeRecord { ended: Some(ended), ..dispute.record.clone() };
    mailroom::tell_owner(tx, &dispute, Topic::Rejection, &news)?;
    keep(
        tx,
        &dispute,
        &record,
        "dispute.rejected",
        tx.app.words("Rejected the dispute", "Recorded that ERCOT rejected the dispute"),
        &record.ended,
    )
}

/// To correct a resolution, or to record what ADR came to. A grant in effect stays so until the next resolution is.
pub fn reopen(tx: &mut Tx, target: Target, reason: Prose) -> Result<Dispute> {
    let dispute = authorise(tx, target, Permission::Validate)?;
    if dispute.record.is_under_review() {
        return Err(Error::conflict("dispute_open", format!("{} is under review already.", dispute.name())));
    }
    if dispute.record.end() == Some(DisputeEnd::Withdrawn) {
        return Err(Error::conflict("dispute_closed", "The QSE withdrew this dispute, so only it can file again."));
    }
    file::check_alone(tx, dispute.number, &dispute.qse, &dispute.record.filing)?;
    let (mut record, remark) = (DisputeRecord { ended: None, ..dispute.record.clone() }, remark(tx, Some(reason)));
    if let Some(last) = record.resolutions.last_mut() {
        last.suspend(tx.now);
        last.set_aside.get_or_insert(remark.clone());
    }
    record.reopened = Some(remark.clone());
    mailroom::tell_owner(tx, &dispute, Topic::Reopening, "reopened. The reason is on its page.")?;
    let summary = format!("Reopened the dispute: {}", remark.reason.as_deref().unwrap_or_default());
    keep(tx, &dispute, &record, "dispute.reopened", summary, remark)
}

/// Replaces the day's. With both left out, it takes the day's back.
#[derive(Debug, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct Allowing {
    /// Burn beyond the excess that the rule pays unasked. It counts while an officer's attestation stands.
    pub extra_mmbtu: Option<Volume>,
    /// Pipeline penalties, Protocol 9.14.7(5).
    pub penalties: Option<Cost>,
    pub reason: Prose,
}

pub fn allow(tx: &mut Tx, target: Target, day: Day, allowing: Allowing) -> Result<Dispute> {
    let dispute = take(tx, target)?;
    check_day(&dispute, day)?;
    let (extra_fuel, penalties) = (allowing.extra_mmbtu.unwrap_or_default(), allowing.penalties.unwrap_or_default());
    let mut record = dispute.record.clone();
    if extra_fuel.get().is_zero() && penalties.get().is_zero() {
        record.allowances.remove(&day);
        return keep(
            tx,
            &dispute,
            &record,
            "dispute.allowed",
            format!("Took back the allowance for {day}"),
            allowing.reason,
        );
    }
    let reviewed = review::of_day(tx, &dispute, day)?;
    if !reviewed.revised {
        let message = format!("The rules of {day} allow neither more fuel nor penalties.");
        return Err(Error::conflict("no_allowance", message));
    }
    if !penalties.get().is_zero() && record.filing.ground != Ground::Gas {
        return Err(Error::invalid("penalties", "pipeline penalties belong to a dispute of gas (Protocol 9.14.7(5))"));
    }
    if !extra_fuel.get().is_zero() {
        if !reviewed.fuel.is_some_and(|it| it.pays_excess) {
            let why = "more fuel needs a RUC commitment and approved verifiable costs (Protocol 9.14.7(1))";
            return Err(Error::invalid("extra_mmbtu", why));
        }
        if dispute.attestation.is_none() {
            let message = "More fuel can be allowed only once an officer of the QSE has attested the dispute.";
            return Err(Error::conflict("attestation_missing", message));
        }
    }
    let allowance = Allowance { extra_fuel, penalties, remark: remark(tx, Some(allowing.reason)) };
    let terms = |it: &Allowance| (it.extra_fuel, it.penalties, it.remark.reason.clone());
    if record.allowances.get(&day).map(terms) != Some(terms(&allowance)) {
        record.allowances.insert(day, allowance.clone());
    }
    keep(tx, &dispute, &record, "dispute.allowed", format!("Allowed more for {day}"), (day, allowance))
}

/// Records the Board's approval of proof of another kind or, under the revised rule, the validator's own.
pub fn approve_proof(tx: &mut Tx, target: Target, reason: Prose) -> Result<Dispute> {
    let dispute = take(tx, target)?;
    if dispute.record.proof.kind != ProofKind::Other {
        return Err(Error::conflict("no_approval_needed", "Only proof of another kind takes an approval."));
    }
    let mut record = dispute.record.clone();
    if record.proof_approval.as_ref().is_none_or(|it| it.reason.as_ref() != Some(&reason)) {
        record.proof_approval = Some(remark(tx, Some(reason)));
    }
    keep(tx, &dispute, &record, "dispute.proof_approved", "Recorded the approval of its proof", &record.proof_approval)
}
