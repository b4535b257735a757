//! Documents, whose record is in the database and whose bytes are in the vault.

use std::io::Read;

use serde_json::json;

use crate::{
    platform::error::Result,
    rules::{
        accounts::access::Actor,
        claims::{DocumentId, DocumentKind},
    },
    storage::{
        claims::documents::{self, StoredDocument},
        vault::{Contents, Staged},
    },
    values::{Instant, Line},
    workflow::action::{App, Tx},
};

/// A file that is in the vault, or among those given to [`write_with`].
#[derive(Clone)]
pub struct Upload {
    pub kind: DocumentKind,
    pub name: Line,
    pub contents: Contents,
}

/// Carries out `work`, which may make documents of some of `files`.
///
/// Their bytes must reach the vault before the commit, yet not while other writers wait, and not at all for an action
/// that is refused. So `work` is first rehearsed to learn which it wants, and done for good once those are kept.
pub fn write_with<T>(
    app: &App,
    actor: &Actor,
    received: Instant,
    mut files: Vec<Staged>,
    work: impl FnOnce(&mut Tx) -> Result<T> + Clone,
) -> Result<T> {
    loop {
        let act = |tx: &mut Tx| {
            let first = documents::free_id(tx.db)?;
            let (value, digests) = (work.clone()(tx)?, documents::digests_from(tx.db, first)?);
            Ok((value, files.extract_if(.., |file| digests.contains(&file.contents.sha256)).collect::<Vec<_>>()))
        };
        let (value, wanted) =
            app.write_received(actor, received, |tx| tx.keep_if(|(_, it): &(T, Vec<_>)| it.is_empty(), act))?;
        if wanted.is_empty() {
            return Ok(value);
        }
        wanted.into_iter().try_for_each(|file| app.vault.keep(file).map(drop))?;
    }
}

/// Records a document of the actor's QSE.
pub fn add(tx: &mut Tx, Upload { kind, name, contents }: Upload) -> Result<DocumentId> {
    let document = StoredDocument {
        id: documents::free_id(tx.db)?,
        qse: tx.actor.qse()?.clone(),
        kind,
        name,
        bytes: contents.bytes.cast_signed(),
        sha256: contents.sha256,
        uploaded_by: tx.actor.name().to_owned(),
        received_at: tx.now,
    };
    documents::add(tx.db, &document).map(|()| document.id)
}

/// Opens a document, and records who read it.
pub fn download(app: &App, actor: &Actor, id: DocumentId) -> Result<(StoredDocument, Box<dyn Read + Send>)> {
    let document = app.read(actor, |tx| tx.actor.see(documents::load(tx.db, id)?))?;
    let file = app.vault.read(&document.sha256)?;
    let summary = format!("Downloaded document {id}, {}", document.name);
    app.write(actor, |tx| tx.record("document.read", None, summary, json!({ "document": id })))?;
    Ok((document, file))
}
