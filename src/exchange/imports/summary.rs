//! What an import did, or would do.

use std::fmt;

use serde::Serialize;
use utoipa::ToSchema;

use super::{Import, Mode};
use crate::{
    rules::exceptional::case::SubmissionId,
    values::coded_enum,
    workflow::{action::Effect, market::held_prices::Offer},
};

/// How many rows of each outcome are named. All are counted.
const MOST_NAMED: usize = 500;

coded_enum! {
    Outcome {
        New = "new", "New";
        Changed = "changed", "Changed";
        Unchanged = "unchanged", "Unchanged";
        Skipped = "skipped", "Skipped";
    }
}

impl From<Effect> for Outcome {
    fn from(effect: Effect) -> Self {
        match effect {
            Effect::New => Self::New,
            Effect::Changed => Self::Changed,
            Effect::Unchanged => Self::Unchanged,
        }
    }
}

#[derive(Debug, Default, Serialize, ToSchema)]
pub struct Summary {
    pub kind: &'static str,
    pub dry_run: bool,
    pub new: usize,
    pub changed: usize,
    pub unchanged: usize,
    pub skipped: usize,
    /// The file's rows under its headings. Several may make one ledger or curve, and one may hold several hours.
    pub rows_read: usize,
    /// How many things of stored ledgers the import takes away.
    #[serde(skip_serializing_if = "is_zero")]
    #[schema(required = false)]
    pub removed: usize,
    /// The first of them, in words.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub removals: Vec<String>,
    /// Of the submission that the import made.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub receipt: Option<SubmissionId>,
    pub sheet: Option<String>,
    pub columns: Vec<ColumnRead>,
    pub notes: Vec<String>,
    /// The first rows that are new, changed or skipped.
    pub rows: Vec<RowOutcome>,
    /// Every price of a file from the watched folder.
    #[serde(skip)]
    pub offers: Vec<Offer>,
}

#[derive(Debug, Serialize, ToSchema)]
pub struct ColumnRead {
    pub column: &'static str,
    pub from: String,
}

#[derive(Debug, Serialize, ToSchema)]
pub struct RowOutcome {
    pub row: usize,
    #[schema(inline)]
    pub outcome: Outcome,
    /// What the row was read as, or why it was skipped.
    pub detail: String,
}

/// The rows of one outcome: how many, and those that are named.
pub struct Group<'a> {
    pub outcome: Outcome,
    pub total: usize,
    pub rows: Vec<&'a RowOutcome>,
}

impl Summary {
    pub(super) fn new(Import { kind, table, note, .. }: &Import, mode: Mode) -> Self {
        let columns = kind
            .columns
            .iter()
            .filter_map(|it| Some(ColumnRead { column: it.key, from: table.source(it)?.to_string() }));
        Self {
            kind: kind.code,
            dry_run: mode == Mode::DryRun,
            sheet: table.sheet().map(str::to_owned),
            columns: columns.collect(),
            notes: note.iter().cloned().collect(),
            ..Self::default()
        }
    }

    pub(super) fn count(&mut self, row: usize, outcome: Outcome, detail: impl fmt::Display) {
        let count = match outcome {
            Outcome::New => &mut self.new,
            Outcome::Changed => &mut self.changed,
            Outcome::Unchanged => &mut self.unchanged,
            Outcome::Skipped => &mut self.skipped,
        };
        *count += 1;
        if outcome != Outcome::Unchanged && *count <= MOST_NAMED {
            self.rows.push(RowOutcome { row, outcome, detail: detail.to_string() });
        }
    }

    pub(super) fn remove(&mut self, what: impl fmt::Display) {
        self.removed += 1;
        self.removals.extend((self.removed <= MOST_NAMED).then(|| what.to_string()));
    }

    pub fn groups(&self) -> impl Iterator<Item = Group<'_>> {
        let totals = [self.new, self.changed, self.unchanged, self.skipped];
        Outcome::ALL.iter().zip(totals).map(|(&outcome, total)| Group {
            outcome,
            total,
            rows: self.rows.iter().filter(|row| row.outcome == outcome).collect(),
        })
    }

    pub fn changes_anything(&self) -> bool {
        self.new + self.changed > 0
    }
}

impl fmt::Display for Summary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { new, changed, unchanged, skipped, removed, .. } = self;
        write!(f, "{new} new, {changed} changed, {unchanged} unchanged, {skipped} skipped")?;
        if *removed > 0 { write!(f, ", {removed} removed") } else { Ok(()) }
    }
}

fn is_zero(count: &usize) -> bool {
    *count == 0
}
