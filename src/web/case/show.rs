//! A case, on one page.

use askama::Template;

use super::desk::Desk;
use crate::{
    access::User,
    app::Tx,
    rules::{
        Hour, Instant, Labelled,
        case::{Case, DocumentKind, State},
    },
    store::{events::Event, notes::Note},
    web::{
        Context, Html,
        caps::{self, Curves},
    },
    workflow::{
        self,
        accounts::users,
        case::{self, assign, notes},
        history,
    },
};

#[derive(Template)]
#[template(path = "case/show.html")]
struct Show<'a> {
    cx: &'a Context,
    case: &'a Case,
    state: State,
    desk: Desk,
    notes: Vec<Note>,
    chosen: Hour,
    curves: Curves<'a>,
    history: Vec<Event>,
    assignee: Option<User>,
    validators: Vec<User>,
}

/// One stop on the timeline.
struct Milestone {
    name: &'static str,
    at: Option<Instant>,
    reached: bool,
    /// Whether what it asks for came in time, once that is known.
    met: Option<bool>,
}

impl Show<'_> {
    fn takes_evidence(&self) -> bool {
        self.state.is_open() && self.case.documents_close().is_some_and(|close| self.cx.now <= close)
    }

    fn can_withdraw(&self) -> bool {
        self.cx.may_submit() && self.state.is_open() && self.desk.rows.iter().any(|row| row.hour.is_open(self.cx.now))
    }

    fn has(&self, kinds: &[DocumentKind]) -> bool {
        self.case.ledger_version.is_some() || self.case.documents.iter().any(|document| kinds.contains(&document.kind))
    }

    fn has_calculation(&self) -> bool {
        self.has(&[DocumentKind::Calculation])
    }

    fn has_purchases(&self) -> bool {
        self.has(&[DocumentKind::TradeLog, DocumentKind::Invoice, DocumentKind::Contract])
    }

    /// A ledger's time is not at hand, so only documents and the attestation can show as late.
    fn day_15_met(&self) -> Option<bool> {
        let (case, due) = (self.case, self.case.initial_due()?);
        let first_evidence = case.documents.first().filter(|_| case.ledger_version.is_none()).map(|it| it.received_at);
        match &case.attestation {
            Some(attestation) if case.has_evidence() => {
                Some(Some(attestation.attested_at).max(first_evidence) <= Some(due))
            }
            _ => (self.cx.now > due && self.state.is_open()).then_some(false),
        }
    }

    fn timeline(&self) -> [Milestone; 5] {
        let stop = |name, at: Option<Instant>| Milestone {
            name,
            at,
            met: None,
            reached: at.is_some_and(|at| at <= self.cx.now),
        };
        let day_15 = stop("Day 15", self.case.initial_due());
        [
            stop("Submitted", self.case.prices.values().map(|price| price.submitted_at).min()),
            stop("Prices final", self.case.prices_close()),
            Milestone { met: self.day_15_met(), ..day_15 },
            stop("Day 60", self.case.final_due()),
            stop("Decision", self.case.decision.as_ref().map(|decision| decision.decided_at)),
        ]
    }
}

pub fn show(tx: &mut Tx, cx: &Context) -> Html {
    let case = case::get(tx, cx.param("id")?)?;
    let day_caps = workflow::caps::of_resource(tx, &case.resource, case.day, None)?;
    let dearest =
        case.prices.iter().rev().max_by_key(|(_, price)| (!price.suspended, price.wafp)).map(|(hour, _)| *hour);
    let chosen = caps::choose(&day_caps, cx.query.optional("hour")?.or(dearest))?;
    cx.render(Show {
        cx,
        case: &case,
        state: case.state(cx.now),
        desk: Desk::new(tx, &case, &day_caps)?,
        notes: notes::of_case(tx, &case)?,
        chosen: chosen.hour.hour(),
        curves: Curves::new(chosen),
        history: history::of_case(tx, &case)?,
        assignee: assign::assignee(tx, &case)?,
        validators: if cx.may_validate() { users::validators(tx)? } else { Vec::new() },
    })
}
