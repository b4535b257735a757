//! The list of disputes, and filing one from a note on what could be recovered.

use askama::Template;

use crate::{
    platform::error::Result,
    rules::{claims::Claim, disputes::Dispute},
    serve::web::{
        claims::forms::back_to,
        frame::{Context, Done, Html},
        recoveries::Recoveries,
    },
    storage::{claims::queue::Order, db::Page},
    values::Labelled,
    workflow::{
        action::Tx,
        claims::query,
        disputes::{self, Start},
    },
};

#[derive(Template)]
#[template(path = "disputes/list.html")]
struct List<'a> {
    cx: &'a Context,
    recoveries: Recoveries<'a>,
    disputes: Page<Dispute>,
}

pub fn list(tx: &mut Tx, cx: &Context) -> Html {
    let (filter, _) = query::claims(&cx.query)?;
    let disputes = disputes::list(tx, filter, Order::Newest, cx.query.optional("cursor")?, 50)?;
    cx.render(List { cx, recoveries: Recoveries::new(tx, cx, None)?, disputes })
}

/// Claims the amount that the note showed.
pub fn start(tx: &mut Tx, cx: &Context) -> Result<Done> {
    let start = Start {
        resource: cx.form.required("resource")?,
        operating_day: cx.form.required("operating_day")?,
        amount: super::actions::figure(cx, "amount")?,
        contact: None,
        reason: None,
    };
    Ok(back_to(&*disputes::start(tx, start)?, "The dispute is filed, with your ledger. Check its findings below."))
}
