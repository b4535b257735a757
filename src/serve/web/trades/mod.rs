//! A storm by trade.

mod invoices;

use actix_web::web::ServiceConfig;
use askama::Template;
use itertools::Itertools;

use super::{
    claims::{
        findings::{days, in_words},
        table::grouped,
    },
    frame::{Context, Html, action, page, upload},
};
use crate::{
    platform::error::{Error, Result},
    rules::trades::{Balance, Trade, Use},
    values::{Labelled, QseCode, counted},
    workflow::{
        action::Tx,
        trades::{self, Storm},
    },
};

pub fn routes(config: &mut ServiceConfig) {
    config
        .route("/trades", page(show))
        .route("/invoices", page(invoices::list))
        .route("/invoices", upload(invoices::receive, invoices::list))
        .route("/invoices/link", action(invoices::link_ticked, invoices::list))
        .route("/invoices/{id}", page(invoices::show))
        .route("/invoices/{id}", action(invoices::link, invoices::show));
}

/// The storm that the address asks for. If it asks amiss, an empty one, and a context that says why.
fn storm(tx: &mut Tx, cx: &Context) -> Result<(Storm, Context)> {
    match trades::storm(tx, &cx.query) {
        Err(Error::Invalid(faults)) => Ok((Storm::empty(cx.now.day(), cx.now.day()), Context { faults, ..cx.clone() })),
        storm => Ok((storm?, cx.clone())),
    }
}

/// Names the days of a storm, for links.
fn period(storm: &Storm) -> String {
    format!("from={}&through={}", storm.from, storm.through)
}

/// "5 cases, Thu Jan 15, 2026"
fn users(trade: &Trade) -> String {
    let used = || trade.uses.iter().filter(|it| !it.mmbtu.is_zero());
    match trade.claims().next() {
        Some(_) => {
            let days = days(used().filter(|it| it.claim.is_some()).map(|it| it.operating_day));
            format!("{}, {days}", in_words(trade.claims()))
        }
        None if used().next().is_some() => "Only in a draft".to_owned(),
        None => "Not allocated".to_owned(),
    }
}

#[derive(Template)]
#[template(path = "trades/storm.html")]
struct Show<'a> {
    cx: &'a Context,
    storm: Storm,
    total: Balance,
    qses: Vec<QseCode>,
}

impl Show<'_> {
    fn qse(&self) -> &str {
        self.storm.qse.as_deref().unwrap_or_default()
    }

    fn uninvoiced(&self) -> usize {
        self.storm.dealings.trades.iter().filter(|it| it.invoices.is_empty() && it.claims().next().is_some()).count()
    }

    fn path(it: &Use) -> String {
        it.claim.map_or_else(|| format!("/resources/{}/ledger/{}", it.resource, it.operating_day), |claim| claim.path())
    }

    fn selection(trade: &Trade) -> String {
        format!("/cases/selection?{}", trade.claims().unique().map(|it| format!("claim={it}")).join("&"))
    }
}

fn show(tx: &mut Tx, cx: &Context) -> Html {
    let ((storm, cx), mut qses) = (storm(tx, cx)?, trades::filers(tx)?);
    qses.sort();
    cx.render(Show { cx: &cx, total: Balance::of_all(&storm.dealings.trades), storm, qses })
}
