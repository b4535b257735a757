//! Where a claim stands.

use crate::values::{Instant, Labelled, coded_enum};

coded_enum! {
    State {
        AwaitingDocuments = "awaiting_documents", "Awaiting documents";
        Filed = "filed", "Filed";
        InReview = "in_review", "In review";
        InformationRequested = "information_requested", "Information requested";
        AwaitingResponse = "awaiting_response", "Awaiting the QSE's response";
        Lapsed = "lapsed", "Lapsed";
        Approved = "approved", "Approved";
        PartlyApproved = "partly_approved", "Partly approved";
        Rejected = "rejected", "Rejected";
        Returned = "returned", "Returned";
        Withdrawn = "withdrawn", "Withdrawn";
        NotMitigated = "not_mitigated", "Not mitigated";
        Adr = "adr", "In alternative dispute resolution";
    }
}

impl State {
    pub const OPEN: &[Self] = &[
        Self::AwaitingDocuments,
        Self::Filed,
        Self::InReview,
        Self::InformationRequested,
        Self::AwaitingResponse,
        Self::Lapsed,
    ];
    /// The QSE still owes something.
    pub const OWING: &[Self] =
        &[Self::AwaitingDocuments, Self::InformationRequested, Self::AwaitingResponse, Self::Lapsed];
    /// The next move is a validator's.
    pub const WITH_ERCOT: &[Self] = &[Self::Filed, Self::InReview, Self::Lapsed];

    /// In house, where a complete claim may not have reached ERCOT.
    pub fn label_in_house(self) -> &'static str {
        match self {
            Self::Filed => "Complete",
            Self::AwaitingResponse => "Awaiting your response",
            _ => self.label(),
        }
    }

    pub fn is_open(self) -> bool {
        Self::OPEN.contains(&self)
    }
}

/// Where a claim stands in lists.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Place {
    pub state: State,
    pub due_at: Instant,
}
