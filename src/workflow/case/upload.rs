//! Supporting documents, paragraphs (i) and (j).

use std::fs::File;

use anyhow::Context;
use serde_json::json;

use super::{Target, authorise_open, conclude, requests};
use crate::{
    access::Permission,
    app::Tx,
    error::{Error, Result},
    rules::{
        Labelled, Line,
        case::{Case, Document, DocumentId, DocumentKind, RequestId},
    },
    store::documents::{self, StoredDocument},
    vault::Staged,
};

pub struct Upload {
    pub kind: DocumentKind,
    pub name: Line,
    pub file: Staged,
}

/// The case, if it takes evidence from the actor now, in answer to `request` or unasked.
pub fn authorise_evidence(
    tx: &mut Tx,
    target: Target,
    permission: Permission,
    request: Option<RequestId>,
) -> Result<Case> {
    let case = authorise_open(tx, target, permission)?;
    let request = request.map(|id| case.request(id).ok_or(Error::NotFound("request on this case"))).transpose()?;
    if let Some(close) = case.takes_evidence_until(request).filter(|&close| tx.now > close) {
        let message = format!("This case closed to documents at {}. Only ERCOT can extend that.", close.long());
        return Err(Error::conflict("documents_closed", message));
    }
    Ok(case)
}

/// Files on their way to one case or several. Each is stored when the first case takes it.
pub struct Batch {
    waiting: Vec<Option<Staged>>,
    files: Vec<Described>,
}

struct Described {
    kind: DocumentKind,
    name: Line,
    sha256: String,
    stored_as: Option<DocumentId>,
}

impl Batch {
    pub fn new(uploads: Vec<Upload>) -> Result<Self> {
        if uploads.is_empty() {
            return Err(Error::invalid("file", "choose at least one file"));
        }
        let split = |Upload { kind, name, file }| {
            (Described { kind, name, sha256: file.sha256.clone(), stored_as: None }, Some(file))
        };
        let (files, waiting) = uploads.into_iter().map(split).unzip();
        Ok(Self { waiting, files })
    }
}

/// Returns the case, and the documents in the order given.
pub fn upload(
    tx: &mut Tx,
    target: Target,
    request: Option<RequestId>,
    uploads: Vec<Upload>,
) -> Result<(Case, Vec<DocumentId>)> {
    attach(tx, target, request, &mut Batch::new(uploads)?)
}

pub(super) fn attach(
    tx: &mut Tx,
    target: Target,
    request: Option<RequestId>,
    batch: &mut Batch,
) -> Result<(Case, Vec<DocumentId>)> {
    let mut case = authorise_evidence(tx, target, Permission::Submit, request)?;
    if let Some(request) = request {
        requests::announce_answer(tx, &case, request)?;
    }
    let mut ids = Vec::new();
    for (file, staged) in batch.files.iter_mut().zip(&mut batch.waiting) {
        // A file sent twice is one document, with the time it first arrived.
        let same = |it: &&Document| {
            (&it.sha256, it.kind, &it.name, it.request) == (&file.sha256, file.kind, &file.name, request)
        };
        if let Some(earlier) = case.documents.iter().find(same) {
            ids.push(earlier.id);
            continue;
        }
        if let Some(staged) = staged.take() {
            file.stored_as = Some(keep(tx, Upload { kind: file.kind, name: file.name.clone(), file: staged })?);
        }
        let id = file.stored_as.context("a document was neither waiting nor stored")?;
        documents::attach(tx.db, case.id, id, request)?;
        let detail = json!({ "document": id, "sha256": file.sha256, "request": request });
        case = conclude(
            tx,
            case.id,
            "document.uploaded",
            format!("Uploaded {} ({})", file.name, file.kind.label()),
            detail,
        )?;
        ids.push(id);
    }
    Ok((case, ids))
}

/// Stores a document of the actor's QSE.
pub fn keep(tx: &mut Tx, Upload { kind, name, file }: Upload) -> Result<DocumentId> {
    let document = StoredDocument {
        id: documents::free_id(tx.db)?,
        qse: tx.actor.qse()?.clone(),
        kind,
        name,
        bytes: file.bytes.cast_signed(),
        sha256: file.sha256.clone(),
        uploaded_by: tx.actor.name().to_owned(),
        received_at: tx.now,
    };
    documents::add(tx.db, &document)?;
    tx.app.vault.keep(file)?;
    Ok(document.id)
}

/// Opens a document, and records who read it.
pub fn download(tx: &mut Tx, id: DocumentId) -> Result<(StoredDocument, File)> {
    let document = tx.actor.see(documents::load(tx.db, id)?)?;
    let file = tx.app.vault.read(&document.sha256)?;
    tx.record(
        "document.read",
        None,
        format!("Downloaded document {id}, {}", document.name),
        json!({ "document": id }),
    )?;
    Ok((document, file))
}
