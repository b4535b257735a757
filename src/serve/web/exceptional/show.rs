//! A case, on one page.

use askama::Template;

use super::desk::Desk;
use crate::{
    rules::{
        claims::{Claim, DocumentKind, State},
        exceptional::case::Case,
    },
    serve::web::{
        caps::{self, Curves},
        claims::panels::Panels,
        frame::{Context, Html},
        recoveries::Recoveries,
    },
    values::{Hour, Instant, Labelled, hours_ending},
    workflow::{self, action::Tx, exceptional},
};

#[derive(Template)]
#[template(path = "exceptional/show.html")]
struct Show<'a> {
    cx: &'a Context,
    case: &'a Case,
    state: State,
    desk: Desk,
    is_partial: bool,
    /// Whether only the mitigated hours of its day need proof.
    follows_mitigation: bool,
    chosen: Hour,
    curves: Curves<'a>,
    panels: Panels<'a>,
    recoveries: Recoveries<'a>,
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
        self.case.takes_evidence(None, self.cx.now)
    }

    fn can_withdraw(&self) -> bool {
        self.cx.may_submit() && self.state.is_open() && self.desk.rows.iter().any(|row| row.hour.is_open(self.cx.now))
    }

    fn has_actions(&self) -> bool {
        self.cx.may_issue_notices()
            || (self.cx.may_validate() && (self.state.is_open() || self.case.decision.is_some()))
    }

    /// In house, it goes by when the package was sent.
    fn met_day_15(&self) -> Option<bool> {
        if !self.case.is_in_house() {
            return self.case.met_day_15(self.cx.now);
        }
        let due = self.case.initial_due()?;
        self.case.filed_at().map(|at| at <= due).or((self.state.is_open() && self.cx.now > due).then_some(false))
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

    fn owed_hours(&self) -> String {
        hours_ending(self.case.day, self.case.owed_hours())
    }

    fn timeline(&self) -> Vec<Milestone> {
        let stop = |name, at: Option<Instant>| Milestone {
            name,
            at,
            met: None,
            reached: at.is_some_and(|at| at <= self.cx.now),
        };
        let day_15 = stop("Day 15", self.case.initial_due());
        let mut stops = vec![
            stop(
                if self.cx.in_house { "Priced" } else { "Submitted" },
                self.case.prices.values().map(|price| price.submitted_at).min(),
            ),
            stop("Prices final", self.case.prices_close()),
            Milestone { met: self.met_day_15(), ..day_15 },
            stop("Day 60", self.case.final_due()),
            stop("Decision", self.case.decision.as_ref().map(|decision| decision.decided_at)),
        ];
        // What will never come is left out.
        if !self.state.is_open() {
            stops.retain(|stop| stop.at.is_some());
        }
        stops.extend((self.state == State::NotMitigated).then(|| stop("Closed", self.case.owed_since)));
        stops
    }
}

pub fn show(tx: &mut Tx, cx: &Context) -> Html {
    let case = exceptional::get(tx, cx.param("id")?)?;
    let day_caps = workflow::caps::of_case(tx, &case)?;
    let dearest = case
        .prices
        .iter()
        .rev()
        .max_by_key(|(hour, price)| (case.owes(**hour), !price.suspended, price.wafp))
        .map(|(hour, _)| *hour);
    let chosen = caps::choose(&day_caps, cx.query.optional("hour")?.or(dearest))?;
    cx.render(Show {
        cx,
        case: &case,
        state: case.state(cx.now),
        desk: Desk::new(tx, &case, &day_caps)?,
        is_partial: day_caps.is_partial,
        follows_mitigation: exceptional::mitigation::applies_on(tx, case.day)?,
        chosen: chosen.hour.hour(),
        curves: Curves::new(chosen),
        panels: Panels::new(tx, cx, &case)?,
        recoveries: Recoveries::new(tx, cx, Some((&case.resource, case.day)))?,
    })
}
