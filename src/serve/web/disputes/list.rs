//! The list of disputes, and filing one from a note on what could be recovered.

use askama::Template;

use crate::{
    platform::error::Result,
    rules::{
        claims::{Claim, ClaimKind},
        disputes::Dispute,
    },
    serve::web::{
        claims::{
            forms::back_to,
            table::{Figures, in_words},
        },
        frame::{Context, Done, Html},
        recoveries::Recoveries,
    },
    values::Labelled,
    workflow::{
        action::Tx,
        disputes::{self, Start},
        queue::{self, Count, Listing, Query, Row, Sort},
    },
};

#[derive(Template)]
#[template(path = "disputes/list.html")]
struct List<'a> {
    cx: &'a Context,
    recoveries: Recoveries<'a>,
    disputes: Vec<(Dispute, Row)>,
    count: Count,
    next: Option<String>,
}

pub fn list(tx: &mut Tx, cx: &Context) -> Html {
    let mut query = Query { sort: Sort::Newest, ..Query::read(&cx.query)? };
    query.filter.kind = Some(ClaimKind::Dispute);
    let Listing { page, count } = queue::list(tx, &query, cx.query.optional("cursor")?, 50)?;
    let with_record = |row: Row| Ok((disputes::get(tx, row.claim.number)?, row));
    let disputes = page.items.into_iter().map(with_record).collect::<Result<_>>()?;
    cx.render(List { cx, recoveries: Recoveries::all(tx, cx)?, disputes, count, next: page.next })
}

impl List<'_> {
    fn heading(&self) -> String {
        in_words(&self.count, "dispute")
    }

    fn figures<'b>(&self, row: &'b Row) -> Figures<'b> {
        Figures::new(self.cx, row)
    }
}

/// Claims the amount that the note showed.
pub fn start(tx: &mut Tx, cx: &Context) -> Result<Done> {
    let start = Start {
        resource: cx.form.required("resource")?,
        operating_day: cx.form.required("operating_day")?,
        amount: cx.form.typed_if_any("amount")?,
        contact: None,
        reason: None,
    };
    let message = cx.words(
        "The dispute is filed, with your ledger. Check its findings below.",
        "The dispute is prepared, with your ledger. Check its findings below, then send its package.",
    );
    Ok(back_to(&*disputes::start(tx, start)?, message))
}
