//! Supporting documents, paragraphs (i) and (j).

use serde_json::json;

use super::{
    Target, authorise_open, conclude,
    documents::{self, Upload},
    requests,
};
use crate::{
    platform::error::{Error, Result},
    rules::{
        accounts::access::Permission,
        claims::{Document, DocumentId, RequestId},
    },
    storage::{self, claims::dockets::Stored},
    values::Labelled,
    workflow::action::Tx,
};

/// The claim, if it takes evidence from the actor now, in answer to `request` or unasked.
pub fn authorise_evidence<C: Stored>(
    tx: &mut Tx,
    target: Target,
    permission: Permission,
    request: Option<RequestId>,
) -> Result<C> {
    let claim: C = authorise_open(tx, target, permission)?;
    let request = request.map(|id| claim.request(id).ok_or(Error::NotFound("request"))).transpose()?;
    if let Some(close) = claim.takes_evidence_until(request).filter(|&close| tx.now > close) {
        let message = format!("This {} closed to documents at {}. Only ERCOT can extend that.", C::NOUN, close.long());
        return Err(Error::conflict("documents_closed", message));
    }
    Ok(claim)
}

/// Files on their way to one claim or several. Each becomes a document when the first claim takes it.
pub struct Batch(Vec<(Upload, Option<DocumentId>)>);

impl Batch {
    pub fn new(uploads: Vec<Upload>) -> Result<Self> {
        if uploads.is_empty() {
            return Err(Error::invalid("file", "choose at least one file"));
        }
        Ok(Self(uploads.into_iter().map(|upload| (upload, None)).collect()))
    }

    /// Makes documents of them all, for no claim as yet.
    pub fn store(self, tx: &mut Tx) -> Result<()> {
        self.0.into_iter().try_for_each(|(file, _)| documents::add(tx, file).map(drop))
    }
}

/// Returns the claim, and the documents in the order given.
pub fn upload<C: Stored>(
    tx: &mut Tx,
    target: Target,
    request: Option<RequestId>,
    uploads: Vec<Upload>,
) -> Result<(C, Vec<DocumentId>)> {
    attach(tx, target, request, &mut Batch::new(uploads)?)
}

pub fn attach<C: Stored>(
    tx: &mut Tx,
    target: Target,
    request: Option<RequestId>,
    batch: &mut Batch,
) -> Result<(C, Vec<DocumentId>)> {
    let mut claim: C = authorise_evidence(tx, target, Permission::Submit, request)?;
    if let Some(request) = request {
        requests::announce_answer(tx, &claim, request)?;
    }
    let mut ids = Vec::new();
    for (file, stored_as) in &mut batch.0 {
        // A file sent twice is one document, with the time it first arrived.
        let same = |it: &&Document| {
            (&it.sha256, it.kind, &it.name, it.request) == (&file.contents.sha256, file.kind, &file.name, request)
        };
        if let Some(earlier) = claim.documents.iter().find(same) {
            ids.push(earlier.id);
            continue;
        }
        let id = stored_as.map_or_else(|| documents::add_for(tx, &claim.qse, file.clone()), Ok)?;
        *stored_as = Some(id);
        storage::claims::documents::attach(tx.db, claim.key, id, request)?;
        let detail = json!({ "document": id, "sha256": file.contents.sha256, "request": request });
        claim = conclude(
            tx,
            &claim,
            "document.uploaded",
            format!("Uploaded {} ({})", file.name, file.kind.label()),
            detail,
        )?;
        ids.push(id);
    }
    Ok((claim, ids))
}
