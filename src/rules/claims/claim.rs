//! What a kind of claim supplies, and what follows from it.

use std::{collections::BTreeMap, ops::DerefMut};

use super::{Docket, Document, Place, Request, State, deadlines::Deadline, dispatch::Contents};
use crate::{
    platform::error::Error,
    rules::{accounts::access::UserId, rulebook::Rulebook},
    values::{Day, Hour, Instant, Labelled, Wafp},
};

/// What an officer is asked to put their name to.
pub struct Statement {
    pub declaration: String,
    pub prices: BTreeMap<Hour, Wafp>,
    pub ledger_version: Option<i64>,
}

/// A claim's line in a queue.
#[derive(Default)]
pub struct Brief {
    /// What it is for: "Hours 7–10".
    pub scope: String,
    /// What is claimed, with its unit.
    pub figure: String,
    pub warning: Option<&'static str>,
}

/// What happens to a claim by itself, once a period has run out.
pub struct Turn {
    /// A stable code, for the audit trail.
    pub action: &'static str,
    /// For the history and the QSE's mail, so with no price.
    pub summary: String,
}

pub trait Claim: DerefMut<Target = Docket> {
    /// What it is about, in words that may go in a mail: no price.
    fn subject(&self) -> String;

    fn brief(&self) -> Brief;

    /// How it ended, unless it is open.
    fn ending(&self) -> Option<State>;

    /// Why it takes no further action, once it has ended.
    fn refusal(&self) -> Error;

    /// What approval still needs from the QSE: "the documents".
    fn lacks(&self) -> Option<&'static str>;

    fn statement(&self, rulebook: &Rulebook) -> Statement;

    /// When what it lacks is due, if the kind sets a day.
    fn initial_due(&self) -> Option<Instant> {
        None
    }

    /// When everything else is due.
    fn final_due(&self) -> Option<Instant> {
        None
    }

    /// After this, evidence is refused and an incomplete claim lapses.
    fn documents_close(&self) -> Option<Instant> {
        self.final_due()
    }

    /// After "the": "day-15 deadline".
    fn deadline_label(&self, deadline: Deadline) -> &'static str {
        deadline.label()
    }

    /// How many Business Days there are to answer a request.
    fn days_to_answer(&self, _: &Rulebook) -> usize {
        10
    }

    /// Whether ERCOT may move the deadline.
    fn is_extensible(&self, deadline: Deadline) -> bool {
        self.due(deadline).is_some()
    }

    /// The sentence that ends a reminder of the deadline.
    fn reminder(&self, deadline: Deadline) -> String {
        let owed = if matches!(deadline, Deadline::Request(_)) { Some("your answer") } else { self.lacks() };
        owed.map_or("Send any further documents by then.".to_owned(), |it| format!("Still owed: {it}."))
    }

    /// What follows from missing the deadline, where that is more than being marked late.
    fn consequence(&self, _: Deadline) -> Option<String> {
        None
    }

    /// When ERCOT last put an outcome to the QSE. A request from before then is no longer owed.
    fn resolved_at(&self) -> Option<Instant> {
        None
    }

    /// Whether the next move is the QSE's, on an outcome that ERCOT has put to it.
    fn awaits_response(&self) -> bool {
        false
    }

    /// The instant of its next [`Turn`], unless somebody acts first.
    fn turns_at(&self) -> Option<Instant> {
        None
    }

    /// Takes that turn.
    fn turn(&mut self) -> Option<Turn> {
        None
    }

    /// A Resource Entity's user, who acts on it in the QSE's place. The QSE does not see it.
    fn delegate(&self) -> Option<UserId> {
        None
    }

    /// Whether nothing more is needed before an officer attests, and the claim needs that.
    fn awaits_attestation(&self) -> bool {
        false
    }

    /// Whether it has a ledger, and no document to bear that out.
    fn has_bare_ledger(&self) -> bool {
        false
    }

    /// Changes with the figures that a package carries.
    fn edition(&self) -> String {
        String::new()
    }

    /// No package can have gone before this day.
    fn earliest_package(&self) -> Option<Day> {
        Some(self.day.minus(1))
    }

    /// Whether a package with these `contents` of the complete claim has all that approval needs.
    fn is_made_by(&self, contents: &Contents) -> bool {
        contents.attested_at.is_some() && (!contents.documents.is_empty() || contents.edition.is_some())
    }

    /// Whether, in house, the next move is to send ERCOT what is ready: the complete claim, or an answer.
    fn awaits_sending(&self) -> bool {
        let has_answer = self.outstanding().any(|request| self.answered_at(request).is_some());
        self.ending().is_none() && (has_answer || (self.is_complete() && !self.has_gone()))
    }

    /// Whether ERCOT has the claim itself.
    fn has_gone(&self) -> bool {
        self.is_sent()
    }

    /// Its state, for people. In house, nothing is filed until it has been sent.
    fn standing(&self, now: Instant) -> &'static str {
        match self.state(now) {
            state if !self.is_in_house() => state.label(),
            State::Filed | State::InReview if self.awaits_sending() => "Ready to send",
            State::Filed | State::InReview => "Sent to ERCOT",
            state => state.label_in_house(),
        }
    }

    fn is_complete(&self) -> bool {
        self.lacks().is_none()
    }

    /// Whether ERCOT has all that approval needs.
    fn is_filed(&self) -> bool {
        self.is_complete() && self.has_gone()
    }

    fn state(&self, now: Instant) -> State {
        let awaited = self.unanswered().any(|request| now <= self.request_due(request));
        let lapsed = !self.is_complete() && !awaited && self.documents_close().is_some_and(|close| now > close);
        match self.ending() {
            Some(ending) => ending,
            None if self.awaits_response() => State::AwaitingResponse,
            None if lapsed => State::Lapsed,
            None if self.unanswered().next().is_some() => State::InformationRequested,
            None if !self.is_complete() => State::AwaitingDocuments,
            None if self.assignee.is_some() => State::InReview,
            None => State::Filed,
        }
    }

    fn due(&self, deadline: Deadline) -> Option<Instant> {
        match deadline {
            Deadline::Initial => self.initial_due(),
            Deadline::Final => self.final_due(),
            Deadline::Request(id) => self.request(id).map(|request| self.request_due(request)),
        }
    }

    /// The last instant at which evidence is taken, if there is one. The answer to a request may come later.
    fn takes_evidence_until(&self, answering: Option<&Request>) -> Option<Instant> {
        let close = self.documents_close()?;
        Some(answering.map_or(close, |request| self.request_due(request).max(close)))
    }

    fn takes_evidence(&self, answering: Option<&Request>, now: Instant) -> bool {
        self.ending().is_none() && self.takes_evidence_until(answering).is_none_or(|close| now <= close)
    }

    fn is_late(&self, document: &Document) -> bool {
        let due = self.due(document.request.map_or(Deadline::Initial, Deadline::Request));
        due.is_some_and(|due| self.sent_at(document).unwrap_or(document.received_at) > due)
    }

    /// The deadlines at which the QSE still owes something.
    fn owed(&self) -> Vec<(Deadline, Instant)> {
        if self.ending().is_some() {
            return Vec::new();
        }
        let filing = self.initial_due().filter(|_| !self.is_filed()).map(|due| (Deadline::Initial, due));
        let answers = self.outstanding().map(|request| (Deadline::Request(request.id), self.request_due(request)));
        filing.into_iter().chain(answers).collect()
    }

    /// What an open claim's place in a queue rests on: the first thing owed, or else its final deadline.
    fn next_due(&self) -> Option<(Deadline, Instant)> {
        let last_call = self.final_due().filter(|_| self.ending().is_none()).map(|due| (Deadline::Final, due));
        self.owed().into_iter().min_by_key(|(_, due)| *due).or(last_call)
    }

    fn place(&self, now: Instant) -> Place {
        Place { state: self.state(now), due_at: self.next_due().map_or(Instant::END, |(_, due)| due) }
    }
}
