//! Restoring a backup.
//!
//! The archive is never unpacked. Each entry is asked for by a name made here, and no name of its own reaches
//! the file system or SQL.

use std::{
    collections::BTreeMap,
    fs::File,
    io::{self, BufRead, BufReader, Read},
    path::Path,
};

use anyhow::{Context, Result, ensure};
use serde::Deserialize;
use sha2::{Digest, Sha256};
use zip::{ZipArchive, result::ZipError};

use super::manifest::{self, Manifest};
use crate::{
    platform::{clock::Clock, keyring, settings::Settings},
    rules::accounts::access::Actor,
    storage::{
        caps::cap_changes,
        claims::documents,
        db::{
            Db,
            snapshot::{self, Table},
        },
        record::installation,
        vault::{Staged, Vault},
    },
    workflow::{accounts::factor_keys, action::Tx, operations, record::Head},
};

/// No row or manifest comes near this, and a damaged one must not fill the memory.
const LONGEST_TEXT: u64 = 64 << 20;
/// Rows are inserted about this many bytes at a time.
const BATCH: usize = 1 << 18;

const DAMAGED: &str = "the backup is damaged";
const NEWER: &str = "a newer release of Fuelcase made this backup; restore it with that release or a later one";

/// A backup that this release knows how to read.
pub struct Backup {
    zip: ZipArchive<BufReader<File>>,
    manifest: Manifest,
}

impl Backup {
    pub fn open(path: &Path) -> Result<Self> {
        /// All that a later format is sure to share with this one.
        #[derive(Deserialize)]
        struct Label {
            format: u32,
        }

        let file = File::open(path).with_context(|| format!("cannot open {}", path.display()))?;
        let unreadable = || format!("{} is damaged, or is not a Fuelcase backup", path.display());
        let mut zip = ZipArchive::new(BufReader::new(file)).with_context(unreadable)?;
        let mut text = Vec::new();
        let entry = zip.by_name(manifest::PATH).with_context(unreadable)?;
        entry.take(LONGEST_TEXT).read_to_end(&mut text).with_context(unreadable)?;
        let Label { format } = serde_json::from_slice(&text).with_context(unreadable)?;
        ensure!(format <= manifest::FORMAT, NEWER);
        let manifest: Manifest = serde_json::from_slice(&text).with_context(unreadable)?;

        let known = snapshot::migrations()?;
        ensure!(manifest.migrations.iter().all(|version| known.contains(version)), NEWER);
        ensure!(known.starts_with(&manifest.migrations), "{DAMAGED}: its list of migrations has a gap");
        Ok(Self { zip, manifest })
    }

    /// Fills the empty installation that `settings` name with all of the backup, or leaves it empty.
    /// Also returns any warning about the users' second factors.
    pub fn restore(mut self, settings: Settings) -> Result<(Manifest, Option<String>)> {
        // Asked before the database is opened, since that would settle its kind for good.
        let sandbox = self.manifest.sandbox;
        let kind = if sandbox { "a sandbox" } else { "a real installation, not a sandbox" };
        ensure!(sandbox == settings.sandbox, "this is a backup of {kind}; restore it with FUELCASE_SANDBOX={sandbox}");
        let warning = operations::open(settings, Clock::system())?.write(&Actor::Operator, |tx| {
            self.fill(tx)?;
            factor_keys::warning(tx)
        })?;
        Ok((self.manifest, warning))
    }

    fn fill(&mut self, tx: &mut Tx) -> Result<()> {
        tx.db.allow_rebuilding()?;
        let used = snapshot::tables_in_use(tx.db)?.join(", ");
        ensure!(used.is_empty(), "this database already holds data ({used}); restore into a new one");

        let last = self.manifest.migrations.last().cloned().context("it names no migration").context(DAMAGED)?;
        let tables = snapshot::tables(Some(&last))?;
        ensure!(tables.len() == self.manifest.tables.len(), "{DAMAGED}: its tables are not those of its migrations");
        for table in &tables {
            self.check_table(table).with_context(|| format!("{DAMAGED}: the table {}", table.name))?;
        }
        snapshot::rebuild(tx.db, &last, |db| {
            tables.iter().try_for_each(|table| {
                self.load_table(db, table).with_context(|| format!("cannot restore the table {}", table.name))
            })
        })?;
        let Manifest { head, sandbox, .. } = &self.manifest;
        let agrees = Head::of_trail(tx.db)? == *head && installation::establish(tx.db, *sandbox)? == *sandbox;
        ensure!(agrees, "{DAMAGED}: its manifest disagrees with its tables");

        let now = installation::held_clock(tx.db)?.unwrap_or(tx.real_now);
        cap_changes::restart(tx.db, now, tx.real_now)?;
        let key = self.key().with_context(|| format!("{DAMAGED}: {}", keyring::FILE))?;
        // No document takes its place until all have been found whole.
        for staged in self.stage_documents(tx.db, &tx.app.vault)? {
            tx.app.vault.keep(staged)?;
        }
        key.map_or(Ok(()), |key| keyring::keep_file(&tx.app.settings, &key))
    }

    fn key(&mut self) -> Result<Option<String>> {
        match self.zip.by_name(keyring::FILE) {
            Err(ZipError::FileNotFound) => Ok(None),
            entry => Ok(Some(io::read_to_string(entry?.take(LONGEST_TEXT))?)),
        }
    }

    /// Reading each table twice tells a damaged backup from a failing database.
    fn check_table(&mut self, table: &Table) -> Result<()> {
        let saved = self.manifest.tables.get(&table.name).context("it is not in the manifest")?;
        ensure!(saved.columns == table.column_names(), "its columns are not those of its migrations");
        let mut hasher = Sha256::new();
        each_line(self.zip.by_name(&manifest::table_path(&table.name))?, |line| {
            hasher.update(line);
            Ok(())
        })?;
        ensure!(hex::encode(hasher.finalize()) == saved.sha256, "it does not match its digest");
        Ok(())
    }

    fn load_table(&mut self, db: &mut Db, table: &Table) -> Result<()> {
        let (mut rows, mut bytes) = (Vec::new(), 0);
        each_line(self.zip.by_name(&manifest::table_path(&table.name))?, |line| {
            rows.push(serde_json::from_slice(line)?);
            bytes += line.len();
            if bytes >= BATCH {
                table.insert(db, &rows)?;
                (rows, bytes) = (Vec::new(), 0);
            }
            Ok(())
        })?;
        table.insert(db, &rows)
    }

    fn stage_documents(&mut self, db: &mut Db, vault: &Vault) -> Result<Vec<Staged>> {
        let mut files = BTreeMap::new();
        for document in documents::all(db)? {
            if files.contains_key(&document.sha256) || self.manifest.lost_documents.contains(&document.sha256) {
                continue;
            }
            let damaged = || format!("{DAMAGED}: document {}", document.id);
            let entry = self.zip.by_name(&manifest::document_path(&document.sha256)).with_context(damaged)?;
            let staged = vault
                .stage(entry.take(document.bytes.unsigned_abs()))
                .with_context(|| format!("cannot restore document {}", document.id))?;
            ensure!(staged.contents.sha256 == document.sha256, "{} does not match its digest", damaged());
            files.insert(document.sha256, staged);
        }
        Ok(files.into_values().collect())
    }
}

fn each_line(entry: impl Read, mut take: impl FnMut(&[u8]) -> Result<()>) -> Result<()> {
    let (mut reader, mut line) = (BufReader::new(entry), Vec::new());
    while reader.by_ref().take(LONGEST_TEXT).read_until(b'\n', &mut line)? > 0 {
        ensure!(line.ends_with(b"\n"), "a row is cut short, or too long");
        take(&line)?;
        line.clear();
    }
    Ok(())
}
