//! Importing and exporting tables.
//!
//! An import calls the same workflow functions as the pages do, in one transaction: all of a file is
//! kept, or none. To add a kind, write its file in `kinds` and list it in [`Kind::ALL`].

mod batch;
pub mod drafts;
mod kinds;
mod summary;
pub mod watch;

use std::{
    io::{self, Read},
    str::FromStr,
};

use serde_json::json;

pub use self::{
    batch::{Batch, Entry, Progress, Reading},
    kinds::ledger::{KIND as LEDGER, sheet_of_ledgers},
    summary::{Group, Outcome, Summary},
};
use crate::{
    platform::{error::Result, secret},
    rules::accounts::access::Permission,
    sheet::{self, Column, Options, Sheet, Table, Value},
    values::BadValue,
    workflow::action::Tx,
};

/// One sort of table that can be imported and exported.
#[derive(Debug, Clone, Copy)]
pub struct Kind {
    pub code: &'static str,
    pub label: &'static str,
    /// A sentence on what a row is.
    pub about: &'static str,
    pub columns: &'static [Column],
    /// What it takes to import. Anyone may export what is theirs to see.
    pub permission: Permission,
    store: fn(&mut Tx, &mut Batch) -> Result<()>,
    /// Rows in the order of `columns`. Optional columns at the end may be left off.
    list: fn(&mut Tx) -> Result<Vec<Vec<Value>>>,
}

impl Kind {
    pub const ALL: &[Self] = &[
        kinds::fuel_prices::KIND,
        kinds::qses::KIND,
        kinds::resources::KIND,
        kinds::verifiable_costs::KIND,
        kinds::capacity_factors::KIND,
        kinds::inputs::GENERATION,
        kinds::inputs::RUC_INSTRUCTIONS,
        kinds::inputs::COAL_PRICES,
        kinds::inputs::RESOURCE_PRICES,
        kinds::wafps::KIND,
        kinds::ledger::KIND,
    ];

    /// Needs no transaction, so a long file holds up no writer while it is parsed.
    pub fn read(self, bytes: &[u8], options: &Options) -> Result<Import> {
        Ok(Import { kind: self, table: Table::read(bytes, self.columns, options)?, sha256: secret::digest(bytes) })
    }

    pub fn template(self, tx: &mut Tx) -> Result<Sheet> {
        // A ledger starts from the QSE's open hours, which its export lists.
        if self.code == LEDGER.code {
            return self.export(tx);
        }
        Ok(Sheet::new(format_args!("{}-template", self.code), self.columns.iter().map(|column| column.key), Vec::new()))
    }

    pub fn export(self, tx: &mut Tx) -> Result<Sheet> {
        tx.actor.require(Permission::Read)?;
        let rows = (self.list)(tx)?;
        let required = self.columns.iter().rposition(|column| column.required).map_or(0, |last| last + 1);
        let width = rows.iter().map(Vec::len).max().unwrap_or(self.columns.len()).max(required);
        Ok(Sheet::new(self.code, self.columns.iter().take(width).map(|column| column.key), rows))
    }
}

impl FromStr for Kind {
    type Err = BadValue;

    fn from_str(text: &str) -> Result<Self, BadValue> {
        Self::ALL.iter().copied().find(|kind| kind.code == text).ok_or_else(|| {
            let codes: Vec<_> = Self::ALL.iter().map(|kind| kind.code).collect();
            BadValue::quoting(text, format_args!("is not one of: {}", codes.join(", ")))
        })
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Mode {
    Keep,
    /// The same work, undone.
    DryRun,
}

/// A file that has been read as a kind, and is yet to be stored.
pub struct Import {
    pub kind: Kind,
    pub table: Table,
    pub sha256: String,
}

impl Import {
    /// Fails with every bad row, and the caller's transaction then keeps nothing.
    pub fn run(&self, tx: &mut Tx, mode: Mode, progress: Progress) -> Result<Summary> {
        tx.actor.require(self.kind.permission)?;
        let is_kept = |summary: &Summary| mode == Mode::Keep && summary.changes_anything();
        let mut batch = Batch::new(&self.table, Summary::new(self, mode), progress);
        let summary = tx.keep_if(is_kept, |tx| (self.kind.store)(tx, &mut batch).and_then(|()| batch.finish()))?;
        if is_kept(&summary) {
            let detail = json!({ "kind": self.kind.code, "sha256": self.sha256, "columns": summary.columns });
            tx.record("table.imported", None, format!("Imported {}: {summary}", self.kind.code), detail)?;
        }
        Ok(summary)
    }
}

/// Reads no more of a file than it takes to tell that it is too large.
pub fn load(file: impl Read) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    file.take(((sheet::MOST_MB as u64) << 20) + 1).read_to_end(&mut bytes)?;
    Ok(bytes)
}
