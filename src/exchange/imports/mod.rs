//! Importing and exporting tables.
//!
//! A kind reads its rows into a [`Plan`], on a snapshot and while others write. The plan is then carried out by the
//! same workflow functions as the pages call: all of it, or none. To add a kind, write its file in `kinds` and list it
//! in [`Kind::all`].

mod actions;
mod batch;
pub mod choices;
pub mod drafts;
mod kinds;
mod run;
mod screen;
mod summary;
pub mod watch;

use std::{
    io::{self, Read},
    str::FromStr,
};

pub use self::{
    actions::Action,
    batch::{Batch, Entry, Reading},
    kinds::{
        ledger::{KIND as LEDGER, sheet_of_ledgers},
        offers::offers_refused,
    },
    run::{Import, Mode, Plan},
    summary::{Group, Outcome, Summary},
};
use crate::{
    platform::{error::Result, secret},
    rules::accounts::access::Permission,
    sheet::{self, Column, Export, Options, Sheet, Table, Value},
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
    plan: for<'a> fn(&mut Tx, &mut Batch<'a>) -> Result<Plan<'a>>,
    /// Rows in the order of `columns`. Optional columns at the end may be left off.
    list: fn(&mut Tx, Rows) -> Result<()>,
}

/// Takes a table's rows, some at a time.
type Rows<'a> = &'a mut dyn FnMut(Vec<Vec<Value>>) -> Result<()>;

impl Kind {
    pub fn all() -> impl Iterator<Item = Self> {
        let first = [
            kinds::fuel_prices::KIND,
            kinds::qses::KIND,
            kinds::resources::KIND,
            kinds::verifiable_costs::KIND,
            kinds::startup_costs::KIND,
            kinds::terms::KIND,
            kinds::capacity_factors::KIND,
            kinds::generation::KIND,
            kinds::commitments::KIND,
            kinds::ruc_instructions::KIND,
            kinds::indices::COAL_PRICES,
            kinds::indices::RESOURCE_PRICES,
            kinds::wafps::KIND,
            kinds::ledger::KIND,
        ];
        let settled = [kinds::mitigation::KINDS, kinds::offers::KINDS, kinds::settlement::KINDS, kinds::rmr::KINDS];
        first.into_iter().chain(settled.into_iter().flatten().copied())
    }

    /// Whether importing it is a submission, which waits for no other import.
    pub fn is_of_prices(self) -> bool {
        self.code == kinds::wafps::KIND.code
    }

    /// Needs no transaction, so a long file holds up no writer while it is parsed.
    pub fn read(self, bytes: &[u8], options: &Options) -> Result<Import> {
        Ok(Import {
            kind: self,
            table: Table::read(bytes, self.columns, options)?,
            sha256: secret::digest(bytes),
            note: None,
        })
    }

    /// Of its templates and exports.
    fn headings(self) -> impl Iterator<Item = &'static str> {
        self.columns.iter().filter(|column| column.is_exported).map(|column| column.key)
    }

    pub fn template(self, tx: &mut Tx, out: &mut Export) -> Result<()> {
        // A ledger starts from the QSE's open hours, which its export lists.
        if self.code == LEDGER.code {
            return self.export(tx, out);
        }
        out.add(Sheet::new(format_args!("{}-template", self.code), self.headings(), Vec::new()))
    }

    pub fn export(self, tx: &mut Tx, out: &mut Export) -> Result<()> {
        tx.actor.require(Permission::Read)?;
        let required = self.columns.iter().rposition(|column| column.required).map_or(0, |last| last + 1);
        let sheet = |width: usize, rows| Sheet::new(self.code, self.headings().take(width), rows);
        (self.list)(tx, &mut |rows| match rows.iter().map(Vec::len).max() {
            Some(widest) => out.add(sheet(widest.max(required), rows)),
            None => Ok(()),
        })?;
        out.add(sheet(self.columns.len(), Vec::new()))
    }
}

impl FromStr for Kind {
    type Err = BadValue;

    fn from_str(text: &str) -> Result<Self, BadValue> {
        Self::all().find(|kind| kind.code == text).ok_or_else(|| {
            let codes: Vec<_> = Self::all().map(|kind| kind.code).collect();
            BadValue::quoting(text, format_args!("is not one of: {}", codes.join(", ")))
        })
    }
}

/// Reads no more of a file than it takes to tell that it is too large.
pub fn load(file: impl Read) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    file.take(((sheet::MOST_MB as u64) << 20) + 1).read_to_end(&mut bytes)?;
    Ok(bytes)
}
