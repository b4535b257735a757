//! In house, a claim reaches ERCOT only in a package that the QSE's staff send themselves.

use chrono::TimeDelta;
use itertools::Itertools;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::{Claim, Docket, Document, DocumentId, Request, RequestId};
use crate::values::{Instant, Line, counted, id};

id!(DispatchId);

/// A package that went to ERCOT.
#[derive(Debug, Clone, Serialize, Deserialize, ToSchema)]
pub struct Dispatch {
    pub id: DispatchId,
    pub sent_at: Instant,
    /// How it went, or ERCOT's reference.
    pub note: Option<Line>,
    pub recorded_by: String,
    pub recorded_at: Instant,
    pub contents: Contents,
}

/// What a package held.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[schema(as = PackageContents)]
pub struct Contents {
    /// Whether it had all that approval needs.
    pub is_complete: bool,
    pub documents: Vec<DocumentId>,
    pub attested_at: Option<Instant>,
    /// The request of each written answer, in order.
    pub answers: Vec<RequestId>,
    /// Names the claim's figures as they then stood. Null if they have changed since.
    pub edition: Option<String>,
}

impl Contents {
    /// What was on file in the minute of `sent_at`. `is_revised` says that the figures have changed since.
    pub fn as_of(claim: &dyn Claim, sent_at: Instant, is_revised: bool) -> Self {
        let was_there = |at: Instant| !is_later(at, sent_at);
        let documents = claim.documents.iter().filter(|it| was_there(it.received_at)).map(|it| it.id).collect_vec();
        let attested_at = claim.attestation.as_ref().map(|it| it.attested_at).filter(|&at| was_there(at));
        let answers = claim.answers.iter().filter(|it| was_there(it.answered_at)).map(|it| it.request).collect();
        let edition = (!is_revised).then(|| claim.edition());
        let mut contents = Self { is_complete: false, documents, attested_at, answers, edition };
        contents.is_complete = claim.is_complete() && claim.is_made_by(&contents);
        contents
    }
}

/// People give the time of sending to the minute.
pub fn is_later(at: Instant, sent_at: Instant) -> bool {
    at >= sent_at + TimeDelta::minutes(1)
}

impl Docket {
    pub fn is_in_house(&self) -> bool {
        self.dispatches.is_some()
    }

    /// In the order recorded.
    pub fn packages(&self) -> &[Dispatch] {
        self.dispatches.as_deref().unwrap_or_default()
    }

    fn first_sent(&self, holds: impl Fn(&Contents) -> bool) -> Option<Instant> {
        self.packages().iter().filter(|it| holds(&it.contents)).map(|it| it.sent_at).min()
    }

    /// When a complete package first went, whatever has changed since.
    pub fn first_filed_at(&self) -> Option<Instant> {
        self.first_sent(|it| it.is_complete)
    }

    /// When a complete package went, unless its attestation has fallen since.
    pub fn filed_at(&self) -> Option<Instant> {
        let standing = self.attestation.as_ref().map(|it| it.attested_at);
        self.first_sent(|it| it.is_complete && it.attested_at.is_none_or(|at| Some(at) == standing))
    }

    /// Whether ERCOT has it. It always does, unless the claim is in house.
    pub fn is_sent(&self) -> bool {
        !self.is_in_house() || self.filed_at().is_some()
    }

    /// When ERCOT got the document, if it has.
    pub fn sent_at(&self, document: &Document) -> Option<Instant> {
        if self.is_in_house() {
            self.first_sent(|it| it.documents.contains(&document.id))
        } else {
            Some(document.received_at)
        }
    }

    /// When ERCOT got the first answer, if it has.
    pub fn answer_sent_at(&self, request: &Request) -> Option<Instant> {
        if !self.is_in_house() {
            return self.answered_at(request);
        }
        let documents = self.documents.iter().filter(|it| it.request == Some(request.id));
        let words = self.first_sent(|it| it.answers.contains(&request.id));
        documents.filter_map(|it| self.sent_at(it)).chain(words).min()
    }

    /// The requests to which ERCOT has no answer.
    pub fn outstanding(&self) -> impl Iterator<Item = &Request> {
        self.requests.iter().filter(|request| self.answer_sent_at(request).is_none())
    }
}

/// What is on file and has gone in no package, in words: "2 documents".
pub fn unsent(claim: &dyn Claim) -> Vec<String> {
    if !claim.is_in_house() {
        return Vec::new();
    }
    let sent = || claim.packages().iter().map(|it| &it.contents);
    let some = |count: usize, noun| (count > 0).then(|| counted(count, noun).to_string());
    let edition = Some(claim.edition());
    let figures = sent().all(|it| it.edition != edition).then(|| match claim.packages() {
        [] => "the figures".to_owned(),
        _ => "the latest figures".to_owned(),
    });
    let documents = claim.documents.iter().filter(|it| claim.sent_at(it).is_none()).count();
    let attestation = claim.attestation.as_ref().filter(|own| sent().all(|it| it.attested_at != Some(own.attested_at)));
    let answers = claim.answers.len().saturating_sub(sent().map(|it| it.answers.len()).max().unwrap_or(0));
    [figures, some(documents, "document"), attestation.map(|_| "the attestation".to_owned()), some(answers, "answer")]
        .into_iter()
        .flatten()
        .collect()
}
