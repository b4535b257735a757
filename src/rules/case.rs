//! A case: one QSE, one Resource, one Operating Day. Its deadlines and state follow from its facts.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::{
    Day, Hour, Instant, Line, OperatingHour, Prose, QseCode, ResourceName, Wafp, coded_enum,
    deadlines::{self, Deadline},
    decision::Decision,
};

/// A row's number, which cannot be mistaken for one from another table.
macro_rules! id {
    ($($name:ident),+) => {$(
        #[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, serde::Serialize, serde::Deserialize)]
        #[serde(transparent)]
        pub struct $name(pub i64);

        impl std::fmt::Display for $name {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                self.0.fmt(f)
            }
        }

        impl std::str::FromStr for $name {
            type Err = $crate::rules::BadValue;

            fn from_str(text: &str) -> Result<Self, Self::Err> {
                text.trim().parse().map(Self).map_err(|_| Self::Err::quoting(text, "is not an id"))
            }
        }

        $crate::rules::schema::schema!($name, $crate::rules::schema::id());
    )+};
}

id!(CaseId, DocumentId, RequestId, SubmissionId, UserId);

coded_enum! {
    State {
        AwaitingDocuments = "awaiting_documents", "Awaiting documents";
        Filed = "filed", "Filed";
        InReview = "in_review", "In review";
        InformationRequested = "information_requested", "Information requested";
        Lapsed = "lapsed", "Lapsed";
        Approved = "approved", "Approved";
        PartlyApproved = "partly_approved", "Partly approved";
        Rejected = "rejected", "Rejected";
        Withdrawn = "withdrawn", "Withdrawn";
    }
}

impl State {
    pub const OPEN: &[Self] =
        &[Self::AwaitingDocuments, Self::Filed, Self::InReview, Self::InformationRequested, Self::Lapsed];
    /// The QSE still owes something.
    pub const OWING: &[Self] = &[Self::AwaitingDocuments, Self::InformationRequested, Self::Lapsed];
    /// The next move is a validator's.
    pub const WITH_ERCOT: &[Self] = &[Self::Filed, Self::InReview, Self::Lapsed];

    pub fn is_open(self) -> bool {
        Self::OPEN.contains(&self)
    }
}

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

coded_enum! {
    /// What can happen to an hour's price once it has passed the checks.
    Change {
        Accepted = "accepted", "Accepted";
        Withdrawn = "withdrawn", "Withdrawn";
        Suspended = "suspended", "Suspended";
        Reinstated = "reinstated", "Reinstated";
    }
}

#[derive(Debug, Clone)]
pub struct PriceChange {
    pub hour: Hour,
    pub change: Change,
    pub wafp: Wafp,
    pub at: Instant,
}

/// An hour's price in force.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Price {
    pub wafp: Wafp,
    pub submitted_at: Instant,
    /// A later FIP put it under the threshold before its hour began, so it does not feed the cap.
    pub suspended: bool,
}

pub type Prices = BTreeMap<Hour, Price>;

/// The prices that stand after `changes`, taken in order.
pub fn prices_in_force<'a>(changes: impl IntoIterator<Item = &'a PriceChange>) -> Prices {
    let mut prices = Prices::new();
    for &PriceChange { hour, change, wafp, at } in changes {
        match change {
            Change::Accepted => {
                prices.insert(hour, Price { wafp, submitted_at: at, suspended: false });
            }
            Change::Withdrawn => {
                prices.remove(&hour);
            }
            Change::Suspended | Change::Reinstated => {
                prices.entry(hour).and_modify(|price| price.suspended = change == Change::Suspended);
            }
        }
    }
    prices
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

/// The officer's statement of paragraph (k), as it was made.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Attestation {
    pub name: Line,
    pub title: Line,
    pub account: String,
    pub attested_at: Instant,
    pub declaration: String,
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

#[derive(Debug, Clone)]
pub struct Case {
    pub id: CaseId,
    pub qse: QseCode,
    pub resource: ResourceName,
    pub day: Day,
    /// Counts the actions on the case, so that one made from a stale page can be refused.
    pub version: i64,
    pub assignee: Option<UserId>,
    pub monitor_notified_at: Option<Instant>,
    pub prices: Prices,
    pub documents: Vec<Document>,
    /// Set while the latest ledger has a purchase.
    pub ledger_version: Option<i64>,
    /// The latest, unless a price has changed since.
    pub attestation: Option<Attestation>,
    pub requests: Vec<Request>,
    pub answers: Vec<Answer>,
    pub extensions: Vec<Extension>,
    /// The latest, unless the case was reopened since.
    pub decision: Option<Decision>,
}

impl Case {
    /// A case with no facts yet.
    pub fn new(id: CaseId, qse: QseCode, resource: ResourceName, day: Day) -> Self {
        Self {
            id,
            qse,
            resource,
            day,
            version: 0,
            assignee: None,
            monitor_notified_at: None,
            prices: Prices::new(),
            documents: Vec::new(),
            ledger_version: None,
            attestation: None,
            requests: Vec::new(),
            answers: Vec::new(),
            extensions: Vec::new(),
            decision: None,
        }
    }

    pub fn state(&self, now: Instant) -> State {
        let awaited = self.unanswered().any(|request| now <= self.request_due(request));
        let lapsed = !self.is_complete() && !awaited && self.documents_close().is_some_and(|close| now > close);
        match &self.decision {
            _ if self.prices.is_empty() => State::Withdrawn,
            Some(decision) => decision.state(),
            None if lapsed => State::Lapsed,
            None if self.unanswered().next().is_some() => State::InformationRequested,
            None if !self.is_complete() => State::AwaitingDocuments,
            None if self.assignee.is_some() => State::InReview,
            None => State::Filed,
        }
    }

    pub fn has_evidence(&self) -> bool {
        !self.documents.is_empty() || self.ledger_version.is_some()
    }

    /// Whether it has what approval needs.
    pub fn is_complete(&self) -> bool {
        self.has_evidence() && self.attestation.is_some()
    }

    pub fn wafps(&self) -> BTreeMap<Hour, Wafp> {
        self.prices.iter().map(|(hour, price)| (*hour, price.wafp)).collect()
    }

    /// The hours that have a price in force.
    pub fn hours(&self) -> impl Iterator<Item = (OperatingHour, Price)> {
        OperatingHour::all(self.day).filter_map(|hour| Some((hour, *self.prices.get(&hour.hour())?)))
    }

    /// When the last of its prices is beyond change.
    pub fn prices_close(&self) -> Option<Instant> {
        self.hours().map(|(hour, _)| hour.adjustment_period().end).max()
    }

    fn extended(&self, deadline: Deadline, due: Instant) -> Instant {
        self.extensions.iter().filter(|it| it.deadline == deadline).map(|it| it.until).fold(due, Ord::max)
    }

    /// Each hour's clock runs from the submission of its price in force.
    pub fn initial_due_of(&self, price: &Price) -> Instant {
        self.extended(Deadline::Initial, deadlines::day_15(price.submitted_at))
    }

    fn final_due_of(&self, price: &Price) -> Instant {
        self.extended(Deadline::Final, deadlines::day_60(price.submitted_at))
    }

    pub fn initial_due(&self) -> Option<Instant> {
        self.prices.values().min_by_key(|price| price.submitted_at).map(|price| self.initial_due_of(price))
    }

    pub fn final_due(&self) -> Option<Instant> {
        self.prices.values().min_by_key(|price| price.submitted_at).map(|price| self.final_due_of(price))
    }

    /// The latest of the hours' day-60 deadlines.
    pub fn documents_close(&self) -> Option<Instant> {
        self.prices.values().max_by_key(|price| price.submitted_at).map(|price| self.final_due_of(price))
    }

    pub fn request(&self, id: RequestId) -> Option<&Request> {
        self.requests.iter().find(|request| request.id == id)
    }

    pub fn request_due(&self, request: &Request) -> Instant {
        self.extended(Deadline::Request(request.id), request.due)
    }

    pub fn due(&self, deadline: Deadline) -> Option<Instant> {
        match deadline {
            Deadline::Initial => self.initial_due(),
            Deadline::Final => self.final_due(),
            Deadline::Request(id) => self.request(id).map(|request| self.request_due(request)),
        }
    }

    /// The last instant at which evidence is taken: day 60, or later for the answer to a request.
    pub fn takes_evidence_until(&self, answering: Option<&Request>) -> Option<Instant> {
        self.documents_close().max(answering.map(|request| self.request_due(request)))
    }

    /// When the first answer came, in words or as a document.
    pub fn answered_at(&self, request: &Request) -> Option<Instant> {
        let words = self.answers.iter().filter(|it| it.request == request.id).map(|it| it.answered_at);
        let documents = self.documents.iter().filter(|it| it.request == Some(request.id)).map(|it| it.received_at);
        words.chain(documents).min()
    }

    pub fn unanswered(&self) -> impl Iterator<Item = &Request> {
        self.requests.iter().filter(|request| self.answered_at(request).is_none())
    }

    /// The hours whose day 15 had passed at `received`.
    pub fn late_hours(&self, received: Instant) -> Vec<Hour> {
        self.prices.iter().filter(|(_, price)| received > self.initial_due_of(price)).map(|(hour, _)| *hour).collect()
    }

    pub fn is_late(&self, document: &Document) -> bool {
        let due = self.due(document.request.map_or(Deadline::Initial, Deadline::Request));
        due.is_some_and(|due| document.received_at > due)
    }

    /// The deadlines at which the QSE still owes something.
    pub fn owed(&self) -> Vec<(Deadline, Instant)> {
        if self.decision.is_some() || self.prices.is_empty() {
            return Vec::new();
        }
        let filing = self.initial_due().filter(|_| !self.is_complete()).map(|due| (Deadline::Initial, due));
        let answers = self.unanswered().map(|request| (Deadline::Request(request.id), self.request_due(request)));
        filing.into_iter().chain(answers).collect()
    }

    /// What an open case's place in a queue rests on: the first thing owed, or else day 60.
    pub fn next_due(&self) -> Option<(Deadline, Instant)> {
        let last_call = self.final_due().filter(|_| self.decision.is_none()).map(|due| (Deadline::Final, due));
        self.owed().into_iter().min_by_key(|(_, due)| *due).or(last_call)
    }
}
