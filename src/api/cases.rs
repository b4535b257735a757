//! Reading cases, and what a QSE does to its own.

use anyhow::Context;
use serde::{Deserialize, Serialize};

use super::{
    Call, Reply,
    case_view::{CaseView, DocumentView},
};
use crate::{
    access::Permission,
    http::{
        files::{self, Parts},
        query,
    },
    rules::Prose,
    store::Page,
    workflow::{
        case::{self, attest, requests, upload, withdraw},
        history,
    },
};

pub async fn list(call: Call) -> Reply {
    let (filter, order) = query::cases(&call.query)?;
    let (cursor, size) = (call.query.optional("cursor")?, call.page_size()?);
    call.show(move |tx| Ok(case::list(tx, filter, order, cursor, size)?.map(|case| CaseView::new(&case, tx.now)))).await
}

pub async fn show(call: Call) -> Reply {
    let id = call.id()?;
    call.show(move |tx| Ok(CaseView::new(&case::get(tx, id)?, tx.now))).await
}

pub async fn history(call: Call) -> Reply {
    let id = call.id()?;
    call.show(move |tx| case::get(tx, id).and_then(|case| history::of_case(tx, &case)).map(Page::whole)).await
}

pub async fn withdraw(call: Call) -> Reply {
    let (target, hour) = (call.target()?, call.param("hour")?);
    call.act(move |tx| Ok(CaseView::new(&withdraw::withdraw(tx, target, &[hour].into())?, tx.now))).await
}

/// The first document, with all of them under `items`.
#[derive(Serialize)]
struct Uploaded {
    #[serde(flatten)]
    first: DocumentView,
    items: Vec<DocumentView>,
}

pub async fn upload(mut call: Call) -> Reply {
    let target = call.target()?;
    // Before the body, so that nobody fills the disk with an upload that is bound to be refused.
    call.read(move |tx| case::authorise(tx, target.id.into(), Permission::Submit)).await?;
    let mut parts = Parts::receive(&mut call).await?;
    let (fingerprint, request, uploads) =
        (parts.fingerprint(), parts.fields.optional("request")?, parts.take_uploads()?);
    call.act_once(&fingerprint, move |tx| {
        let (case, ids) = upload::upload(tx, target, request, uploads)?;
        let documents = ids.iter().filter_map(|id| case.documents.iter().find(|document| document.id == *id));
        let items: Vec<_> = documents.map(|document| DocumentView::new(&case, document)).collect();
        Ok(Uploaded { first: items.first().cloned().context("an upload stored no document")?, items })
    })
    .await
}

pub async fn download(call: Call) -> Reply {
    Ok(files::document(&call).await?)
}

pub async fn attest(call: Call) -> Reply {
    let target = call.target()?;
    call.act_on(move |tx, signatory| Ok(CaseView::new(&attest::attest(tx, target, signatory)?, tx.now))).await
}

#[derive(Deserialize)]
struct AnswerBody {
    answer: Prose,
}

pub async fn answer(call: Call) -> Reply {
    let (target, request) = (call.target()?, call.param("request")?);
    call.act_on(move |tx, AnswerBody { answer }| {
        Ok(CaseView::new(&requests::answer(tx, target, request, answer)?, tx.now))
    })
    .await
}

pub async fn dossier(call: Call) -> Reply {
    Ok(files::dossier(&call).await?)
}
