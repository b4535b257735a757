//! The whole record of one claim or several, as a ZIP that stands alone.
//!
//! The record is gathered from one snapshot. The documents, which never change, are streamed after it.

mod case;
mod disputes;
mod filing;
mod rmr;

use std::{
    collections::BTreeMap,
    io::{self, Write},
};

use chrono::{Datelike, Timelike};
use serde_json::json;
use zip::{CompressionMethod, ZipWriter, write::SimpleFileOptions};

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
        claims::{self, attest, notes},
    },
};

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

impl Dossier {
    /// Holds only what the actor may see, and records that they took it.
    pub fn gather<C: Kept>(tx: &mut Tx, numbers: &[i64]) -> Result<Self> {
        let (dossier, count) = tx.aside(|tx| Self::read::<C>(tx, numbers))?;
        let documents: Vec<_> = dossier.documents.values().map(|document| document.id).collect();
        let summary = format!("Downloaded the dossier of {}", counted(count, C::NOUN));
        tx.record("dossier.read", None, summary, json!({ format!("{}s", C::KIND): numbers, "documents": documents }))?;
        Ok(dossier)
    }

    /// With how many claims it holds.
    fn read<C: Kept>(tx: &mut Tx, numbers: &[i64]) -> Result<(Self, usize)> {
        let claims: Vec<C> = claims::select(tx, numbers)?;
        let name = match claims.as_slice() {
            [claim] => format!("{}-{}", C::KIND, claim.number),
            many => format!("{}-{}s", many.len(), C::KIND),
        };
        let mut dossier = Self { name, made_at: tx.now, files: BTreeMap::new(), documents: BTreeMap::new() };
        dossier.files.extend(C::index(&claims, tx.now).as_ref().map(csv).transpose()?);
        for claim in &claims {
            dossier.add(tx, claim)?;
        }
        Ok((dossier, claims.len()))
    }

    fn add(&mut self, tx: &mut Tx, claim: &impl Kept) -> Result<()> {
        let record = Record {
            claim,
            events: claims::history(tx, claim)?,
            attestations: attest::records(tx, claim)?,
            notes: notes::of_claim(tx, claim)?,
        };
        let mut files = claim.files(tx, &record)?;
        files.push(csv(&exports::cases::events(&record.events))?);
        files.push(("attestations.json".into(), serde_json::to_vec_pretty(&record.attestations)?));
        let folder = format!("{}-{}-{}-{}", claim.kind, claim.number, claim.resource, claim.day);
        self.files.extend(files.into_iter().map(|(name, bytes)| (format!("{folder}/{name}"), bytes)));
        let documents = claim.documents.iter().cloned().chain(claim.cited(tx)?);
        self.documents.extend(documents.map(|document| (path_of(&document), document)));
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
