//! An invoice is linked to its trades, and lands on the claims that use them.
//!
//! Each landing is an upload like any other: it is dated when it happens, and a closed claim refuses it.

use std::collections::BTreeMap;

use itertools::Itertools;
use serde::{Deserialize, Serialize};
use serde_json::json;

use super::{Dealings, MOST_TRADES, copy_among};
use crate::{
    platform::{
        error::{Error, Result},
        gather, secret,
    },
    rules::{
        claims::{ClaimRef, DocumentKind},
        exceptional::ledger::{Ledger, MOST_LINES, Purchase},
        trades::TradeName,
    },
    storage::{
        claims::dockets::Stored,
        db::Db,
        kinds::of_kind,
        record::events,
        trades::invoices::{self, Invoice},
        vault::Contents,
    },
    values::{BadValue, Day, Instant, QseCode, ResourceName, counted},
    workflow::{
        action::Tx,
        claims::{
            self,
            bulk::{self, Outcome},
            documents::{self, Upload},
            upload::{self, Batch},
        },
    },
};

const MOST_WAITING: usize = 200;
const LINKED: &str = "invoice.linked";

/// The claims that use some trades, by what becomes of an invoice on each.
#[derive(Default)]
pub struct Reach {
    pub have_it: Vec<Destination>,
    pub take_it: Vec<Destination>,
    pub closed: Vec<Destination>,
}

pub struct Destination {
    pub claim: ClaimRef,
    pub resource: ResourceName,
    pub day: Day,
}

impl Dealings {
    pub fn reach(&self, invoice: &Invoice, keys: &[String], now: Instant) -> Reach {
        let mut reach = Reach::default();
        for (name, claim) in self.users(keys) {
            let those = match copy_among(&claim.documents, invoice) {
                Some(_) => &mut reach.have_it,
                None if claim.takes_evidence(None, now) => &mut reach.take_it,
                None => &mut reach.closed,
            };
            those.push(Destination { claim: name, resource: claim.resource.clone(), day: claim.day });
        }
        reach
    }
}

/// The actor's QSE's trades that have these keys, whatever their days.
pub fn dealings(tx: &mut Tx, keys: impl IntoIterator<Item = String>) -> Result<Dealings> {
    let keys = keys.into_iter().filter(|key| !key.contains(char::is_control)).unique().take(MOST_TRADES).collect_vec();
    Dealings::load(tx, tx.actor.qse()?, &keys)
}

pub fn get(tx: &mut Tx, id: i64) -> Result<Invoice> {
    let qse = tx.actor.qse()?;
    invoices::load(tx.db, &[id])?.pop().filter(|it| it.document.qse == *qse).ok_or(Error::NotFound("invoice"))
}

pub fn waiting(tx: &mut Tx) -> Result<Vec<Invoice>> {
    invoices::waiting(tx.db, tx.actor.qse()?)
}

/// Keeps files for the QSE alone, until they are linked. One that it has sent before is the same invoice.
pub fn receive(tx: &mut Tx, files: Vec<Upload>) -> Result<Vec<Invoice>> {
    let qse = tx.actor.qse()?;
    if files.is_empty() {
        return Err(Error::invalid("file", "choose at least one file"));
    }
    let ids = files.into_iter().map(|file| keep(tx, qse, file)).collect::<Result<Vec<_>>>()?;
    if waiting(tx)?.len() > MOST_WAITING {
        let message = format!("At most {MOST_WAITING} invoices can wait. Link some, or set them aside, first.");
        return Err(Error::conflict("too_many_invoices", message));
    }
    invoices::load(tx.db, &ids)
}

fn keep(tx: &mut Tx, qse: &QseCode, file: Upload) -> Result<i64> {
    if let Some(id) = invoices::find(tx.db, qse, &file.name, &file.contents.sha256)? {
        let is_unlinked = get(tx, id)?.trades.is_empty();
        return invoices::set_waiting(tx.db, id, is_unlinked).map(|()| id);
    }
    let sha256 = file.contents.sha256.clone();
    let document = documents::add(tx, Upload { kind: DocumentKind::Invoice, ..file })?;
    let id = invoices::add(tx.db, qse, document)?;
    let detail = json!({ "invoice": id, "document": document, "sha256": sha256 });
    tx.record("invoice.received", None, format!("Uploaded invoice {id}, to link it to trades"), detail).map(|()| id)
}

/// The audit trail has only digests of the trades, since ERCOT reads it and a trade may be in a draft.
#[derive(Serialize, Deserialize)]
struct Linked {
    invoice: i64,
    trades: Vec<String>,
}

fn digests(trades: &[TradeName]) -> Vec<String> {
    trades.iter().map(|it| secret::digest(it.key())).collect()
}

/// Makes these the invoice's trades, and gives it to each claim that uses one and lacks it. No trade sets it aside.
pub fn link(tx: &mut Tx, id: i64, keys: &[String]) -> Result<Vec<Outcome>> {
    let invoice = get(tx, id)?;
    if keys.len() > MOST_LINES {
        return Err(Error::invalid("trades", format!("an invoice has at most {MOST_LINES} trades")));
    }
    let dealings = tx.aside(|tx| dealings(tx, keys.iter().cloned().chain(invoice.keys())))?;
    let named = |key: &String| {
        let known = dealings.trades.iter().map(|it| &it.name).chain(&invoice.trades).find(|it| it.key() == *key);
        let unknown = || BadValue::quoting(key, "is in none of your ledgers");
        known.cloned().ok_or_else(|| Error::invalid("trades", unknown()))
    };
    let trades: Vec<_> = gather::each(keys.iter().sorted().dedup().map(named))?;
    if invoice.is_waiting || digests(&trades) != digests(&invoice.trades) {
        invoices::link(tx.db, &invoice, &trades)?;
        let summary = format!("Linked invoice {id} to {}", counted(trades.len(), "trade"));
        tx.record(LINKED, None, summary, Linked { invoice: id, trades: digests(&trades) })?;
        own_up(tx, &invoice, &dealings, keys)?;
    }
    let (Reach { take_it, closed, .. }, mut batch) = (dealings.reach(&invoice, keys, tx.now), copy_of(&invoice)?);
    let land = |claim: ClaimRef| {
        tx.give_way()?;
        let target = claim.number.into();
        bulk::attempt(
            tx,
            claim,
            |tx| of_kind!(claim.kind, C => upload::attach::<C>(tx, target, None, &mut batch).map(drop)),
        )
    };
    take_it.iter().chain(&closed).map(|it| it.claim).sorted().map(land).collect()
}

/// A document cannot be removed, so the history of a claim that it reached by a wrong link says so.
fn own_up(tx: &mut Tx, before: &Invoice, dealings: &Dealings, keys: &[String]) -> Result<()> {
    let rightful = dealings.users(keys).into_iter().map(|(name, _)| name).collect_vec();
    for (_, claim) in dealings.users(&before.keys()).into_iter().filter(|(name, _)| !rightful.contains(name)) {
        if let Some(copy) = copy_among(&claim.documents, before) {
            let summary = format!("{} is no longer linked to a trade of this ledger, but stays on file", copy.name);
            tx.record_on(claim, "invoice.unlinked", summary, json!({ "document": copy.id }))?;
        }
    }
    Ok(())
}

fn copy_of(Invoice { document, .. }: &Invoice) -> Result<Batch> {
    let contents = Contents { sha256: document.sha256.clone(), bytes: document.bytes.cast_unsigned() };
    Batch::new(vec![Upload { kind: DocumentKind::Invoice, name: document.name.clone(), contents }])
}

/// Gives a claim the invoices of the trades that its `ledger` now uses, if it still takes documents.
pub fn follow_ledger<C: Stored>(tx: &mut Tx, number: i64, ledger: &Ledger) -> Result<()> {
    let keys = ledger.purchases.iter().filter(|it| !it.allocated().is_zero()).map(Purchase::key).collect_vec();
    for invoice in invoices::of_trades(tx.db, tx.actor.qse()?, &keys)? {
        let claim: C = claims::get(tx, number)?;
        if claim.takes_evidence(None, tx.now) && copy_among(&claim.documents, &invoice).is_none() {
            upload::attach::<C>(tx, number.into(), None, &mut copy_of(&invoice)?)?;
        }
    }
    Ok(())
}

/// The invoices whose links are not those that the audit trail tells.
pub fn disagreements(db: &mut Db) -> Result<Vec<i64>> {
    let mut told = BTreeMap::new();
    for event in events::of_action(db, LINKED)? {
        let Linked { invoice, trades } = serde_json::from_str(&event.detail)?;
        told.insert(invoice, trades);
    }
    let mut stored = invoices::all(db)?;
    stored.retain(|it| told.remove(&it.id).unwrap_or_default() != digests(&it.trades));
    Ok(stored.iter().map(|it| it.id).chain(told.into_keys()).collect())
}
