//! The queue.

use askama::Template;

use crate::{
    platform::error::Result,
    rules::{
        accounts::access::User,
        claims::{ClaimKind, State, deadlines::Deadline},
    },
    serve::web::frame::{Context, Html},
    storage::{
        claims::queue::{Filter, Order},
        kinds::AnyClaim,
        market::registry::Qse,
    },
    values::Labelled,
    workflow::{
        accounts::users,
        action::Tx,
        claims::{query, queue},
        market::registry,
    },
};

const PAGE_SIZE: u16 = 50;

#[derive(Template)]
#[template(path = "claims/table.html")]
pub struct ClaimTable<'a> {
    cx: &'a Context,
    pub claims: Vec<AnyClaim>,
    validators: Vec<User>,
    /// Whether each row has a box to tick.
    selectable: bool,
}

impl<'a> ClaimTable<'a> {
    pub fn new(tx: &mut Tx, cx: &'a Context, claims: Vec<AnyClaim>) -> Result<Self> {
        Ok(Self {
            cx,
            claims,
            validators: if cx.may_oversee() { users::validators(tx)? } else { Vec::new() },
            selectable: false,
        })
    }

    fn wanted(claim: &AnyClaim, deadline: &Deadline) -> String {
        match deadline {
            Deadline::Request(_) => "Answer".to_owned(),
            Deadline::Final => sentence_case(claim.deadline_label(*deadline)).replace("Day-60 deadline", "Day 60"),
            Deadline::Initial => sentence_case(&claim.lacks().unwrap_or_default().replace("the ", "")),
        }
    }

    /// Only cases can be worked on together.
    pub fn has_cases(&self) -> bool {
        self.claims.iter().any(|claim| claim.kind == ClaimKind::Case)
    }

    fn assignee(&self, claim: &AnyClaim) -> &str {
        self.validators.iter().find(|it| Some(it.id) == claim.assignee).map_or("", |it| &it.name)
    }
}

#[derive(Template)]
#[template(path = "claims/queue.html")]
struct List<'a> {
    cx: &'a Context,
    filter: Filter,
    table: ClaimTable<'a>,
    next: Option<String>,
    qses: Vec<Qse>,
}

pub fn show(tx: &mut Tx, cx: &Context) -> Html {
    let (filter, order) = query::claims(&cx.query)?;
    let page = queue::list(tx, filter.clone(), order, cx.query.optional("cursor")?, PAGE_SIZE)?;
    let table = ClaimTable { selectable: true, ..ClaimTable::new(tx, cx, page.items)? };
    cx.render(List { cx, filter, table, next: page.next, qses: registry::qses(tx)? })
}

fn sentence_case(words: &str) -> String {
    let mut letters = words.chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}
