//! The list of disputes, and the notes on what could still be recovered.

use askama::{Template, filters::HtmlSafe};

use crate::{
    platform::error::Result,
    rules::{claims::Claim, disputes::Dispute},
    serve::web::{
        claims::forms::back_to,
        frame::{Context, Done, Html},
    },
    storage::{claims::queue::Order, db::Page},
    values::{Day, Labelled, ResourceName},
    workflow::{
        action::Tx,
        claims::query,
        disputes::{self, Recovery, Start},
    },
};

/// More would bury the page that they are put on.
const MOST_NOTES: usize = 3;

/// A note for each RUC day whose gas the visitor's QSE could dispute, or nothing.
#[derive(Template)]
#[template(path = "disputes/recoveries.html")]
pub struct Recoveries<'a> {
    cx: &'a Context,
    found: Vec<Recovery>,
    /// How many more the list of disputes shows.
    more: usize,
}

impl HtmlSafe for Recoveries<'_> {}

impl<'a> Recoveries<'a> {
    pub fn new(tx: &mut Tx, cx: &'a Context, only: Option<(&ResourceName, Day)>) -> Result<Self> {
        let mut found = match only {
            Some((resource, day)) => Vec::from_iter(disputes::recoverable_on(tx, resource, day)?),
            None => disputes::recoverable(tx)?,
        };
        let shown = if cx.path.starts_with("/disputes") { found.len() } else { found.len().min(MOST_NOTES) };
        let more = found.split_off(shown).len();
        Ok(Self { cx, found, more })
    }
}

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
