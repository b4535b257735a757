//! Supporting documents, paragraphs (i) and (j).

use serde_json::json;

use super::{Target, authorise_open, conclude, requests};
use crate::{
    access::Permission,
    app::Tx,
    error::{Error, Result},
    rules::{
        Labelled,
        case::{Case, Document, DocumentId, RequestId},
    },
    store,
    workflow::documents::{self, Upload},
};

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

/// Files on their way to one case or several. Each becomes a document when the first case takes it.
pub struct Batch(Vec<(Upload, Option<DocumentId>)>);

impl Batch {
    pub fn new(uploads: Vec<Upload>) -> Result<Self> {
        if uploads.is_empty() {
            return Err(Error::invalid("file", "choose at least one file"));
        }
        Ok(Self(uploads.into_iter().map(|upload| (upload, None)).collect()))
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
    for (file, stored_as) in &mut batch.0 {
        // A file sent twice is one document, with the time it first arrived.
        let same = |it: &&Document| {
            (&it.sha256, it.kind, &it.name, it.request) == (&file.contents.sha256, file.kind, &file.name, request)
        };
        if let Some(earlier) = case.documents.iter().find(same) {
            ids.push(earlier.id);
            continue;
        }
        let id = stored_as.map_or_else(|| documents::add(tx, file.clone()), Ok)?;
        *stored_as = Some(id);
        store::documents::attach(tx.db, case.id, id, request)?;
        let detail = json!({ "document": id, "sha256": file.contents.sha256, "request": request });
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
