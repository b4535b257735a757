//! The queue.

use askama::Template;
use itertools::Itertools;

use crate::{
    access::User,
    app::Tx,
    error::Result,
    http::query,
    rules::{
        Labelled,
        case::{Case, State},
        deadlines::Deadline,
        hour_runs,
    },
    store::{
        case_list::{Filter, Order},
        registry::Qse,
    },
    web::{Context, Html},
    workflow::{accounts::users, case, reference::registry},
};

const PAGE_SIZE: u16 = 50;

#[derive(Template)]
#[template(path = "case/table.html")]
pub struct CaseTable<'a> {
    cx: &'a Context,
    pub cases: Vec<Case>,
    validators: Vec<User>,
    /// Whether each row has a box to tick.
    selectable: bool,
}

impl<'a> CaseTable<'a> {
    pub fn new(tx: &mut Tx, cx: &'a Context, cases: Vec<Case>) -> Result<Self> {
        Ok(Self {
            cx,
            cases,
            validators: if cx.may_oversee() { users::validators(tx)? } else { Vec::new() },
            selectable: false,
        })
    }

    fn hours(case: &Case) -> String {
        hour_runs(case.day, case.prices.keys().copied())
    }

    fn price_range(case: &Case) -> String {
        match case.prices.values().map(|price| price.wafp).minmax().into_option() {
            Some((low, high)) if low < high => format!("{low}–{high}"),
            one => one.map(|(price, _)| price.to_string()).unwrap_or_default(),
        }
    }

    fn has_suspension(case: &Case) -> bool {
        case.prices.values().any(|price| price.suspended)
    }

    fn wanted(case: &Case, deadline: &Deadline) -> &'static str {
        match (deadline, case.has_evidence(), case.attestation.is_some()) {
            (Deadline::Request(_), ..) => "Answer",
            (Deadline::Final, ..) => "Day 60",
            (Deadline::Initial, true, _) => "Attestation",
            (Deadline::Initial, false, true) => "Documents",
            (Deadline::Initial, false, false) => "Documents and attestation",
        }
    }

    fn assignee(&self, case: &Case) -> &str {
        self.validators.iter().find(|it| Some(it.id) == case.assignee).map_or("", |it| &it.name)
    }
}

#[derive(Template)]
#[template(path = "case/list.html")]
struct List<'a> {
    cx: &'a Context,
    filter: Filter,
    table: CaseTable<'a>,
    next: Option<String>,
    qses: Vec<Qse>,
}

pub fn show(tx: &mut Tx, cx: &Context) -> Html {
    let (filter, order) = query::cases(&cx.query)?;
    let page = case::list(tx, filter.clone(), order, cx.query.optional("cursor")?, PAGE_SIZE)?;
    let table = CaseTable { selectable: true, ..CaseTable::new(tx, cx, page.items)? };
    cx.render(List { cx, filter, table, next: page.next, qses: registry::qses(tx)? })
}
