//! The facts that every claim has.

use super::{
    Answer, Attestation, ClaimId, ClaimKind, Document, Extension, Place, Request, RequestId, State,
    deadlines::Deadline, dispatch::Dispatch,
};
use crate::{
    rules::accounts::access::UserId,
    values::{Day, Instant, Labelled, QseCode, ResourceName},
};

const UNLISTED: Place = Place { state: State::Withdrawn, due_at: Instant::END };

#[derive(Debug, Clone)]
pub struct Docket {
    /// Unique across kinds. People see `number`.
    pub key: ClaimId,
    pub kind: ClaimKind,
    pub number: i64,
    /// Its owner for good, wherever the Resource goes.
    pub qse: QseCode,
    pub resource: ResourceName,
    /// The first Operating Day that it is about.
    pub day: Day,
    /// Counts the actions on the claim, so that one made from a stale page can be refused.
    pub version: i64,
    pub assignee: Option<UserId>,
    pub documents: Vec<Document>,
    /// The latest, unless it has been voided.
    pub attestation: Option<Attestation>,
    pub requests: Vec<Request>,
    pub answers: Vec<Answer>,
    pub extensions: Vec<Extension>,
    /// The packages that have gone to ERCOT. `None` unless the claim is in house.
    pub dispatches: Option<Vec<Dispatch>>,
    /// When a lapse was last recorded.
    pub lapsed_at: Option<Instant>,
    /// As of the last action or alarm.
    pub listed: Place,
}

impl Docket {
    /// One with no facts yet, which no list counts.
    pub fn new(key: ClaimId, kind: ClaimKind, number: i64, qse: QseCode, resource: ResourceName, day: Day) -> Self {
        Self {
            key,
            kind,
            number,
            qse,
            resource,
            day,
            version: 0,
            assignee: None,
            documents: Vec::new(),
            attestation: None,
            requests: Vec::new(),
            answers: Vec::new(),
            extensions: Vec::new(),
            dispatches: None,
            lapsed_at: None,
            listed: UNLISTED,
        }
    }

    /// Whether its first action is being recorded.
    pub fn is_new(&self) -> bool {
        self.version <= 1 && self.listed == UNLISTED
    }

    /// "Case 12"
    pub fn name(&self) -> String {
        format!("{} {}", self.kind.label(), self.number)
    }

    pub fn path(&self) -> String {
        self.kind.path_of(self.number)
    }

    pub fn extended(&self, deadline: Deadline, due: Instant) -> Instant {
        self.extensions.iter().filter(|it| it.deadline == deadline).map(|it| it.until).fold(due, Ord::max)
    }

    pub fn request(&self, id: RequestId) -> Option<&Request> {
        self.requests.iter().find(|request| request.id == id)
    }

    pub fn request_due(&self, request: &Request) -> Instant {
        self.extended(Deadline::Request(request.id), request.due)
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

    /// The request whose answer is taken longest.
    pub fn last_request(&self) -> Option<&Request> {
        self.requests.iter().max_by_key(|request| self.request_due(request))
    }
}

/// Lets a struct with a `docket` field be read as its [`Docket`], and hides it from other QSEs.
macro_rules! docketed {
    ($name:ty, $noun:literal) => {
        impl std::ops::Deref for $name {
            type Target = $crate::rules::claims::Docket;

            fn deref(&self) -> &Self::Target {
                &self.docket
            }
        }

        impl std::ops::DerefMut for $name {
            fn deref_mut(&mut self) -> &mut Self::Target {
                &mut self.docket
            }
        }

        $crate::rules::accounts::access::owned!($name, $noun);
    };
}
pub(crate) use docketed;
