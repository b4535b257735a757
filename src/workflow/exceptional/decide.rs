//! Deciding a case, and reopening it.

use serde::Deserialize;
use utoipa::ToSchema;

use super::{findings, get, mitigation};
use crate::{
    platform::error::{Error, Result},
    rules::{
        accounts::access::Permission,
        exceptional::{
            case::Case,
            decision::{self, Decision, Objection, Verdict},
        },
        mail::{Topic, quoted},
    },
    storage::exceptional::case_records,
    values::{Labelled, Prose},
    workflow::{
        action::Tx,
        caps,
        claims::{Target, assign, authorise, conclude},
        mail::mailroom,
    },
};

#[derive(Debug, Deserialize, ToSchema)]
pub struct Ruling {
    pub reason: Prose,
    pub hours: Vec<Verdict>,
}

/// Records the decision and, in the same transaction, the validated caps that follow from it.
pub fn decide(tx: &mut Tx, target: Target, ruling: Ruling) -> Result<Case> {
    let case: Case = assign::take_to_decide(tx, target)?;
    let review = findings::review_with(tx, &case, &ruling.hours.iter().map(|it| it.hour).collect::<Vec<_>>())?;
    let hours = decision::judge(&case, &ruling.hours, review.to_beat, tx.now)?;
    let approved = hours.iter().filter(|(_, decided)| decided.approved.is_some());
    let despite = approved.flat_map(|(hour, _)| review.findings_of(*hour)).map(|finding| finding.code).collect();
    let decision =
        Decision { reason: ruling.reason, decided_by: tx.actor.name().to_owned(), decided_at: tx.now, hours, despite };
    case_records::add_decision(tx.db, case.id, &decision)?;

    let outcome = decision.state().label().to_lowercase();
    let news = quoted(&format!("{outcome}. The validated caps are on the case. The reason:"), &decision.reason);
    mailroom::tell_owner(tx, &case, Topic::of_outcome(decision.state()), &news)?;
    let case = conclude(
        tx,
        &case,
        "case.decided",
        format!(
            "{} the case as {outcome}: {}",
            tx.app.words("Decided", "Recorded that ERCOT decided"),
            decision.reason
        ),
        &decision,
    )?;
    caps::feed::note_case(tx, &case.qse, &case.resource, case.day)?;
    caps::validated::recalculate(tx, &case)?;
    Ok(case)
}

/// The validated caps stand until the next decision.
pub fn reopen(tx: &mut Tx, target: Target, reason: &Prose) -> Result<Case> {
    let case: Case = authorise(tx, target, Permission::Validate)?;
    if case.decision.is_none() {
        return Err(Error::conflict("not_decided", "This case has no decision to reopen."));
    }
    let case = set_aside(tx, &case, reason)?;
    mitigation::follow_rules(tx, &case)?;
    get(tx, case.id)
}

pub(super) fn set_aside(tx: &mut Tx, case: &Case, reason: &str) -> Result<Case> {
    case_records::set_decision_aside(tx.db, case.id)?;
    mailroom::tell_owner(
        tx,
        case,
        Topic::Reopening,
        "the decision is set aside. The reason is in the case's history.",
    )?;
    conclude(tx, case, "case.reopened", format!("Reopened the case: {reason}"), reason)
}

impl From<Objection> for Error {
    fn from(objection: Objection) -> Self {
        match objection {
            Objection::PricesOpen(_) => Self::conflict("prices_still_open", objection),
            Objection::NoAttestation => Self::conflict("attestation_missing", objection),
            Objection::NoEvidence => Self::conflict("evidence_missing", objection),
            Objection::Incomplete(_) | Objection::Hour(..) => Self::invalid("hours", objection),
        }
    }
}
