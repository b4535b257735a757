//! A dispute as a kind of claim.

use std::collections::BTreeMap;

use chrono::TimeDelta;
use rust_decimal::Decimal;
use serde::{Deserialize, Serialize};
use serde_json::json;

use super::{
    ceiling::Allowance,
    filing::{DisputeFiling, Proof},
    outcome::{DisputeEnd, DisputeStatus, Ended, Remark, Resolution, Resolved},
};
use crate::{
    platform::error::Error,
    rules::{
        claims::{
            Brief, Claim, Docket, Request, State, Statement, Turn,
            deadlines::{Deadline, close_of},
            dispatch::Contents,
            docketed,
        },
        rulebook::{Rulebook, groups::DisputePeriods},
    },
    values::{Cost, Day, Instant, Labelled, counted, to_cents},
};

/// A deadline's own instant is still on time.
const TICK: TimeDelta = TimeDelta::microseconds(1);
const NOBODY: &str = "Fuelcase";
const DECLARATION: &str = "I have authority to bind the QSE. To the best of my knowledge and belief, this dispute and \
    the fuel data in its ledgers are accurate, and its costs vary with the Resource's dispatch.";

#[derive(Debug, Clone)]
pub struct Dispute {
    pub docket: Docket,
    pub record: DisputeRecord,
}

docketed!(Dispute, "dispute");

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct DisputeRecord {
    pub filing: DisputeFiling,
    pub filed_by: String,
    pub filed_at: Instant,
    /// As they stood when it was filed, so that a new rulebook moves no deadline.
    pub periods: DisputePeriods,
    /// The end of ERCOT's time to ask for data.
    pub requests_close: Instant,
    /// In house: the end of the earliest of its days' windows.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub send_by: Option<Instant>,
    /// For the days that were disputed after their True-Up: the size of its change.
    pub true_up_changes: BTreeMap<Day, Decimal>,
    pub proof: Proof,
    /// Of proof of another kind.
    pub proof_approval: Option<Remark>,
    /// Counts the saves of all its ledgers.
    pub ledger_version: i64,
    pub allowances: BTreeMap<Day, Allowance>,
    /// Oldest first.
    pub resolutions: Vec<Resolved>,
    /// The last time.
    pub reopened: Option<Remark>,
    pub ended: Option<Ended>,
}

impl DisputeRecord {
    pub fn days(&self) -> &[Day] {
        &self.filing.operating_days
    }

    /// The latest resolution, unless it was set aside.
    pub fn standing(&self) -> Option<&Resolved> {
        self.resolutions.last().filter(|it| it.set_aside.is_none())
    }

    pub fn resolution(&self) -> Option<Resolution> {
        self.standing().map(|it| it.resolution)
    }

    /// The resolution that settlement goes by at `now`. One that is set aside counts until the next takes effect.
    pub fn effective(&self, now: Instant) -> Option<&Resolved> {
        self.resolutions.iter().rfind(|it| it.effective_at.is_some_and(|at| at <= now))
    }

    pub fn in_guarantee(&self, now: Instant) -> Decimal {
        to_cents(self.effective(now).map_or(Decimal::ZERO, |it| it.amount.get()))
    }

    /// What ERCOT has granted, whether or not the QSE has accepted it yet.
    pub fn granted(&self, now: Instant) -> Option<Cost> {
        self.standing().or(self.effective(now)).filter(|it| it.resolution != Resolution::Denied).map(|it| it.amount)
    }

    /// Whether it holds its days and trades against any other dispute.
    pub fn is_live(&self) -> bool {
        !matches!(self.end(), Some(DisputeEnd::Withdrawn | DisputeEnd::Rejected | DisputeEnd::Expired))
    }

    pub fn end(&self) -> Option<DisputeEnd> {
        self.ended.as_ref().map(|it| it.how)
    }

    /// The next move is ERCOT's.
    pub fn is_under_review(&self) -> bool {
        self.ended.is_none() && self.standing().is_none()
    }

    pub fn is_in_first_review(&self) -> bool {
        self.ended.is_none() && self.resolutions.is_empty() && self.reopened.is_none()
    }

    pub fn awaits_acceptance(&self) -> bool {
        self.ended.is_none() && self.resolution() == Some(Resolution::GrantedWithExceptions)
    }

    /// Until when the QSE may begin ADR, if it was given less than it claimed and has not accepted that.
    pub fn adr_due(&self) -> Option<Instant> {
        let short = self.standing().filter(|it| it.amount < self.filing.amount);
        short.filter(|_| matches!(self.end(), None | Some(DisputeEnd::Granted))).map(|it| it.adr_due)
    }

    /// "2026-01-15", or "3 days of January 2026".
    pub fn days_in_words(&self) -> String {
        match self.days() {
            [day] => day.to_string(),
            days => days.first().map_or_else(String::new, |it| format!("{} days of {}", days.len(), it.month().long())),
        }
    }
}

impl Dispute {
    pub fn status(&self) -> DisputeStatus {
        let is_untouched = self.assignee.is_none()
            && self.requests.is_empty()
            && self.record.resolutions.is_empty()
            && self.packages().is_empty();
        match self.record.end() {
            Some(DisputeEnd::Rejected) => DisputeStatus::Rejected,
            Some(DisputeEnd::Withdrawn) => DisputeStatus::Withdrawn,
            Some(DisputeEnd::Adr) => DisputeStatus::Adr,
            Some(_) => DisputeStatus::Closed,
            None if is_untouched => DisputeStatus::NotStarted,
            None => DisputeStatus::Open,
        }
    }

    /// With the turns that are due by `now`, whether or not the scheduler has come by.
    pub fn brought_to(mut self, now: Instant) -> Self {
        while self.turns_at().is_some_and(|at| at <= now) && self.turn().is_some() {}
        self
    }

    /// Whether leaving the request unanswered denies the dispute: ERCOT asked in time, in its first review.
    pub fn is_binding(&self, request: &Request) -> bool {
        // In house, ERCOT's time runs from a day that only it knows, so any request may be binding.
        (self.is_in_house() || request.asked_at <= self.record.requests_close) && self.record.is_in_first_review()
    }

    /// In house only ERCOT can say that it has denied the dispute.
    fn denied_after(&self) -> Option<Instant> {
        self.unanswered().filter(|it| self.is_binding(it) && !self.is_in_house()).map(|it| self.request_due(it)).min()
    }

    /// A resolution that is made at `remark.at`, and takes effect at once.
    pub fn resolved(&self, resolution: Resolution, remark: Remark) -> Resolved {
        Resolved {
            resolution,
            amount: Cost::default(),
            shares: BTreeMap::new(),
            effective_at: Some(remark.at),
            exceptions_due: None,
            adr_due: close_of(remark.at.day().plus(self.record.periods.days_for_adr.into())),
            set_aside: None,
            remark,
        }
    }
}

impl Claim for Dispute {
    fn subject(&self) -> String {
        format!("{} cost of {} on {}", self.record.filing.ground.fuel(), self.resource, self.record.days_in_words())
    }

    fn brief(&self) -> Brief {
        let filing = &self.record.filing;
        Brief {
            scope: format!("RUC {}, {}", filing.ground.fuel(), counted(filing.operating_days.len(), "day")),
            figure: format!("${}", filing.amount),
            warning: None,
        }
    }

    fn ending(&self) -> Option<State> {
        let is_whole = self.record.standing().is_some_and(|it| it.amount >= self.record.filing.amount);
        Some(match self.record.end()? {
            DisputeEnd::Granted if is_whole => State::Approved,
            DisputeEnd::Granted | DisputeEnd::Accepted | DisputeEnd::DeemedAccepted => State::PartlyApproved,
            DisputeEnd::Expired | DisputeEnd::Rejected => State::Rejected,
            DisputeEnd::Withdrawn => State::Withdrawn,
            DisputeEnd::Adr => State::Adr,
        })
    }

    fn refusal(&self) -> Error {
        let how = self.record.end().map_or("", |it| it.label());
        Error::conflict("dispute_closed", format!("{} takes no further action. {how}.", self.name()))
    }

    /// ERCOT's time runs from the filing, so it never waits for evidence. The findings say what is missing.
    fn lacks(&self) -> Option<&'static str> {
        None
    }

    fn statement(&self, _: &Rulebook) -> Statement {
        let ledger_version = Some(self.record.ledger_version).filter(|&version| version > 0);
        Statement { declaration: DECLARATION.to_owned(), prices: BTreeMap::new(), ledger_version }
    }

    fn awaits_attestation(&self) -> bool {
        let allows_fuel = self.record.allowances.values().any(|it| !it.extra_fuel.get().is_zero());
        allows_fuel && self.record.is_under_review() && self.attestation.is_none()
    }

    fn has_bare_ledger(&self) -> bool {
        self.record.ledger_version > 0 && self.documents.is_empty()
    }

    fn edition(&self) -> String {
        let DisputeRecord { filing, proof, ledger_version, .. } = &self.record;
        json!([filing, proof, ledger_version]).to_string()
    }

    fn is_made_by(&self, _: &Contents) -> bool {
        true
    }

    /// An amendment does not undo the filing, and ERCOT's reply shows that it came.
    fn has_gone(&self) -> bool {
        let has_reply = !self.requests.is_empty() || !self.record.is_in_first_review();
        !self.is_in_house() || self.first_filed_at().is_some() || has_reply
    }

    fn initial_due(&self) -> Option<Instant> {
        self.record.send_by.filter(|_| !self.has_gone())
    }

    fn final_due(&self) -> Option<Instant> {
        self.record.standing().filter(|_| self.record.ended.is_none())?.response_due()
    }

    fn documents_close(&self) -> Option<Instant> {
        self.record.standing().map(|it| it.remark.at - TICK).or(self.denied_after())
    }

    fn takes_evidence_until(&self, answering: Option<&Request>) -> Option<Instant> {
        // ERCOT may go on asking after it has resolved.
        let follows = |request: &Request| self.record.standing().is_some_and(|it| request.asked_at >= it.remark.at);
        self.documents_close().filter(|_| !answering.is_some_and(follows))
    }

    fn resolved_at(&self) -> Option<Instant> {
        self.record.resolutions.last().map(|it| it.remark.at)
    }

    fn owed(&self) -> Vec<(Deadline, Instant)> {
        let resolved_at = self.resolved_at();
        let running = self.outstanding().filter(|it| self.record.ended.is_none() && Some(it.asked_at) >= resolved_at);
        let filing = self.initial_due().map(|due| (Deadline::Initial, due));
        filing.into_iter().chain(running.map(|it| (Deadline::Request(it.id), self.request_due(it)))).collect()
    }

    fn deadline_label(&self, deadline: Deadline) -> &'static str {
        match (deadline, self.record.resolution()) {
            (Deadline::Request(_), _) => deadline.label(),
            (Deadline::Initial, _) => "deadline to dispute",
            (_, Some(Resolution::Denied)) => "deadline to begin ADR",
            _ => "deadline to reject the exceptions",
        }
    }

    fn days_to_answer(&self, _: &Rulebook) -> usize {
        self.record.periods.to_answer.into()
    }

    fn is_extensible(&self, deadline: Deadline) -> bool {
        matches!(deadline, Deadline::Request(_)) && self.record.is_under_review()
    }

    fn reminder(&self, deadline: Deadline) -> String {
        match (deadline, self.record.resolution()) {
            (Deadline::Request(id), _) if self.request(id).is_some_and(|it| self.is_binding(it)) => {
                "Without an answer by then, the dispute is denied."
            }
            (Deadline::Request(_), _) => "Still owed: your answer.",
            (_, Some(Resolution::Denied)) => "After that the denial is final.",
            _ => "After that they count as accepted.",
        }
        .to_owned()
    }

    fn consequence(&self, deadline: Deadline) -> Option<String> {
        let words = match deadline {
            Deadline::Initial => "ERCOT rejects a dispute that comes later.",
            Deadline::Final => return None,
            Deadline::Request(id) => match self.request(id).is_some_and(|it| self.is_binding(it)) {
                true if self.is_in_house() => "ERCOT may deny the dispute for that.",
                true => "That denies the dispute.",
                false => "An answer is still taken, marked late.",
            },
        };
        Some(words.to_owned())
    }

    fn awaits_response(&self) -> bool {
        self.final_due().is_some()
    }

    fn turns_at(&self) -> Option<Instant> {
        self.final_due().or(self.denied_after()).filter(|_| self.record.ended.is_none()).map(|due| due + TICK)
    }

    fn turn(&mut self) -> Option<Turn> {
        let remark = Remark { by: NOBODY.to_owned(), at: self.turns_at()?, reason: None };
        let (how, action) = match self.record.resolution() {
            Some(Resolution::Denied) => (DisputeEnd::Expired, "dispute.closed"),
            Some(_) => (DisputeEnd::DeemedAccepted, "dispute.deemed_accepted"),
            None => {
                let reason = "ERCOT's request for data was not answered in time (Protocol 9.14.4).".parse().ok();
                let denial = self.resolved(Resolution::Denied, Remark { reason, ..remark });
                let summary = format!(
                    "Denied, as ERCOT's request was not answered. ADR may begin until {}",
                    denial.adr_due.long()
                );
                self.record.resolutions.push(denial);
                return Some(Turn { action: "dispute.denied", summary });
            }
        };
        self.record.ended = Some(Ended { how, remark });
        Some(Turn { action, summary: how.label().to_owned() })
    }
}
