//! The whole record of one claim or several, as a ZIP that stands alone; or the part of it that goes to ERCOT.
//!
//! The record is gathered from one snapshot. The documents, which never change, are streamed after it.

mod case;
mod disputes;
mod filing;
mod package;
mod rmr;

use std::{
    collections::BTreeMap,
    io::{self, Write},
};

use chrono::{Datelike, Timelike};
use serde_json::json;
use zip::{CompressionMethod, ZipWriter, write::SimpleFileOptions};

use self::package::Enclosures;
use crate::{
    exchange::exports,
    platform::{error::Result, secret},
    rules::claims::{Attestation, Claim, Document},
    sheet::{FileFormat, Sheet},
    storage::{
        claims::{dockets::Stored, notes::Note},
        record::events::Event,
        vault::Vault,
    },
    values::{Instant, Labelled, counted},
    workflow::{
        action::Tx,
        claims::{self, attest, dispatch, notes},
    },
};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    Record,
    /// In house only.
    Package,
}

pub struct Dossier {
    name: String,
    made_at: Instant,
    /// Each by its path in the ZIP.
    files: BTreeMap<String, Vec<u8>>,
    documents: BTreeMap<String, Document>,
}

/// The id keeps names apart, and the rest is safe on any file system and in the manifest.
fn path_of(document: &Document) -> String {
    let name = document.name.replace(|c: char| !c.is_ascii_alphanumeric() && !"._-".contains(c), "_");
    format!("documents/{}-{}", document.id, name.trim_end_matches('.'))
}

/// What a kind of claim adds to the record that every claim has.
pub trait Kept: Stored {
    /// Files by their names in the claim's folder, with `summary.html` among them.
    fn files(&self, tx: &mut Tx, record: &Record) -> Result<Vec<(String, Vec<u8>)>>;

    fn enclosures(&self, tx: &mut Tx) -> Result<Enclosures>;

    /// Documents that it rests on, beside its own.
    fn cited(&self, _: &mut Tx) -> Result<Vec<Document>> {
        Ok(Vec::new())
    }

    /// A table of all the claims in the dossier.
    fn index(_claims: &[Self], _now: Instant) -> Option<Sheet> {
        None
    }
}

/// The part of a summary that is alike for every kind.
#[derive(askama::Template)]
#[template(path = "dossier/record.html")]
pub struct Record<'a> {
    claim: &'a dyn Claim,
    events: Vec<Event>,
    attestations: Vec<Attestation>,
    notes: Vec<Note>,
}

fn csv(sheet: &Sheet) -> Result<(String, Vec<u8>)> {
    Ok((format!("{}.csv", sheet.name), sheet.write(FileFormat::Csv)?))
}

fn record_of(tx: &mut Tx, claim: &impl Kept) -> Result<Vec<(String, Vec<u8>)>> {
    let record = Record {
        claim,
        events: claims::history(tx, claim)?,
        attestations: attest::records(tx, claim)?,
        notes: notes::of_claim(tx, claim)?,
    };
    let mut files = claim.files(tx, &record)?;
    files.push(csv(&exports::cases::events(&record.events))?);
    files.push(("attestations.json".into(), serde_json::to_vec_pretty(&record.attestations)?));
    Ok(files)
}

impl Dossier {
    /// Holds only what the actor may see, and records that they took it.
    pub fn gather<C: Kept>(tx: &mut Tx, numbers: &[i64], purpose: Purpose) -> Result<Self> {
        let (dossier, count) = tx.aside(|tx| Self::read::<C>(tx, numbers, purpose))?;
        let documents: Vec<_> = dossier.documents.values().map(|document| document.id).collect();
        let what = if purpose == Purpose::Package { "package" } else { "dossier" };
        let summary = format!("Downloaded the {what} of {}", counted(count, C::NOUN));
        let detail = json!({ format!("{}s", C::KIND): numbers, "documents": documents });
        tx.record(&format!("{what}.read"), None, summary, detail).map(|()| dossier)
    }

    /// With how many claims it holds.
    fn read<C: Kept>(tx: &mut Tx, numbers: &[i64], purpose: Purpose) -> Result<(Self, usize)> {
        let claims: Vec<C> = claims::select(tx, numbers)?;
        let name = match claims.as_slice() {
            [claim] => format!("{}-{}", C::KIND, claim.number),
            many => format!("{}-{}s", many.len(), C::KIND),
        };
        let mut dossier = Self { name, made_at: tx.now, files: BTreeMap::new(), documents: BTreeMap::new() };
        match purpose {
            Purpose::Record => dossier.files.extend(C::index(&claims, tx.now).as_ref().map(csv).transpose()?),
            Purpose::Package => dossier.name.insert_str(0, "package-"),
        }
        for claim in &claims {
            dossier.add(tx, claim, purpose)?;
        }
        Ok((dossier, claims.len()))
    }

    fn add(&mut self, tx: &mut Tx, claim: &impl Kept, purpose: Purpose) -> Result<()> {
        let documents = [claim.documents.clone(), claim.cited(tx)?].concat();
        let files = match purpose {
            Purpose::Record => record_of(tx, claim)?,
            Purpose::Package => dispatch::check(tx, claim).and_then(|()| package::files(tx, claim, &documents))?,
        };
        let folder = format!("{}-{}-{}-{}", claim.kind, claim.number, claim.resource, claim.day);
        self.files.extend(files.into_iter().map(|(name, bytes)| (format!("{folder}/{name}"), bytes)));
        self.documents.extend(documents.into_iter().map(|document| (path_of(&document), document)));
        Ok(())
    }

    pub fn file_name(&self) -> String {
        format!("fuelcase-{}.zip", self.name)
    }

    pub fn write(self, vault: &Vault, out: impl Write) -> anyhow::Result<()> {
        let mut zip = ZipWriter::new_stream(out);
        let mut options =
            SimpleFileOptions::default().compression_method(CompressionMethod::Deflated).compression_level(Some(1));
        let at = self.made_at.central();
        let [month, day, hour, minute] = [at.month(), at.day(), at.hour(), at.minute()].map(|part| part as u8);
        if let Ok(made_at) = zip::DateTime::from_date_and_time(at.year().try_into()?, month, day, hour, minute, 0) {
            options = options.last_modified_time(made_at);
        }
        let mut manifest = String::new();
        for (path, bytes) in &self.files {
            zip.start_file(path, options)?;
            zip.write_all(bytes)?;
            manifest += &format!("{}  {path}\n", secret::digest(bytes));
        }
        for (path, document) in &self.documents {
            zip.start_file(path, options.large_file(document.bytes >= i64::from(i32::MAX)))?;
            io::copy(&mut vault.read(&document.sha256)?, &mut zip)?;
            // The digest taken on arrival, so that the manifest also shows a file that has changed since.
            manifest += &format!("{}  {path}\n", document.sha256);
        }
        zip.start_file("SHA256SUMS", options)?;
        zip.write_all(manifest.as_bytes())?;
        Ok(zip.finish()?.flush()?)
    }
}
