//! What the API presents of every claim.

use serde::Serialize;
use utoipa::ToSchema;

use crate::{
    exchange::dossier::Kept,
    rules::{
        accounts::access::UserId,
        claims::{Claim, ClaimKind, DocumentId, RequestId, State, deadlines::Deadline},
    },
    values::{Day, Instant, Line, Prose, QseCode, ResourceName},
};

/// How a kind of claim is presented.
pub trait Presented: Kept {
    type View: Serialize + ToSchema;

    fn view(&self, now: Instant) -> Self::View;
}

#[derive(Serialize, ToSchema)]
pub struct AttestationView {
    name: Line,
    title: Line,
    attested_at: Instant,
    declaration: String,
    documents: Vec<DocumentId>,
    late: bool,
}

#[derive(Serialize, ToSchema)]
pub struct RequestView {
    id: RequestId,
    question: Prose,
    asked_at: Instant,
    due: Instant,
    answered_at: Option<Instant>,
    answers: Vec<Prose>,
}

#[derive(Serialize, ToSchema)]
pub struct ExtensionView {
    deadline: Deadline,
    until: Instant,
    reason: Prose,
}

#[derive(Serialize, ToSchema)]
pub struct Correspondence {
    attestation: Option<AttestationView>,
    requests: Vec<RequestView>,
    extensions: Vec<ExtensionView>,
}

impl Correspondence {
    pub fn of(claim: &impl Claim) -> Self {
        let attestation = claim.attestation.clone().map(|it| AttestationView {
            late: claim.initial_due().is_some_and(|due| it.attested_at > due),
            name: it.name,
            title: it.title,
            attested_at: it.attested_at,
            declaration: it.declaration,
            documents: it.documents,
        });
        let requests = claim.requests.iter().map(|request| RequestView {
            id: request.id,
            question: request.question.clone(),
            asked_at: request.asked_at,
            due: claim.request_due(request),
            answered_at: claim.answered_at(request),
            answers: claim.answers.iter().filter(|it| it.request == request.id).map(|it| it.text.clone()).collect(),
        });
        let extensions = claim.extensions.iter().map(|it| ExtensionView {
            deadline: it.deadline,
            until: it.until,
            reason: it.reason.clone(),
        });
        Self { attestation, requests: requests.collect(), extensions: extensions.collect() }
    }
}

/// A claim of any kind, as a line in the queue.
#[derive(Serialize, ToSchema)]
pub struct ClaimView {
    kind: ClaimKind,
    id: i64,
    /// Of the claim itself, under the API's prefix.
    path: String,
    qse: QseCode,
    resource: ResourceName,
    day: Day,
    state: State,
    assignee: Option<UserId>,
    next_due: Option<Instant>,
}

impl ClaimView {
    pub fn new(claim: &dyn Claim, now: Instant) -> Self {
        Self {
            kind: claim.kind,
            id: claim.number,
            path: claim.path(),
            qse: claim.qse.clone(),
            resource: claim.resource.clone(),
            day: claim.day,
            state: claim.state(now),
            assignee: claim.assignee,
            next_due: claim.next_due().map(|(_, due)| due),
        }
    }
}
