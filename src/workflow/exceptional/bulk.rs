//! One decision on many cases.

use std::collections::BTreeMap;

use itertools::Itertools;

use super::{
    decide::{self, Ruling},
    findings::{self, Review},
};
use crate::{
    platform::{
        error::{Error, Result},
        secret,
    },
    rules::{
        accounts::access::Permission,
        exceptional::{
            case::Case,
            decision::{self, DecidedHour, Verdict},
            findings::Finding,
        },
    },
    values::{Hour, Labelled, Prose, coded_enum},
    workflow::{
        action::Tx,
        claims::{
            Pick, Target, assign, authorise_open,
            bulk::{Outcome, each},
        },
    },
};

/// The open case, if its ledger can settle it without a closer look.
fn checked(tx: &mut Tx, target: Target) -> Result<(Case, Review)> {
    let case: Case = authorise_open(tx, target, Permission::Validate)?;
    let review = findings::review(tx, &case)?;
    if !review.has_ledger {
        return Err(Error::conflict("no_ledger", "It has no ledger, so its prices have not been checked."));
    }
    Ok((case, review))
}

fn suggestions(case: &Case, review: &Review) -> Result<Vec<Verdict>> {
    if case.unanswered().next().is_some() {
        return Err(Error::conflict("request_unanswered", "A request for information is unanswered."));
    }
    Ok(review.hours.iter().filter(|it| case.owes(it.hour)).map(|it| it.suggestion).collect())
}

/// Approves, as submitted, the cases whose ledger bears out every price that needs proof.
pub fn approve_clean(tx: &mut Tx, targets: &[Target], reason: &Prose) -> Result<Vec<Outcome>> {
    each(tx, Permission::Validate, &targets.iter().copied().map(Pick::case).collect_vec(), |tx, _, target| {
        let (case, review) = checked(tx, target)?;
        if !review.findings.is_empty() {
            let labels = review.findings.iter().map(|finding| finding.code.label()).unique().join("; ");
            return Err(Error::conflict("has_findings", format!("It has findings: {labels}.")));
        }
        decide::decide(tx, target, Ruling { reason: reason.clone(), hours: suggestions(&case, &review)? }).map(drop)
    })
}

coded_enum! {
    /// How cases that have findings are decided together.
    Course {
        Ledger = "ledger", "Follow the ledger";
        Reject = "reject", "Reject every hour";
    }
}

/// A decision that is not yet made.
pub struct Proposal {
    pub case: Case,
    pub findings: Vec<Finding>,
    pub hours: BTreeMap<Hour, DecidedHour>,
    verdicts: Vec<Verdict>,
}

impl Proposal {
    /// Stands for all that is shown of it. A case's version would not do: another ledger or a new FIP changes findings.
    pub fn seal(&self) -> Result<String> {
        Ok(secret::digest(serde_json::to_string(&(&self.hours, &self.findings))?))
    }
}

/// What the `course` makes of a case that has findings, or why the case cannot be decided with others.
pub fn propose(tx: &mut Tx, target: Target, course: Course) -> Result<Proposal> {
    let (case, review) = checked(tx, target)?;
    if review.findings.is_empty() {
        return Err(Error::conflict("no_findings", "It has no finding."));
    }
    let me = tx.actor.user()?.id;
    if let Some(colleague) = assign::assignee(tx, &case)?.filter(|it| it.id != me) {
        return Err(Error::conflict("assigned_to_another", format!("{} has it.", colleague.name)));
    }
    let mut verdicts = suggestions(&case, &review)?;
    if course == Course::Reject {
        verdicts.iter_mut().for_each(|it| (it.outcome, it.wafp) = (decision::Outcome::Rejected, None));
    }
    let hours = decision::judge(&case, &verdicts, review.to_beat, tx.now)?;
    Ok(Proposal { case, findings: review.findings, hours, verdicts })
}

/// Makes each proposal that is still as it was shown. `seal_of` gives the [`Proposal::seal`] that was, by a case's id.
pub fn decide_as_shown<'a>(
    tx: &mut Tx,
    targets: &[Target],
    seal_of: impl Fn(i64) -> &'a str,
    course: Course,
    reason: &Prose,
) -> Result<Vec<Outcome>> {
    each(tx, Permission::Validate, &targets.iter().copied().map(Pick::case).collect_vec(), |tx, _, target| {
        let proposal = propose(tx, target, course)?;
        if proposal.seal()? != seal_of(target.number) {
            let message = "Its findings or outcomes changed after you opened the page. Check them as they stand now.";
            return Err(Error::conflict("case_changed", message));
        }
        decide::decide(tx, target, Ruling { reason: reason.clone(), hours: proposal.verdicts }).map(drop)
    })
}
