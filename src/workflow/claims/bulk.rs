//! One action on many claims of any kinds. Each takes it or refuses it alone, and the result says which.

use std::{fmt, str::FromStr};

use itertools::Itertools;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::{
    Target, assign,
    attest::{self, Signatory},
    authorise_open,
    documents::Upload,
    extend::{self, Grant},
    requests::{self, Inquiry},
    selection::{Pick, check_count},
    upload::{self, Batch},
};
use crate::{
    platform::error::{Error, Result},
    rules::{
        accounts::access::{Permission, UserId},
        claims::{ClaimKind, ClaimRef, RequestId, deadlines::Deadline},
        exceptional::case::CaseId,
    },
    storage::{claims::dockets::Stored, kinds::of_kind},
    values::{BadValue, Day, Prose, schema, serde_as_text},
    workflow::action::{Tx, once},
};

#[derive(Debug, Serialize, Deserialize, ToSchema)]
#[schema(as = BulkOutcome)]
pub struct Outcome {
    pub claim: ClaimRef,
    /// The claim's id, if it is a case.
    #[serde(skip_serializing_if = "Option::is_none")]
    case: Option<CaseId>,
    pub done: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    code: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub message: Option<String>,
}

/// What is kept of one claim's turn, so that a repeat of the request passes it by.
#[derive(Default, Serialize, Deserialize)]
struct Attempt {
    code: Option<String>,
    message: Option<String>,
}

impl Attempt {
    fn make<T>(tx: &mut Tx, act: impl FnOnce(&mut Tx) -> Result<T>) -> Result<Self> {
        match tx.attempt(|tx| act(tx)) {
            Ok(_) => Ok(Self::default()),
            Err(ours @ (Error::Unavailable(_) | Error::Internal(_))) => Err(ours),
            Err(refusal) => Ok(Self { code: Some(refusal.code().to_owned()), message: Some(refusal.to_string()) }),
        }
    }

    fn on(self, claim: ClaimRef) -> Outcome {
        let case = (claim.kind == ClaimKind::Case).then_some(CaseId(claim.number));
        Outcome { claim, case, done: self.code.is_none(), code: self.code, message: self.message }
    }
}

/// Carries out `act`, or undoes it and says why it was refused.
pub fn attempt<T>(tx: &mut Tx, claim: ClaimRef, act: impl FnOnce(&mut Tx) -> Result<T>) -> Result<Outcome> {
    Attempt::make(tx, act).map(|it| it.on(claim))
}

fn authorise(tx: &Tx, permission: Permission, picks: &[Pick]) -> Result<()> {
    let kinds = picks.iter().map(|it| it.claim.kind).pad_using(1, |_| ClaimKind::Case);
    kinds.unique().try_for_each(|kind| tx.actor.require(kind.needs(permission)))?;
    check_count(picks.len())
}

pub fn each(
    tx: &mut Tx,
    permission: Permission,
    picks: &[Pick],
    mut act: impl FnMut(&mut Tx, ClaimKind, Target) -> Result<()>,
) -> Result<Vec<Outcome>> {
    authorise(tx, permission, picks)?;
    let in_turn = |&Pick { claim, version }: &Pick| {
        tx.give_way()?;
        let part = if claim.kind == ClaimKind::Case { claim.number.to_string() } else { claim.to_string() };
        let act = |tx: &mut Tx| act(tx, claim.kind, Target { number: claim.number, version });
        once::part(tx, part, |tx| Attempt::make(tx, act)).map(|it| it.on(claim))
    };
    picks.iter().unique_by(|it| it.claim).map(in_turn).collect()
}

/// Like [`each`], for an action that brings files. `takes` refuses a claim that would not take them.
fn each_with_files(
    tx: &mut Tx,
    picks: &[Pick],
    mut batch: Batch,
    takes: impl Fn(&mut Tx, ClaimKind, Target) -> Result<()>,
    act: impl Fn(&mut Tx, ClaimKind, Target, &mut Batch) -> Result<()>,
) -> Result<Vec<Outcome>> {
    authorise(tx, Permission::Submit, picks)?;
    // A try cannot give way, and only asks whether the files are wanted. The first claim that takes them settles that.
    let is_try = tx.is_tentative() && tx.actor.qse().is_ok();
    if is_try && picks.iter().any(|it| takes(tx, it.claim.kind, it.target()).is_ok()) {
        return batch.store(tx).map(|()| Vec::new());
    }
    each(tx, Permission::Submit, picks, |tx, kind, target| act(tx, kind, target, &mut batch))
}

/// Each document is stored once, and is evidence for every claim that takes it.
pub fn upload(tx: &mut Tx, picks: &[Pick], uploads: Vec<Upload>) -> Result<Vec<Outcome>> {
    each_with_files(
        tx,
        picks,
        Batch::new(uploads)?,
        |tx, kind, it| of_kind!(kind, C => upload::authorise_evidence::<C>(tx, it, Permission::Submit, None).map(drop)),
        |tx, kind, it, batch| of_kind!(kind, C => upload::attach::<C>(tx, it, None, batch).map(drop)),
    )
}

/// Answers, on each claim, the earliest unanswered request that has the words of the `question`.
pub fn answer(
    tx: &mut Tx,
    picks: &[Pick],
    question: &Prose,
    text: Option<&Prose>,
    uploads: Vec<Upload>,
) -> Result<Vec<Outcome>> {
    let asked = |tx: &mut Tx, kind, target| of_kind!(kind, C => open_request::<C>(tx, target, question));
    let write = |tx: &mut Tx, kind, target: Target| {
        let request = asked(tx, kind, target)?;
        if let Some(text) = text {
            of_kind!(kind, C => requests::answer::<C>(tx, target, request, text.clone()).map(drop))?;
        }
        Ok::<_, Error>(request)
    };
    if uploads.is_empty() {
        text.ok_or_else(|| Error::invalid("answer", "write an answer, attach a file, or both"))?;
        return each(tx, Permission::Submit, picks, |tx, kind, target| write(tx, kind, target).map(drop));
    }
    each_with_files(
        tx,
        picks,
        Batch::new(uploads)?,
        |tx, kind, target| asked(tx, kind, target).map(drop),
        |tx, kind, target, batch| {
            let request = Some(write(tx, kind, target)?);
            of_kind!(kind, C => upload::attach::<C>(tx, target.number.into(), request, batch).map(drop))
        },
    )
}

fn open_request<C: Stored>(tx: &mut Tx, target: Target, question: &Prose) -> Result<RequestId> {
    let claim: C = authorise_open(tx, target, Permission::Submit)?;
    let request = claim.unanswered().find(|it| it.question == *question).map(|it| it.id);
    let request =
        request.ok_or_else(|| Error::conflict("not_asked", "It has no unanswered request in those words."))?;
    upload::authorise_evidence::<C>(tx, target, Permission::Submit, Some(request)).map(|_| request)
}

pub fn attest(tx: &mut Tx, picks: &[Pick], signatory: &Signatory) -> Result<Vec<Outcome>> {
    each(
        tx,
        Permission::Attest,
        picks,
        |tx, kind, target| of_kind!(kind, C => attest::attest::<C>(tx, target, signatory.clone()).map(drop)),
    )
}

pub fn assign(tx: &mut Tx, picks: &[Pick], to: Option<UserId>) -> Result<Vec<Outcome>> {
    each(tx, Permission::Validate, picks, |tx, kind, it| of_kind!(kind, C => assign::assign::<C>(tx, it, to).map(drop)))
}

pub fn ask(tx: &mut Tx, picks: &[Pick], inquiry: &Inquiry) -> Result<Vec<Outcome>> {
    each(
        tx,
        Permission::Validate,
        picks,
        |tx, kind, target| of_kind!(kind, C => requests::ask::<C>(tx, target, inquiry).map(drop)),
    )
}

/// What is extended on each claim. Requests have another id on each, so they can be named all at once.
#[derive(Debug, Clone, Copy)]
pub enum Deadlines {
    One(Deadline),
    UnansweredRequests,
}

impl FromStr for Deadlines {
    type Err = BadValue;

    fn from_str(text: &str) -> Result<Self, BadValue> {
        if text == "requests" { Ok(Self::UnansweredRequests) } else { text.parse().map(Self::One) }
    }
}

impl fmt::Display for Deadlines {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::One(deadline) => deadline.fmt(f),
            Self::UnansweredRequests => f.write_str("requests"),
        }
    }
}

serde_as_text!(Deadlines);
schema::schema!(
    Deadlines,
    schema::matching("^(initial|final|requests|[0-9]+)$"),
    "`initial`, `final`, the id of a request for information, or `requests` for all that are unanswered."
);

#[derive(Debug, Deserialize, ToSchema)]
pub struct Grants {
    pub deadline: Deadlines,
    pub until: Day,
    pub reason: Prose,
}

pub fn extend(tx: &mut Tx, picks: &[Pick], grants: &Grants) -> Result<Vec<Outcome>> {
    each(tx, Permission::Validate, picks, |tx, kind, target| of_kind!(kind, C => extend_one::<C>(tx, target, grants)))
}

fn extend_one<C: Stored>(tx: &mut Tx, target: Target, Grants { deadline, until, reason }: &Grants) -> Result<()> {
    let claim: C = authorise_open(tx, target, Permission::Validate)?;
    let deadlines = match *deadline {
        Deadlines::One(deadline) => vec![deadline],
        Deadlines::UnansweredRequests => {
            let (sooner, later): (Vec<_>, Vec<_>) =
                claim.unanswered().partition(|it| claim.request_due(it).day() < *until);
            // One that is due late enough holds no other back. If all are, the refusal says when.
            if sooner.is_empty() { later } else { sooner }.iter().map(|it| Deadline::Request(it.id)).collect()
        }
    };
    if deadlines.is_empty() {
        return Err(Error::conflict("not_asked", "It has no unanswered request."));
    }
    deadlines.into_iter().try_for_each(|deadline| {
        let grant = Grant { deadline, until: *until, reason: reason.clone() };
        extend::extend::<C>(tx, target.number.into(), &grant).map(drop)
    })
}
