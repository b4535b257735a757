//! Documents, whose record is in the database and whose bytes are in the vault.

use std::{io::Read, ops::ControlFlow};

use serde_json::json;

use crate::{
    access::Actor,
    app::{App, Tx},
    error::Result,
    rules::{
        Instant, Line,
        case::{DocumentId, DocumentKind},
    },
    store::documents::{self, StoredDocument},
    vault::{Contents, Staged},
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
        let turn = app.write_received(actor, received, |tx| {
            let first = documents::free_id(tx.db)?;
            tx.db.mark()?;
            let outcome = work.clone()(tx).and_then(|value| Ok((value, documents::digests_from(tx.db, first)?)));
            let is_wanted = |file: &mut Staged| outcome.as_ref().is_ok_and(|it| it.1.contains(&file.contents.sha256));
            let wanted: Vec<_> = files.extract_if(.., is_wanted).collect();
            tx.db.settle(outcome.is_ok() && wanted.is_empty())?;
            let (value, _) = outcome?;
            Ok(if wanted.is_empty() { ControlFlow::Break(value) } else { ControlFlow::Continue(wanted) })
        })?;
        match turn {
            ControlFlow::Break(value) => return Ok(value),
            ControlFlow::Continue(wanted) => wanted.into_iter().try_for_each(|file| app.vault.keep(file).map(drop))?,
        }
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
