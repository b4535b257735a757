//! A dispute as JSON.

use rust_decimal::Decimal;
use serde::Serialize;
use utoipa::ToSchema;

use crate::{
    platform::error::Result,
    rules::{
        accounts::access::UserId,
        claims::{Claim, Document, DocumentId, DocumentKind, RequestId, State},
        disputes::{
            Dispute,
            filing::{DisputeFiling, Proof},
            findings::{DayReview, shown},
            outcome::{DisputeStatus, Ended, Remark, Resolution, Resolved},
        },
    },
    serve::api::claims::view::{Correspondence, Presented},
    values::{Cost, Day, Instant, Line, QseCode},
    workflow::{action::Tx, disputes::review},
};

#[derive(Serialize, ToSchema)]
pub struct DisputeSummary {
    id: i64,
    qse: QseCode,
    #[serde(flatten)]
    filing: DisputeFiling,
    filed_by: String,
    filed_at: Instant,
    status: DisputeStatus,
    /// Where it stands in the queue.
    state: State,
    resolution: Option<Resolution>,
    /// Null unless something is granted.
    granted: Option<Cost>,
    /// What its days' guarantees now include. A grant with exceptions counts once it is accepted.
    in_guarantee: Decimal,
    /// The end of ERCOT's time to ask for data.
    requests_close: Instant,
    /// For the QSE to reject exceptions, or to begin ADR over a denial.
    response_due: Option<Instant>,
    proof: Proof,
    proof_approval: Option<Remark>,
    /// Oldest first.
    resolutions: Vec<Resolved>,
    ended: Option<Ended>,
    documents: Vec<DisputeDocument>,
    version: i64,
    assignee: Option<UserId>,
    #[serde(flatten)]
    correspondence: Correspondence,
}

impl Presented for Dispute {
    type View = DisputeSummary;

    fn view(&self, now: Instant) -> DisputeSummary {
        let it = self.clone().brought_to(now);
        let record = it.record.clone();
        DisputeSummary {
            id: it.number,
            qse: it.qse.clone(),
            status: it.status(),
            state: it.state(now),
            resolution: record.resolution(),
            granted: record.granted(now),
            in_guarantee: record.in_guarantee(now),
            response_due: it.final_due(),
            filing: record.filing,
            filed_by: record.filed_by,
            filed_at: record.filed_at,
            requests_close: record.requests_close,
            proof: record.proof,
            proof_approval: record.proof_approval,
            resolutions: record.resolutions,
            ended: record.ended,
            documents: it.documents.iter().map(|document| DisputeDocument::new(&it, document)).collect(),
            version: it.version,
            assignee: it.assignee,
            correspondence: Correspondence::of(&it),
        }
    }
}

#[derive(Clone, Serialize, ToSchema)]
pub struct DisputeDocument {
    id: DocumentId,
    kind: DocumentKind,
    name: Line,
    bytes: i64,
    sha256: String,
    received_at: Instant,
    request: Option<RequestId>,
    late: bool,
}

impl DisputeDocument {
    pub fn new(dispute: &Dispute, document: &Document) -> Self {
        let Document { id, kind, name, bytes, sha256, received_at, request, .. } = document.clone();
        Self { id, kind, name, bytes, sha256, received_at, request, late: dispute.is_late(document) }
    }
}

/// With its ceiling, on today's inputs.
#[derive(Serialize, ToSchema)]
pub struct DisputeView {
    #[serde(flatten)]
    summary: DisputeSummary,
    /// Null while it is withheld, for the `gaps`.
    ceiling: Option<Decimal>,
    gaps: Vec<String>,
    days: Vec<DisputedDay>,
}

/// Prices are in $/MMBtu and fuel in MMBtu, to four places. The ceiling is worked out from every digit.
#[derive(Serialize, ToSchema)]
struct DisputedDay {
    operating_day: Day,
    actual_price: Option<Decimal>,
    base_price: Option<Decimal>,
    /// Q.
    guaranteed_mmbtu: Option<Decimal>,
    /// B.
    burned_mmbtu: Option<Decimal>,
    /// Of the burn above Q, what is paid its whole price.
    excess_mmbtu: Decimal,
    penalties: Decimal,
    /// For oil: the last day on which it could be replaced.
    last_purchase_day: Option<Day>,
    ceiling: Option<Decimal>,
}

impl DisputeView {
    pub fn new(tx: &mut Tx, dispute: &Dispute) -> Result<Self> {
        let review = review::review(tx, dispute)?;
        let day = |DayReview { day, working: it, last_purchase_day, .. }: &DayReview| DisputedDay {
            operating_day: *day,
            actual_price: it.actual.map(|price| shown(price, 2)),
            base_price: it.base.map(|price| shown(price, 2)),
            guaranteed_mmbtu: it.guaranteed.map(|fuel| shown(fuel, 0)),
            burned_mmbtu: it.burned.map(|fuel| shown(fuel, 0)),
            excess_mmbtu: shown(it.excess, 0),
            penalties: shown(it.penalties, 2),
            last_purchase_day: *last_purchase_day,
            ceiling: it.ceiling,
        };
        let days = review.days.iter().map(day).collect();
        Ok(Self { summary: dispute.view(tx.now), ceiling: review.ceiling(), gaps: review.gaps(), days })
    }
}
