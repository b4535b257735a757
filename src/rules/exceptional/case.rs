//! A case: one QSE, one Resource, one Operating Day. Its deadlines and state follow from its facts.

use std::collections::{BTreeMap, BTreeSet};

use itertools::Itertools;

use super::{decision::Decision, declaration, mitigation::MitigatedHours};
use crate::{
    platform::error::Error,
    rules::{
        claims::{
            Brief, Claim, Docket, State, Statement,
            deadlines::{self, Deadline},
            docketed,
        },
        rulebook::Rulebook,
    },
    values::{Hour, Instant, OperatingHour, Wafp, coded_enum, hour_runs, id},
};

id!(CaseId, SubmissionId);

coded_enum! {
    /// What can happen to an hour's price once it has passed the checks.
    Change {
        Accepted = "accepted", "Accepted";
        Withdrawn = "withdrawn", "Withdrawn";
        Suspended = "suspended", "Suspended";
        Reinstated = "reinstated", "Reinstated";
        Repeated = "repeated", "Submitted again after another QSE's price";
        Struck = "struck", "Struck out, as recorded in error";
    }
}

#[derive(Debug, Clone)]
pub struct PriceChange {
    pub hour: Hour,
    pub change: Change,
    pub wafp: Wafp,
    /// When it was recorded.
    pub at: Instant,
    /// When it happened at ERCOT, where a QSE records that afterwards.
    pub sent_at: Option<Instant>,
    /// The submission that made it.
    pub receipt: Option<SubmissionId>,
}

impl PriceChange {
    pub fn new(hour: Hour, change: Change, wafp: Wafp, at: Instant) -> Self {
        Self { hour, change, wafp, at, sent_at: None, receipt: None }
    }

    /// The time that the rules go by.
    pub fn counts_from(&self) -> Instant {
        self.sent_at.unwrap_or(self.at)
    }

    /// Whether it bears on how things stood at `instant`. A price that is struck out never stood.
    pub fn bears_on(&self, instant: Instant) -> bool {
        self.change == Change::Struck || self.counts_from() <= instant
    }
}

/// An hour's price in force.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Price {
    pub wafp: Wafp,
    pub submitted_at: Instant,
    /// A QSE has recorded that it went to ERCOT then. Only in house, where any other price is still to send.
    pub is_sent: bool,
    /// A later FIP put it under the threshold before its hour began, so it does not feed the cap.
    pub suspended: bool,
    /// When it was last submitted. Of two QSEs' prices for one hour, the later feeds the cap.
    pub turn: (Instant, Option<SubmissionId>),
}

pub type Prices = BTreeMap<Hour, Price>;

#[derive(Debug, Clone)]
pub struct Case {
    pub id: CaseId,
    pub docket: Docket,
    pub monitor_notified_at: Option<Instant>,
    pub prices: Prices,
    /// Set while the latest ledger has a purchase.
    pub ledger_version: Option<i64>,
    /// When a ledger with a purchase became evidence.
    pub ledger_since: Option<Instant>,
    /// The latest, unless the case was reopened since.
    pub decision: Option<Decision>,
    /// The approved hours that a validator knows to be under the threshold now.
    pub undercut_hours: BTreeSet<Hour>,
    /// ERCOT's record of the day, where the rules ask for proof of those hours alone.
    pub mitigated: Option<MitigatedHours>,
    /// When that last changed the hours that are owed.
    pub owed_since: Option<Instant>,
}

docketed!(Case, "case");

impl Claim for Case {
    fn subject(&self) -> String {
        format!("{}, Operating Day {}", self.resource, self.day)
    }

    fn brief(&self) -> Brief {
        let figure = match self.prices.values().map(|price| price.wafp).minmax().into_option() {
            Some((low, high)) if low < high => format!("${low}–{high}/MMBtu"),
            one => one.map(|(price, _)| format!("${price}/MMBtu")).unwrap_or_default(),
        };
        let scope = match self.prices.len() {
            0 => String::new(),
            count => format!(
                "{} {}",
                if count == 1 { "Hour" } else { "Hours" },
                hour_runs(self.day, self.prices.keys().copied())
            ),
        };
        let owed = self.owed_hours();
        let scope = match owed.len() {
            count if count == 0 || count == self.prices.len() => scope,
            _ => format!("{scope} (mitigated in {})", hour_runs(self.day, owed)),
        };
        let suspended = self.prices.values().any(|price| price.suspended).then_some("Price suspended");
        let undercut = (self.decision.is_some() && !self.undercut_hours.is_empty()).then_some("Now below threshold");
        Brief { scope, figure, warning: undercut.or(suspended) }
    }

    fn ending(&self) -> Option<State> {
        match &self.decision {
            _ if self.prices.is_empty() => Some(State::Withdrawn),
            Some(decision) => Some(decision.state()),
            None => self.owed_prices().next().is_none().then_some(State::NotMitigated),
        }
    }

    fn refusal(&self) -> Error {
        if self.prices.is_empty() {
            Error::conflict("case_withdrawn", "Every price of this case has been withdrawn.")
        } else if self.decision.is_none() {
            Error::conflict("case_not_mitigated", "No hour of this case was mitigated, so nothing is owed or decided.")
        } else {
            Error::conflict("case_decided", "This case has been decided. A validator must reopen it first.")
        }
    }

    fn awaits_attestation(&self) -> bool {
        self.ending().is_none() && self.attestation.is_none() && self.has_evidence()
    }

    fn has_bare_ledger(&self) -> bool {
        self.ledger_version.is_some() && self.documents.is_empty()
    }

    fn lacks(&self) -> Option<&'static str> {
        match (self.has_evidence(), self.attestation.is_some()) {
            (false, false) => Some("the documents and the attestation"),
            (false, true) => Some("the documents"),
            (true, false) => Some("the attestation"),
            (true, true) => None,
        }
    }

    fn statement(&self, rulebook: &Rulebook) -> Statement {
        let declaration = declaration::words(rulebook, [self.day].into_iter());
        Statement { declaration, prices: self.wafps(), ledger_version: self.ledger_version }
    }

    fn edition(&self) -> String {
        let prices = self.prices.iter().map(|(hour, price)| format!("{hour}={}", price.wafp)).join(" ");
        format!("ledger {}, {prices}", self.ledger_version.unwrap_or(0))
    }

    fn initial_due(&self) -> Option<Instant> {
        self.owed_prices().map(|(_, price)| self.initial_due_of(price)).min()
    }

    fn final_due(&self) -> Option<Instant> {
        self.owed_prices().map(|(_, price)| self.final_due_of(price)).min()
    }

    /// The latest of the hours' day-60 deadlines.
    fn documents_close(&self) -> Option<Instant> {
        self.owed_prices().map(|(_, price)| self.final_due_of(price)).max()
    }
}

impl Case {
    /// A case with no facts of its own yet.
    pub fn new(docket: Docket) -> Self {
        Self {
            id: CaseId(docket.number),
            docket,
            monitor_notified_at: None,
            prices: Prices::new(),
            ledger_version: None,
            ledger_since: None,
            decision: None,
            undercut_hours: BTreeSet::new(),
            mitigated: None,
            owed_since: None,
        }
    }

    /// Whether a price for the hour needs proof. Every one does, until ERCOT has recorded the mitigated hours.
    pub fn owes(&self, hour: Hour) -> bool {
        self.mitigated.as_ref().is_none_or(|it| it.hours.contains(&hour))
    }

    fn owed_prices(&self) -> impl Iterator<Item = (&Hour, &Price)> {
        self.prices.iter().filter(|(hour, _)| self.owes(**hour))
    }

    pub fn owed_hours(&self) -> Vec<Hour> {
        self.owed_prices().map(|(hour, _)| *hour).collect()
    }

    /// Whether the attestation and some evidence were both in by day 15, once that is known.
    pub fn met_day_15(&self, now: Instant) -> Option<bool> {
        let due = self.initial_due()?;
        let evidence = self.documents.iter().map(|it| it.received_at).chain(self.ledger_since).min();
        let completed = evidence.zip(self.attestation.as_ref()).map(|(at, it)| at.max(it.attested_at));
        let open_until = self.decision.as_ref().map_or(now, |decision| decision.decided_at);
        completed.map(|at| at <= due).or((open_until > due).then_some(false))
    }

    /// The prices that the standing decision approves.
    pub fn approved(&self) -> BTreeMap<Hour, Wafp> {
        let decided = self.decision.iter().flat_map(|decision| &decision.hours);
        decided.filter_map(|(hour, it)| Some((*hour, it.approved?))).collect()
    }

    pub fn has_evidence(&self) -> bool {
        !self.documents.is_empty() || self.ledger_version.is_some()
    }

    pub fn wafps(&self) -> BTreeMap<Hour, Wafp> {
        self.prices.iter().map(|(hour, price)| (*hour, price.wafp)).collect()
    }

    /// Whether these are the figures that it has, which an attestation binds, whenever they were submitted.
    pub fn has_wafps_of(&self, prices: &Prices) -> bool {
        self.wafps().into_iter().eq(prices.iter().map(|(hour, price)| (*hour, price.wafp)))
    }

    /// The hours for which another QSE, in one of the Resource's `cases` of that day, has submitted a price since.
    pub fn outranked_hours<'a>(&self, cases: impl IntoIterator<Item = &'a Self>) -> BTreeSet<Hour> {
        let theirs = cases.into_iter().filter(|other| other.id != self.id).flat_map(|other| &other.prices);
        let later = theirs.filter(|(hour, it)| self.prices.get(hour).is_some_and(|own| own.turn <= it.turn));
        later.map(|(hour, _)| *hour).collect()
    }

    /// The hours that have a price in force.
    pub fn hours(&self) -> impl Iterator<Item = (OperatingHour, Price)> {
        OperatingHour::all(self.day).filter_map(|hour| Some((hour, *self.prices.get(&hour.hour())?)))
    }

    /// When the last of its prices is beyond change.
    pub fn prices_close(&self) -> Option<Instant> {
        self.hours().map(|(hour, _)| hour.adjustment_period().end).max()
    }

    /// Each hour's clock runs from the submission of its price in force.
    pub fn initial_due_of(&self, price: &Price) -> Instant {
        self.extended(Deadline::Initial, deadlines::day_15(price.submitted_at))
    }

    fn final_due_of(&self, price: &Price) -> Instant {
        self.extended(Deadline::Final, deadlines::day_60(price.submitted_at))
    }

    /// The owed hours whose day 15 had passed at `received`.
    pub fn late_hours(&self, received: Instant) -> Vec<Hour> {
        self.owed_prices().filter(|(_, price)| received > self.initial_due_of(price)).map(|(hour, _)| *hour).collect()
    }
}
