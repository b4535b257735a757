//! Invoices, and the trades that each is linked to.

use std::collections::HashMap;

use diesel::{prelude::*, sql_types::BigInt};
use itertools::Itertools;

use self::{invoice_trades as l, invoices as t};
use crate::{
    platform::error::Result,
    rules::{claims::DocumentId, trades::TradeName},
    storage::{
        claims::documents::StoredDocument,
        db::{BATCH, Db, next_id, schema::documents, statement::statement},
    },
    values::{Line, QseCode},
};

diesel::table! {
    invoices {
        id -> BigInt,
        qse -> Text,
        document_id -> BigInt,
        is_waiting -> Bool,
    }
}

diesel::table! {
    invoice_trades (invoice_id, trade) {
        invoice_id -> BigInt,
        trade -> Text,
        qse -> Text,
        supplier -> Text,
        trade_id -> Text,
    }
}

#[derive(Debug, Clone)]
pub struct Invoice {
    pub id: i64,
    pub document: StoredDocument,
    /// Until it is linked, or set aside.
    pub is_waiting: bool,
    /// In the order of their keys.
    pub trades: Vec<TradeName>,
}

impl Invoice {
    pub fn keys(&self) -> Vec<String> {
        self.trades.iter().map(TradeName::key).collect()
    }
}

pub fn add(db: &mut Db, qse: &QseCode, document: DocumentId) -> Result<i64> {
    let id = next_id!(db, t);
    let row = (t::id.eq(id), t::qse.eq(qse), t::document_id.eq(document), t::is_waiting.eq(true));
    Ok(diesel::insert_into(t::table).values(row).execute(db).map(|_| id)?)
}

pub fn set_waiting(db: &mut Db, id: i64, is_waiting: bool) -> Result<()> {
    Ok(diesel::update(t::table.find(id)).set(t::is_waiting.eq(is_waiting)).execute(db).map(drop)?)
}

pub fn link(db: &mut Db, invoice: &Invoice, trades: &[TradeName]) -> Result<()> {
    diesel::delete(l::table.filter(l::invoice_id.eq(invoice.id))).execute(db)?;
    for it in trades {
        let whose = (l::invoice_id.eq(invoice.id), l::trade.eq(it.key()), l::qse.eq(&invoice.document.qse));
        let row = (whose, l::supplier.eq(&it.supplier), l::trade_id.eq(&it.trade_id));
        diesel::insert_into(l::table).values(row).execute(db)?;
    }
    set_waiting(db, invoice.id, false)
}

/// Oldest first.
pub fn load(db: &mut Db, ids: &[i64]) -> Result<Vec<Invoice>> {
    let mut all = Vec::new();
    for ids in ids.iter().copied().sorted().dedup().collect_vec().chunks(BATCH) {
        let rows = t::table.filter(t::id.eq_any(ids)).order(t::id).select((t::id, t::document_id, t::is_waiting));
        let rows: Vec<(i64, DocumentId, bool)> = rows.load(db)?;
        let files =
            documents::table.filter(documents::id.eq_any(rows.iter().map(|it| it.1))).load::<StoredDocument>(db)?;
        let mut files: HashMap<_, _> = files.into_iter().map(|it| (it.id, it)).collect();
        let links = l::table.filter(l::invoice_id.eq_any(ids)).select((l::invoice_id, l::trade_id, l::supplier));
        let links = links.load::<(i64, Line, Line)>(db)?.into_iter();
        let links = links.map(|(id, trade_id, supplier)| (id, TradeName { trade_id, supplier }));
        let mut links = links.sorted_by_key(|(_, it)| it.key()).into_group_map();
        all.extend(rows.into_iter().filter_map(|(id, document, is_waiting)| {
            Some(Invoice {
                id,
                document: files.remove(&document)?,
                is_waiting,
                trades: links.remove(&id).unwrap_or_default(),
            })
        }));
    }
    Ok(all)
}

pub fn all(db: &mut Db) -> Result<Vec<Invoice>> {
    let ids: Vec<i64> = t::table.select(t::id).load(db)?;
    load(db, &ids)
}

pub fn waiting(db: &mut Db, qse: &QseCode) -> Result<Vec<Invoice>> {
    let ids: Vec<i64> = t::table.filter(t::qse.eq(qse).and(t::is_waiting.eq(true))).select(t::id).load(db)?;
    load(db, &ids)
}

/// Those that are linked to any of these trades.
pub fn of_trades(db: &mut Db, qse: &QseCode, keys: &[String]) -> Result<Vec<Invoice>> {
    let mut ids = Vec::<i64>::new();
    for keys in keys.chunks(BATCH) {
        ids.extend(l::table.filter(l::qse.eq(qse).and(l::trade.eq_any(keys))).select(l::invoice_id).load::<i64>(db)?);
    }
    load(db, &ids)
}

/// The QSE's invoice that has this name and these bytes.
pub fn find(db: &mut Db, qse: &QseCode, name: &Line, sha256: &str) -> Result<Option<i64>> {
    let sql = "SELECT i.id FROM invoices i JOIN documents d ON d.id = i.document_id
        WHERE i.qse = ? AND d.name = ? AND d.sha256 = ?";
    Ok(statement::<BigInt>(sql).text(qse).text(name).text(sha256).get_result(db).optional()?)
}

/// Whether the document is an invoice as it was uploaded, and so its QSE's alone.
pub fn is_original(db: &mut Db, document: DocumentId) -> Result<bool> {
    Ok(t::table.filter(t::document_id.eq(document)).select(t::id).first::<i64>(db).optional()?.is_some())
}
