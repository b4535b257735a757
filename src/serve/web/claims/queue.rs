//! The queue.

use askama::Template;

pub use super::table::ClaimTable;
use super::table::{in_words, whose_turn};
use crate::{
    rules::{
        claims::{ClaimKind, State},
        queue::{Found, Party},
    },
    serve::web::frame::{Context, Html},
    storage::{claims::views::View, market::registry::Qse},
    values::Labelled,
    workflow::{
        action::Tx,
        market::registry,
        queue::{self, Count, Listing, Query, Sort, views},
    },
};

const PAGE_SIZE: u16 = 50;
/// The filters that are folded away until one is set.
const FOLDED: &[&str] = &["qse", "assignee", "kind", "from", "through", "state", "referred", "ready"];

#[derive(Template)]
#[template(path = "claims/queue.html")]
struct List<'a> {
    cx: &'a Context,
    query: Query,
    /// The query, as a link or a view has it.
    address: String,
    views: Vec<View>,
    count: Count,
    table: ClaimTable<'a>,
    next: Option<String>,
    qses: Vec<Qse>,
}

pub fn show(tx: &mut Tx, cx: &Context) -> Html {
    let views = views::list(tx)?;
    let query = Query::read(&cx.query)?;
    let Listing { page, count } = queue::list(tx, &query, cx.query.optional("cursor")?, PAGE_SIZE)?;
    let mut table = ClaimTable::of_rows(tx, cx, page.items)?;
    table.selectable = true;
    let (address, qses) = (Query::address(&cx.query), registry::qses(tx)?);
    cx.render(List { cx, query, address, views, count, table, next: page.next, qses })
}

impl List<'_> {
    fn is_unfolded(&self) -> bool {
        FOLDED.iter().any(|name| !self.cx.query.text(name).is_empty())
    }

    /// In house there is one QSE, and neither validator nor monitor.
    fn is_across_qses(&self) -> bool {
        self.cx.may_oversee() && !self.cx.in_house
    }

    fn states(&self) -> impl Iterator<Item = (State, &'static str)> {
        let used = State::ALL.iter().filter(|state| !self.cx.in_house || **state != State::InReview);
        used.map(|state| (*state, if self.cx.in_house { state.label_in_house() } else { state.label() }))
    }

    fn turns(&self) -> impl Iterator<Item = (Party, &'static str)> {
        Party::ALL.iter().map(|party| (*party, whose_turn(self.cx, party)))
    }

    fn heading(&self) -> String {
        in_words(&self.count, if self.query.implies_open() { "open claim" } else { "claim" })
    }

    /// Only where the page holds the whole list.
    fn total(&self) -> Option<String> {
        self.table.total().filter(|_| self.count.counted == self.table.rows.len())
    }

    /// The saved view that is on show.
    fn current(&self) -> Option<&View> {
        self.views.iter().find(|view| view.query == self.address)
    }
}
