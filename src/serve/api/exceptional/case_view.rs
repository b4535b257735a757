//! A case, as the API presents it.

use serde::Serialize;
use utoipa::ToSchema;

use crate::{
    rules::{
        accounts::access::UserId,
        claims::{Claim, Document, DocumentId, DocumentKind, RequestId, State},
        exceptional::{
            case::{Case, CaseId},
            decision::Outcome,
        },
    },
    serve::api::claims::view::{Correspondence, Presented},
    values::{Day, Hour, Instant, Line, Prose, QseCode, ResourceName, Wafp},
};

#[derive(Serialize, ToSchema)]
pub struct CaseView {
    id: CaseId,
    version: i64,
    qse: QseCode,
    resource: ResourceName,
    operating_day: Day,
    state: State,
    assignee: Option<UserId>,
    hours: Vec<HourView>,
    /// Null while every hour needs proof: the rules of the day say so, or ERCOT has recorded none yet.
    mitigated_hours: Option<Vec<Hour>>,
    initial_due: Option<Instant>,
    final_due: Option<Instant>,
    documents_close: Option<Instant>,
    documents: Vec<DocumentView>,
    #[serde(flatten)]
    correspondence: Correspondence,
    decision: Option<DecisionView>,
}

#[derive(Serialize, ToSchema)]
struct HourView {
    hour: Hour,
    wafp: Wafp,
    submitted_at: Instant,
    /// In house, once the price is recorded as sent to ERCOT.
    #[serde(skip_serializing_if = "Option::is_none")]
    sent_at: Option<Instant>,
    suspended: bool,
    /// Whether its price needs proof.
    owed: bool,
    initial_due: Instant,
}

#[derive(Clone, Serialize, ToSchema)]
pub struct DocumentView {
    id: DocumentId,
    kind: DocumentKind,
    name: Line,
    bytes: i64,
    sha256: String,
    received_at: Instant,
    request: Option<RequestId>,
    late: bool,
    late_hours: Vec<Hour>,
}

#[derive(Serialize, ToSchema)]
struct DecisionView {
    reason: Prose,
    decided_at: Instant,
    hours: Vec<DecidedHourView>,
}

#[derive(Serialize, ToSchema)]
struct DecidedHourView {
    hour: Hour,
    outcome: Outcome,
    wafp: Option<Wafp>,
}

impl DocumentView {
    pub fn new(case: &Case, document: &Document) -> Self {
        let Document { id, kind, name, bytes, sha256, received_at, request, .. } = document.clone();
        let late_hours = if request.is_some() { Vec::new() } else { case.late_hours(received_at) };
        Self { id, kind, name, bytes, sha256, received_at, request, late: case.is_late(document), late_hours }
    }
}

impl Presented for Case {
    type View = CaseView;

    fn view(&self, now: Instant) -> CaseView {
        CaseView::new(self, now)
    }
}

impl CaseView {
    pub fn new(case: &Case, now: Instant) -> Self {
        let hours = case.prices.iter().map(|(&hour, price)| HourView {
            hour,
            wafp: price.wafp,
            submitted_at: price.submitted_at,
            sent_at: price.is_sent.then_some(price.submitted_at),
            suspended: price.suspended,
            owed: case.owes(hour),
            initial_due: case.initial_due_of(price),
        });
        let decision = case.decision.as_ref().map(|decision| {
            let hours = decision.hours.iter().map(|(&hour, decided)| DecidedHourView {
                hour,
                outcome: decided.approved.map_or(Outcome::Rejected, |_| Outcome::Approved),
                wafp: decided.approved,
            });
            DecisionView { reason: decision.reason.clone(), decided_at: decision.decided_at, hours: hours.collect() }
        });
        Self {
            id: case.id,
            version: case.version,
            qse: case.qse.clone(),
            resource: case.resource.clone(),
            operating_day: case.day,
            state: case.state(now),
            assignee: case.assignee,
            hours: hours.collect(),
            mitigated_hours: case.mitigated.as_ref().map(|it| it.hours.iter().copied().collect()),
            initial_due: case.initial_due(),
            final_due: case.final_due(),
            documents_close: case.documents_close(),
            documents: case.documents.iter().map(|document| DocumentView::new(case, document)).collect(),
            correspondence: Correspondence::of(case),
            decision,
        }
    }
}
