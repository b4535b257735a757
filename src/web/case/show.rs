//! A case, on one page.

use askama::Template;

use crate::{
    access::User,
    app::Tx,
    rules::{
        Hour, Instant, Labelled, OperatingHour,
        case::{Case, DocumentKind, Price, State},
        decision::DecidedHour,
        eligibility::PriceToBeat,
    },
    store::events::Event,
    web::{
        Context, Html,
        caps::{self, Curves},
    },
    workflow::{
        self,
        accounts::users,
        caps::HourCaps,
        case::{self, assign, findings, findings::Finding},
        history,
    },
};

#[derive(Template)]
#[template(path = "case/show.html")]
struct Show<'a> {
    cx: &'a Context,
    case: &'a Case,
    state: State,
    to_beat: Option<PriceToBeat>,
    rows: Vec<Row<'a>>,
    findings: Vec<Finding>,
    chosen: Hour,
    curves: Curves<'a>,
    history: Vec<Event>,
    assignee: Option<User>,
    validators: Vec<User>,
}

struct Row<'a> {
    hour: OperatingHour,
    price: Price,
    decided: Option<DecidedHour>,
    caps: &'a HourCaps,
}

/// One stop on the timeline.
struct Milestone {
    name: &'static str,
    at: Option<Instant>,
    reached: bool,
}

impl Show<'_> {
    fn takes_evidence(&self) -> bool {
        self.state.is_open() && self.case.documents_close().is_some_and(|close| self.cx.now <= close)
    }

    fn can_withdraw(&self) -> bool {
        self.cx.may_submit() && self.state.is_open() && self.rows.iter().any(|row| row.hour.is_open(self.cx.now))
    }

    fn has(&self, kinds: &[DocumentKind]) -> bool {
        self.case.documents.iter().any(|document| kinds.contains(&document.kind))
    }

    fn has_calculation(&self) -> bool {
        self.has(&[DocumentKind::Calculation])
    }

    fn has_purchases(&self) -> bool {
        self.has(&[DocumentKind::TradeLog, DocumentKind::Invoice, DocumentKind::Contract])
    }

    fn timeline(&self) -> [Milestone; 5] {
        let stop = |name, at: Option<Instant>| Milestone { name, at, reached: at.is_some_and(|at| at <= self.cx.now) };
        [
            stop("Submitted", self.case.prices.values().map(|price| price.submitted_at).min()),
            stop("Prices final", self.case.prices_close()),
            stop("Day 15", self.case.initial_due()),
            stop("Day 60", self.case.final_due()),
            stop("Decision", self.case.decision.as_ref().map(|decision| decision.decided_at)),
        ]
    }
}

pub fn show(tx: &mut Tx, cx: &Context) -> Html {
    let case = case::get(tx, cx.param("id")?)?;
    let day_caps = workflow::caps::of_resource(tx, &case.resource, case.day, None)?;
    let chosen = caps::choose(&day_caps, cx.query.optional("hour")?)?;
    let rows = day_caps.hours.iter().filter_map(|caps| {
        let (hour, name) = (caps.hour, caps.hour.hour());
        let decided = case.decision.as_ref().and_then(|decision| decision.hours.get(&name)).copied();
        Some(Row { hour, price: *case.prices.get(&name)?, decided, caps })
    });
    cx.render(Show {
        cx,
        case: &case,
        state: case.state(cx.now),
        to_beat: case::price_to_beat(tx, &case.resource, case.day)?,
        rows: rows.collect(),
        findings: findings::of_case(tx, &case)?,
        chosen: chosen.hour.hour(),
        curves: Curves::new(chosen),
        history: history::of_case(tx, &case)?,
        assignee: assign::assignee(tx, &case)?,
        validators: if cx.may_validate() { users::validators(tx)? } else { Vec::new() },
    })
}
