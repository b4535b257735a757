//! Making a backup.
//!
//! The tables are read in one transaction. The documents, which never change, are copied after it.

use std::{
    collections::{BTreeMap, BTreeSet},
    fs::File,
    io::{self, BufWriter, Write},
    path::Path,
};

use anyhow::{Context, Result, ensure};
use sha2::{Digest, Sha256};
use zip::{CompressionMethod, ZipWriter, write::SimpleFileOptions};

use super::manifest::{self, Manifest, SavedTable};
use crate::{
    platform::{disk, keyring},
    rules::accounts::access::Actor,
    storage::{
        claims::documents,
        db::{
            Db,
            snapshot::{self, Table},
        },
        vault::{self, Vault},
    },
    workflow::{
        action::{App, Tx},
        record::Head,
    },
};

type Zip<'a> = ZipWriter<BufWriter<&'a File>>;

/// Writes a backup under a passing name, and gives it `path` once it is whole and durable.
pub fn save(app: &App, path: &Path) -> Result<Manifest> {
    ensure!(!path.exists(), "{} exists already, and a backup overwrites nothing", path.display());
    let folder = path.parent().filter(|it| !it.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let cannot_write = || format!("cannot write {}", path.display());
    let mut builder = tempfile::Builder::new();
    let partial = builder.prefix("fuelcase-").suffix(".partial").tempfile_in(folder).with_context(cannot_write)?;
    let manifest = write(app, partial.as_file()).with_context(cannot_write)?;
    partial.persist_noclobber(path).map_err(|failure| failure.error).with_context(cannot_write)?;
    disk::sync_folder(folder)?;
    Ok(manifest)
}

fn write(app: &App, file: &File) -> Result<Manifest> {
    let mut zip = ZipWriter::new(BufWriter::new(file));
    let (mut manifest, files) = app.read(&Actor::Operator, |tx| Ok(write_tables(tx, &mut zip)?))?;
    for (sha256, bytes) in files {
        match app.vault.is_intact(&sha256, bytes) {
            Ok(true) => write_document(&app.vault, &sha256, bytes, &mut zip)?,
            Err(error) if vault::is_outage(&error) => return Err(error.into()),
            // One lost document must not cost every later backup.
            Ok(false) | Err(_) => drop(manifest.lost_documents.insert(sha256)),
        }
    }
    // A key that nobody chose is one that nobody has kept, and a restore without it would lock users out.
    if app.settings.second_factor_key.is_none()
        && let Some(key) =
            keyring::read_file(&app.settings).inspect_err(|error| tracing::warn!("{error:#}")).unwrap_or_default()
    {
        zip.start_file(keyring::FILE, deflated())?;
        zip.write_all(key.as_bytes())?;
    }
    zip.start_file(manifest::PATH, deflated())?;
    zip.write_all(&serde_json::to_vec_pretty(&manifest)?)?;
    zip.finish()?.flush()?;
    file.sync_all()?;
    Ok(manifest)
}

/// Also returns the size of each file that the tables refer to, by its digest.
fn write_tables(tx: &mut Tx, zip: &mut Zip) -> Result<(Manifest, BTreeMap<String, i64>)> {
    let mut tables = BTreeMap::new();
    for table in snapshot::tables(None)? {
        let saved = write_table(tx.db, &table, zip).with_context(|| format!("in the table {}", table.name))?;
        tables.insert(table.name, saved);
    }
    let documents = documents::all(tx.db)?;
    let manifest = Manifest {
        format: manifest::FORMAT,
        release: env!("CARGO_PKG_VERSION").into(),
        made_at: tx.real_now,
        sandbox: tx.app.settings.sandbox,
        migrations: snapshot::migrations()?,
        head: Head::of_trail(tx.db)?,
        tables,
        documents: documents.len(),
        lost_documents: BTreeSet::new(),
    };
    Ok((manifest, documents.into_iter().map(|document| (document.sha256, document.bytes)).collect()))
}

fn write_table(db: &mut Db, table: &Table, zip: &mut Zip) -> Result<SavedTable> {
    zip.start_file(manifest::table_path(&table.name), deflated().large_file(true))?;
    let (mut out, mut hasher) = (BufWriter::with_capacity(1 << 16, zip), Sha256::new());
    table.each_row(db, |row| {
        let line = serde_json::to_string(&row)? + "\n";
        hasher.update(&line);
        Ok(out.write_all(line.as_bytes())?)
    })?;
    out.flush()?;
    Ok(SavedTable { columns: table.column_names(), sha256: hex::encode(hasher.finalize()) })
}

fn write_document(vault: &Vault, sha256: &str, bytes: i64, zip: &mut Zip) -> Result<()> {
    // Most evidence is PDFs and workbooks, which are compressed already.
    let stored = SimpleFileOptions::default().compression_method(CompressionMethod::Stored);
    zip.start_file(manifest::document_path(sha256), stored.large_file(bytes >= i64::from(i32::MAX)))?;
    io::copy(&mut vault.read(sha256)?, zip)?;
    Ok(())
}

fn deflated() -> SimpleFileOptions {
    SimpleFileOptions::default().compression_method(CompressionMethod::Deflated)
}
