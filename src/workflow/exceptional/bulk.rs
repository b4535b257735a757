//! One action on many cases. Each case takes it or refuses it alone, and the result says which.

use itertools::Itertools;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::{
    decide::{self, Ruling},
    findings,
};
use crate::{
    platform::error::{Error, Result},
    rules::{
        accounts::access::{Permission, UserId},
        exceptional::case::{Case, CaseId},
    },
    values::{Labelled, Prose},
    workflow::{
        action::{Tx, once},
        claims::{
            self, Target, assign,
            attest::{self, Signatory},
            authorise_open,
            documents::Upload,
            extend::{self, Grant},
            requests,
            upload::{self, Batch},
        },
    },
};

#[derive(Debug, Serialize, Deserialize, ToSchema)]
#[schema(as = BulkOutcome)]
pub struct Outcome {
    pub case: CaseId,
    pub done: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub code: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub message: Option<String>,
}

fn each<T>(
    tx: &mut Tx,
    permission: Permission,
    targets: &[Target],
    mut act: impl FnMut(&mut Tx, Target) -> Result<T>,
) -> Result<Vec<Outcome>> {
    tx.actor.require(permission)?;
    claims::check_size::<Case>(targets.len())?;
    let mut outcome = |tx: &mut Tx, target: &Target| match tx.attempt(|tx| act(tx, *target)) {
        Ok(_) => Ok(Outcome { case: CaseId(target.number), done: true, code: None, message: None }),
        Err(ours @ (Error::Unavailable(_) | Error::Internal(_))) => Err(ours),
        Err(refusal) => Ok(Outcome {
            case: CaseId(target.number),
            done: false,
            code: Some(refusal.code().to_owned()),
            message: Some(refusal.to_string()),
        }),
    };
    let in_turn = |target: &Target| {
        tx.give_way()?;
        once::part(tx, target.number, |tx| outcome(tx, target))
    };
    targets.iter().unique_by(|target| target.number).map(in_turn).collect()
}

/// Each document is stored once, and is evidence for every case that takes it.
pub fn upload(tx: &mut Tx, targets: &[Target], uploads: Vec<Upload>) -> Result<Vec<Outcome>> {
    let (mut batch, is_try) = (Batch::new(uploads)?, tx.is_tentative());
    claims::check_size::<Case>(targets.len())?;
    // A try cannot give way, and only asks whether the files are wanted. The first case that takes them settles that.
    let mut takes_them = |it: &Target| upload::authorise_evidence::<Case>(tx, *it, Permission::Submit, None).is_ok();
    if is_try && targets.iter().any(&mut takes_them) {
        return batch.store(tx).map(|()| Vec::new());
    }
    each(tx, Permission::Submit, targets, |tx, target| upload::attach::<Case>(tx, target, None, &mut batch))
}

pub fn attest(tx: &mut Tx, targets: &[Target], signatory: &Signatory) -> Result<Vec<Outcome>> {
    each(tx, Permission::Attest, targets, |tx, target| attest::attest::<Case>(tx, target, signatory.clone()))
}

pub fn assign(tx: &mut Tx, targets: &[Target], to: Option<UserId>) -> Result<Vec<Outcome>> {
    each(tx, Permission::Validate, targets, |tx, target| assign::assign::<Case>(tx, target, to))
}

pub fn ask(tx: &mut Tx, targets: &[Target], question: &Prose) -> Result<Vec<Outcome>> {
    each(tx, Permission::Validate, targets, |tx, target| requests::ask::<Case>(tx, target, &question.clone().into()))
}

pub fn extend(tx: &mut Tx, targets: &[Target], grant: &Grant) -> Result<Vec<Outcome>> {
    each(tx, Permission::Validate, targets, |tx, target| extend::extend::<Case>(tx, target, grant))
}

/// Approves, as submitted, the cases whose ledger bears out every price that needs proof. The rest need a look, one by one.
pub fn approve_clean(tx: &mut Tx, targets: &[Target], reason: &Prose) -> Result<Vec<Outcome>> {
    each(tx, Permission::Validate, targets, |tx, target| {
        let case: Case = authorise_open(tx, target, Permission::Validate)?;
        let review = findings::review(tx, &case)?;
        if !review.has_ledger {
            return Err(Error::conflict("no_ledger", "It has no ledger, so its prices have not been checked."));
        } else if !review.findings.is_empty() {
            let labels = review.findings.iter().map(|finding| finding.code.label()).unique().join("; ");
            return Err(Error::conflict("has_findings", format!("It has findings: {labels}.")));
        } else if case.unanswered().next().is_some() {
            return Err(Error::conflict("request_unanswered", "A request for information is unanswered."));
        }
        let hours = review.hours.iter().filter(|it| case.owes(it.hour)).map(|it| it.suggestion).collect();
        decide::decide(tx, target, Ruling { reason: reason.clone(), hours })
    })
}
