//! What is known of each document, and the claims it is evidence for. Its bytes are in the vault.

use diesel::prelude::*;
use itertools::Itertools;

use super::dockets::ByClaim;
use crate::{
    platform::error::Result,
    rules::{
        accounts::access::owned,
        claims::{ClaimId, Document, DocumentId, DocumentKind, RequestId},
    },
    storage::db::{
        Db, next_id,
        schema::{claim_documents, documents},
    },
    values::{Instant, Line, QseCode},
};

#[derive(Debug, Clone, Queryable, Insertable)]
#[diesel(table_name = documents)]
pub struct StoredDocument {
    pub id: DocumentId,
    pub qse: QseCode,
    pub kind: DocumentKind,
    pub name: Line,
    pub bytes: i64,
    pub sha256: String,
    pub uploaded_by: String,
    pub received_at: Instant,
}

owned!(StoredDocument, "document");

pub fn free_id(db: &mut Db) -> Result<DocumentId> {
    Ok(DocumentId(next_id!(db, documents)))
}

pub fn add(db: &mut Db, document: &StoredDocument) -> Result<()> {
    diesel::insert_into(documents::table).values(document).execute(db)?;
    Ok(())
}

pub fn attach(db: &mut Db, claim: ClaimId, document: DocumentId, request: Option<RequestId>) -> Result<()> {
    use claim_documents as t;
    diesel::insert_into(t::table)
        .values((t::claim_id.eq(claim), t::document_id.eq(document), t::request_id.eq(request)))
        .execute(db)?;
    Ok(())
}

pub fn load(db: &mut Db, id: DocumentId) -> Result<Option<StoredDocument>> {
    Ok(documents::table.find(id).first(db).optional()?)
}

pub fn all(db: &mut Db) -> Result<Vec<StoredDocument>> {
    Ok(documents::table.order(documents::id).load(db)?)
}

pub fn of_claims(db: &mut Db, ids: &[ClaimId]) -> Result<ByClaim<Document>> {
    let attached = claim_documents::table.inner_join(documents::table).filter(claim_documents::claim_id.eq_any(ids));
    let rows = attached.order(documents::id).select((
        claim_documents::claim_id,
        claim_documents::request_id,
        documents::all_columns,
    ));
    let documents = rows.load(db)?.into_iter().map(|(claim, request, stored)| {
        let StoredDocument { id, kind, name, bytes, sha256, uploaded_by, received_at, .. } = stored;
        (claim, Document { id, kind, name, bytes, sha256, uploaded_by, received_at, request })
    });
    Ok(documents.into_group_map())
}
