//! The monthly posting of capacity factors, with its gaps.

use askama::Template;

use crate::{
    rules::costs::capacity_factor,
    serve::web::frame::{Context, Html},
    values::{Instant, Month, counted},
    workflow::{
        action::Tx,
        costs::capacity_factors::{self, Posted},
    },
};

#[derive(Template)]
#[template(path = "costs/capacity_factors.html")]
struct Posting<'a> {
    cx: &'a Context,
    month: Month,
    posted_at: Instant,
    shows_next: bool,
    rows: Vec<Posted>,
    gaps: usize,
}

pub fn show(tx: &mut Tx, cx: &Context) -> Html {
    let month = cx.query.typed_if_any("month")?.unwrap_or(cx.now.day().month());
    let mut rows = capacity_factors::posting(tx, month)?;
    rows.sort_by_key(|row| !row.gap);
    let shows_next = cx.may_oversee() || cx.may_maintain() || capacity_factor::posting(month.next()) <= cx.now;
    cx.render(Posting {
        cx,
        month,
        posted_at: capacity_factor::posting(month),
        shows_next,
        gaps: rows.iter().filter(|row| row.gap).count(),
        rows,
    })
}
