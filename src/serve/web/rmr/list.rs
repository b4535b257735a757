//! The list of RMR units and their filings, and the public forecasts.

use askama::Template;

use super::month_page;
use crate::{
    rules::{
        claims::Claim,
        rmr::{RmrFiling, agreement::Agreement, filing::DueFor, usage::Gauge},
    },
    serve::web::frame::{Context, Html},
    storage::db::Page,
    values::{Day, Instant, Labelled, QseCode, ResourceName},
    workflow::{
        action::Tx,
        rmr::{
            filings,
            records::{self, PostedForecast},
            unit::Unit,
            usage,
        },
    },
};

#[derive(Template)]
#[template(path = "rmr/list.html")]
struct List<'a> {
    cx: &'a Context,
    agreements: Vec<Line>,
    filings: Page<RmrFiling>,
}

struct Line {
    name: ResourceName,
    qse: Option<QseCode>,
    from: Day,
    terms: Agreement,
    page: String,
    standing: &'static str,
    gauges: [Gauge; 3],
}

impl List<'_> {
    /// The next of its two deadlines that matters, while something is owed.
    fn owed(&self, filing: &RmrFiling) -> Option<(DueFor, Instant)> {
        let statement = if self.cx.now <= filing.due_for(DueFor::Final) { DueFor::Final } else { DueFor::TrueUp };
        (filing.ending().is_none() && !filing.is_complete()).then(|| (statement, filing.due_for(statement)))
    }
}

pub fn units(tx: &mut Tx, cx: &Context) -> Html {
    let (today, mut agreements) = (tx.now.day(), Vec::new());
    for unit in Unit::all(tx)? {
        for (from, terms) in unit.seen_agreements() {
            let seen = || from.through(terms.through).filter(|day| unit.sees(*day));
            let nearest = seen().take_while(|day| *day <= today).last().or_else(|| seen().next()).unwrap_or(from);
            agreements.push(Line {
                name: unit.name.clone(),
                qse: unit.representation.keeper_on(nearest).cloned(),
                from,
                terms: terms.clone(),
                page: month_page(&unit.name, nearest.month()),
                standing: match today {
                    _ if today < from => "To come",
                    _ if today > terms.through => "Ended",
                    _ => "Running",
                },
                gauges: usage::of(tx, &unit.name, (from, terms))?.gauges(terms.limits),
            });
        }
    }
    agreements.sort_by_key(|it| it.terms.through < today);
    cx.render(List { cx, agreements, filings: filings::list(tx, None, cx.query.optional("cursor")?, 50)? })
}

#[derive(Template)]
#[template(path = "rmr/forecasts.html")]
struct Forecasts<'a> {
    cx: &'a Context,
    forecasts: Vec<PostedForecast>,
}

pub fn forecasts(tx: &mut Tx, cx: &Context) -> Html {
    cx.render(Forecasts { cx, forecasts: records::forecasts(tx)? })
}
