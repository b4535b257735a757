//! Documents, whose record is in the database and whose bytes are in the vault.

use std::io::Read;

use serde_json::json;

use crate::{
    platform::error::{Error, Result},
    rules::{
        accounts::access::{Actor, Permission},
        claims::{DocumentId, DocumentKind},
    },
    storage::{
        claims::documents::{self, StoredDocument},
        costs::filers,
        trades::invoices,
        vault::{Contents, Staged},
    },
    values::{Instant, Line, QseCode},
    workflow::action::{App, Tx},
};

/// A file that is in the vault, or among those given to [`write_with`].
#[derive(Clone)]
pub struct Upload {
    pub kind: DocumentKind,
    pub name: Line,
    pub contents: Contents,
}

/// Carries out `work`, which may make documents of `files`.
///
/// Their bytes must reach the vault before the commit, yet not while other writers wait, and not at all for an action
/// that is refused. So `work` is first tried and, if it wants them, undone and done for good once they are kept.
pub fn write_with<T>(
    app: &App,
    actor: &Actor,
    received: Instant,
    files: Vec<Staged>,
    work: impl FnOnce(&mut Tx) -> Result<T> + Clone,
) -> Result<T> {
    if !files.is_empty() {
        let without_documents = |tx: &mut Tx| {
            let first = documents::free_id(tx.db)?;
            let value = work.clone()(tx)?;
            Ok((documents::free_id(tx.db)? == first).then_some(value))
        };
        if let Some(value) = app.write_received(actor, received, |tx| tx.keep_if(Option::is_some, without_documents))? {
            return Ok(value);
        }
        files.into_iter().try_for_each(|file| app.vault.keep(file).map(drop))?;
    }
    app.write_received(actor, received, work)
}

/// Records a document of the actor's QSE.
pub fn add(tx: &mut Tx, upload: Upload) -> Result<DocumentId> {
    add_for(tx, tx.actor.qse()?, upload)
}

pub(super) fn add_for(tx: &mut Tx, owner: &QseCode, Upload { kind, name, contents }: Upload) -> Result<DocumentId> {
    let document = StoredDocument {
        id: documents::free_id(tx.db)?,
        qse: owner.clone(),
        kind,
        name,
        bytes: contents.bytes.cast_signed(),
        sha256: contents.sha256,
        uploaded_by: tx.actor.name().to_owned(),
        received_at: tx.now,
    };
    documents::add(tx.db, &document).map(|()| document.id)
}

/// A document, with its bytes from the first.
pub type Opened = (StoredDocument, Box<dyn Read + Send>);

/// Opens a document, and records who read it.
pub fn download(app: &App, actor: &Actor, id: DocumentId) -> Result<Opened> {
    let (document, file) = open(app, actor, id)?;
    record_reading(app, actor, "Downloaded", &document).map(|()| (document, file))
}

/// Whoever shows any of it must first call [`record_reading`].
pub(super) fn open(app: &App, actor: &Actor, id: DocumentId) -> Result<Opened> {
    let document = app.read(actor, |tx| see(tx, id))?;
    let file = app.vault.read(&document.sha256)?;
    Ok((document, file))
}

pub(super) fn record_reading(app: &App, actor: &Actor, verb: &str, document: &StoredDocument) -> Result<()> {
    app.write_at_once(actor, |tx| {
        // ERCOT reads the trail, and a name may give away a trade that is not filed.
        let name = if invoices::is_original(tx.db, document.id)? { "an invoice as uploaded" } else { &document.name };
        let summary = format!("{verb} document {}, {name}", document.id);
        tx.record("document.read", None, summary, json!({ "document": document.id }))
    })
}

fn see(tx: &mut Tx, id: DocumentId) -> Result<StoredDocument> {
    let (document, entity) = (documents::load(tx.db, id)?, filers::of_document(tx.db, id)?);
    // An invoice as it was uploaded is its QSE's alone. What is filed is a copy.
    let is_private = invoices::is_original(tx.db, id)?;
    let document = document.filter(|it| !is_private || tx.actor.qse().is_ok_and(|own| *own == it.qse));
    match tx.actor.entity() {
        own @ Some(_) => document.filter(|_| entity == own).ok_or(Error::NotFound("document")),
        None => tx.actor.see(document.filter(|_| entity.is_none() || tx.actor.may(Permission::Oversee))),
    }
}
