//! The whole record of one case or several, as a ZIP that stands alone.
//!
//! The record is gathered in one transaction. The documents, which never change, are streamed after it.

mod summary;

use std::{
    collections::BTreeMap,
    io::{self, Write},
};

use chrono::{Datelike, Timelike};
use serde_json::json;
use zip::{CompressionMethod, ZipWriter, write::SimpleFileOptions};

use self::summary::Summary;
use crate::{
    app::Tx,
    error::Result,
    import, lists,
    rules::{
        Instant,
        case::{Case, CaseId, Document},
        counted,
    },
    secret,
    table::FileFormat,
    vault::Vault,
    workflow::{
        caps,
        case::{attest, bulk, findings, ledger, notes},
        history,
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

impl Dossier {
    /// Holds only what the actor may see, and records that they took it.
    pub fn gather(tx: &mut Tx, ids: &[CaseId]) -> Result<Self> {
        let cases = bulk::select(tx, ids)?;
        let name =
            if let [case] = cases.as_slice() { format!("case-{}", case.id) } else { format!("{}-cases", cases.len()) };
        let mut dossier = Self { name, made_at: tx.now, files: BTreeMap::new(), documents: BTreeMap::new() };
        dossier.files.insert("cases.csv".into(), lists::cases::summaries(&cases, tx.now).write(FileFormat::Csv)?);
        for case in &cases {
            dossier.add(tx, case)?;
        }
        let documents: Vec<_> = dossier.documents.values().map(|document| document.id).collect();
        let summary = format!("Downloaded the dossier of {}", counted(cases.len(), "case"));
        tx.record("dossier.read", None, summary, json!({ "cases": ids, "documents": documents }))?;
        Ok(dossier)
    }

    fn add(&mut self, tx: &mut Tx, case: &Case) -> Result<()> {
        let folder = format!("case-{}-{}-{}", case.id, case.resource, case.day);
        let (review, events) = (findings::review(tx, case)?, history::of_case(tx, case)?);
        let caps = caps::of_resource(tx, &case.resource, case.day, None)?;
        let mut sheets = vec![
            lists::cases::prices(case, &review),
            lists::cases::findings(case, &review),
            lists::cases::events(&events),
            lists::cases::cap_working(&caps),
            import::sheet_of_ledgers(tx, std::slice::from_ref(case))?,
        ];
        let summary = Summary {
            case,
            now: tx.now,
            review,
            caps: &caps,
            events,
            attestations: attest::records(tx, case)?,
            notes: notes::of_case(tx, case)?,
        };
        self.files.insert(format!("{folder}/summary.html"), askama::Template::render(&summary)?.into_bytes());
        self.files.insert(format!("{folder}/attestations.json"), serde_json::to_vec_pretty(&summary.attestations)?);
        sheets.push(lists::cases::caps([caps]));
        for sheet in sheets {
            self.files.insert(format!("{folder}/{}.csv", sheet.name), sheet.write(FileFormat::Csv)?);
        }
        for version in ledger::versions(tx, case)? {
            self.files.insert(
                format!("{folder}/ledger-version-{}.json", version.version),
                serde_json::to_vec_pretty(&version.ledger.0)?,
            );
        }
        self.documents.extend(case.documents.iter().map(|document| (path_of(document), document.clone())));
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
