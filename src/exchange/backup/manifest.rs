//! What a backup says of itself, and where it keeps each thing.

use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Serialize};

use crate::{values::Instant, workflow::record::Head};

/// Of the archive's layout. A change to the tables is a migration, and leaves this alone.
pub(super) const FORMAT: u32 = 1;

pub(super) const PATH: &str = "manifest.json";

pub(super) fn table_path(name: &str) -> String {
    format!("tables/{name}.jsonl")
}

pub(super) fn document_path(sha256: &str) -> String {
    format!("documents/{sha256}")
}

#[derive(Serialize, Deserialize)]
pub struct Manifest {
    pub(super) format: u32,
    pub(super) release: String,
    pub made_at: Instant,
    pub(super) sandbox: bool,
    /// Those that had shaped the tables, oldest first.
    pub(super) migrations: Vec<String>,
    pub head: Head,
    pub(super) tables: BTreeMap<String, SavedTable>,
    pub documents: usize,
    /// The digests of the documents that were already missing or changed, and so are not in the backup.
    pub lost_documents: BTreeSet<String>,
}

#[derive(Serialize, Deserialize)]
pub(super) struct SavedTable {
    pub columns: Vec<String>,
    /// Of the table's file.
    pub sha256: String,
}
