//! What is added to a claim as it goes.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::{DocumentId, RequestId, deadlines::Deadline};
use crate::values::{Hour, Instant, Line, Prose, Wafp, coded_enum};

coded_enum! {
    /// The kinds of evidence that paragraph (i) names.
    DocumentKind {
        Calculation = "calculation", "WAFP calculation";
        TradeLog = "trade-log", "Trade log";
        Invoice = "invoice", "Invoice";
        Contract = "contract", "Contract";
        Transport = "transport", "Transport or storage agreement";
        Other = "other", "Other";
    }
}

#[derive(Debug, Clone)]
pub struct Document {
    pub id: DocumentId,
    pub kind: DocumentKind,
    pub name: Line,
    pub bytes: i64,
    pub sha256: String,
    pub uploaded_by: String,
    pub received_at: Instant,
    pub request: Option<RequestId>,
}

/// An officer's statement, as it was made.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Attestation {
    pub name: Line,
    pub title: Line,
    pub account: String,
    pub attested_at: Instant,
    pub declaration: String,
    /// Of a kind that has any.
    pub prices: BTreeMap<Hour, Wafp>,
    /// The documents then on file.
    pub documents: Vec<DocumentId>,
    pub ledger_version: Option<i64>,
}

/// ERCOT's request for more, paragraph (l).
#[derive(Debug, Clone)]
pub struct Request {
    pub id: RequestId,
    pub question: Prose,
    pub asked_by: String,
    pub asked_at: Instant,
    /// Before any extension.
    pub due: Instant,
}

#[derive(Debug, Clone)]
pub struct Answer {
    pub request: RequestId,
    pub text: Prose,
    pub answered_by: String,
    pub answered_at: Instant,
}

/// Paragraph (m).
#[derive(Debug, Clone)]
pub struct Extension {
    pub deadline: Deadline,
    pub until: Instant,
    pub reason: Prose,
    pub granted_by: String,
    pub granted_at: Instant,
}
