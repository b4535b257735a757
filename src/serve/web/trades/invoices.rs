//! Uploading invoices, and linking them to trades: many by their names, or one by hand.

use askama::Template;
use itertools::Itertools;

use super::{period, storm, users};
use crate::{
    platform::error::{Error, Result},
    rules::{
        claims::DocumentKind,
        trades::{Trade, TradeName, matching},
    },
    serve::{
        http::parts::Parts,
        web::{
            claims::findings::{days, in_words},
            frame::{Context, Done, Html},
        },
    },
    storage::trades::invoices::Invoice,
    values::counted,
    workflow::{
        action::Tx,
        claims::bulk::Outcome,
        trades::{
            Storm,
            invoices::{self, Destination, Reach},
        },
    },
};

#[derive(Template)]
#[template(path = "trades/invoices.html")]
struct List<'a> {
    cx: &'a Context,
    storm: &'a Storm,
    /// Those with trades to confirm, or with claims that they have yet to reach.
    ready: Vec<Row>,
    unmatched: Vec<Row>,
    linked: Vec<Row>,
}

struct Row {
    invoice: Invoice,
    /// As they are linked, or else as they are suggested.
    trades: Vec<TradeName>,
    reach: Reach,
}

impl List<'_> {
    fn is_ticked(&self, row: &Row) -> bool {
        !self.cx.refused("/link") || self.cx.is_ticked("invoice", row.invoice.id)
    }
}

fn name(claims: &[Destination]) -> String {
    format!("{}, {}", in_words(claims.iter().map(|it| it.claim)), days(claims.iter().map(|it| it.day)))
}

fn keys(trades: &[TradeName]) -> Vec<String> {
    trades.iter().map(TradeName::key).collect()
}

fn trades_for(invoice: &Invoice, storm: &Storm) -> Vec<TradeName> {
    if !invoice.is_waiting {
        return invoice.trades.clone();
    }
    let known = storm.dealings.trades.iter().map(|it| &it.name);
    matching::named_in(&invoice.document.name, known).into_iter().cloned().collect()
}

pub fn list(tx: &mut Tx, cx: &Context) -> Html {
    let (waiting, (storm, cx)) = (invoices::waiting(tx)?, storm(tx, cx)?);
    let all = waiting.into_iter().chain(storm.invoices.iter().cloned()).map(|it| (trades_for(&it, &storm), it));
    let all = all.collect_vec();
    // A linked invoice may have trades of other days too.
    let dealings = invoices::dealings(tx, all.iter().flat_map(|(trades, _)| keys(trades)))?;
    let mut page = List { cx: &cx, storm: &storm, ready: Vec::new(), unmatched: Vec::new(), linked: Vec::new() };
    for (trades, invoice) in all {
        let row = Row { reach: dealings.reach(&invoice, &keys(&trades), cx.now), trades, invoice };
        match (row.invoice.is_waiting, row.trades.is_empty()) {
            (true, true) => page.unmatched.push(row),
            (false, _) if row.reach.take_it.is_empty() => page.linked.push(row),
            _ => page.ready.push(row),
        }
    }
    cx.render(page)
}

fn back(cx: &Context, path: &str, message: String) -> Done {
    Done::new(format!("{path}?{}", cx.query.encode()), message)
}

pub fn receive(tx: &mut Tx, cx: &Context, mut parts: Parts) -> Result<Done> {
    parts.fields.set("kind", DocumentKind::Invoice);
    let received = invoices::receive(tx, parts.take_uploads()?)?;
    let message = match received.iter().filter(|it| it.is_waiting).count() {
        0 => "Those invoices are linked already.".to_owned(),
        new => format!("Uploaded {}. No case has one until you link it.", counted(new, "invoice")),
    };
    Ok(back(cx, "/invoices", message))
}

fn news(outcomes: &[Outcome]) -> String {
    let those = |done: bool| outcomes.iter().filter(|it| it.done == done).map(|it| it.claim).collect_vec();
    let (landed, closed) = (those(true), those(false));
    let landed =
        if landed.is_empty() { "Nothing new landed.".to_owned() } else { format!("Landed on {}.", in_words(landed)) };
    if closed.is_empty() {
        landed
    } else {
        format!("{landed} Closed to documents, and left out: {}.", in_words(closed))
    }
}

pub fn link_ticked(tx: &mut Tx, cx: &Context) -> Result<Done> {
    let (waiting, ids) = (invoices::waiting(tx)?, cx.form.all::<i64, Vec<_>>("invoice")?);
    if ids.is_empty() {
        return Err(Error::invalid("invoice", "tick at least one"));
    }
    let shown = |id: i64| cx.form.values(&format!("trade.{id}"));
    // Someone may have corrected a link since the page was shown. That must not be undone unseen.
    for &id in ids.iter().unique().filter(|&&id| waiting.iter().all(|it| it.id != id)) {
        let invoice = invoices::get(tx, id)?;
        if !invoice.keys().iter().eq(shown(id).iter().sorted()) {
            let message = format!("The trades of {} changed after you opened this page.", invoice.document.name);
            return Err(Error::conflict("invoice_changed", message));
        }
    }
    let outcomes =
        ids.iter().unique().map(|&id| invoices::link(tx, id, shown(id))).flatten_ok().collect::<Result<Vec<_>>>()?;
    Ok(back(cx, "/invoices", format!("Linked {}. {}", counted(ids.len(), "invoice"), news(&outcomes))))
}

#[derive(Template)]
#[template(path = "trades/invoice.html")]
struct One<'a> {
    cx: &'a Context,
    storm: &'a Storm,
    invoice: &'a Invoice,
    /// Those that start ticked come first.
    trades: Vec<&'a Trade>,
    ticked: Vec<String>,
    reach: Reach,
}

pub fn show(tx: &mut Tx, cx: &Context) -> Html {
    let (invoice, (storm, cx)) = (invoices::get(tx, cx.param("id")?)?, storm(tx, cx)?);
    let is_posted = cx.form.names().next().is_some();
    let ticked = if is_posted { cx.form.values("trade").to_vec() } else { keys(&trades_for(&invoice, &storm)) };
    let own = invoices::dealings(tx, invoice.keys().into_iter().chain(ticked.clone()))?;
    let trades = own.trades.iter().chain(&storm.dealings.trades).unique_by(|it| it.name.key()).collect();
    let reach = own.reach(&invoice, &invoice.keys(), cx.now);
    cx.render(One { cx: &cx, storm: &storm, invoice: &invoice, trades, ticked, reach })
}

/// Goes on to the next invoice that waits, so that a pile is worked through without a detour.
pub fn link(tx: &mut Tx, cx: &Context) -> Result<Done> {
    let invoice = invoices::get(tx, cx.param("id")?)?;
    let is_set_aside = cx.is_ticked("aside", "yes");
    let keys = if is_set_aside { &[] } else { cx.form.values("trade") };
    if keys.is_empty() && !is_set_aside {
        return Err(Error::invalid("trades", "tick at least one, or set the invoice aside"));
    }
    let (outcomes, file) = (invoices::link(tx, invoice.id, keys)?, &invoice.document.name);
    let message = if is_set_aside {
        format!("{file} is set aside, and lands nowhere new. Upload it again to bring it back.")
    } else {
        format!("{file} is linked to {}. {}", counted(keys.len(), "trade"), news(&outcomes))
    };
    let next = invoices::waiting(tx)?.into_iter().find(|it| invoice.is_waiting && it.id > invoice.id);
    Ok(back(cx, &next.map_or("/invoices".to_owned(), |it| format!("/invoices/{}", it.id)), message))
}
