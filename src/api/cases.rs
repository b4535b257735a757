//! Reading cases, and what a QSE does to its own.

use actix_web::http::StatusCode;
use anyhow::Context;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::{
    Call, Endpoint, Reply,
    case_view::{CaseView, DocumentView},
    endpoint::{delete, get, post},
    parameters::{Parameter, parameter},
    shape,
};
use crate::{
    access::Permission,
    http::{files, parts::Parts, query},
    rules::{
        Day, Prose, QseCode, ResourceName,
        case::{CaseId, RequestId, State},
    },
    store::{Page, case_list::Order, events::Event},
    workflow::{
        case::{self, attest, requests, upload, withdraw},
        history,
    },
};

pub const FILTERS: &[Parameter] = &[
    parameter("qse", shape::of::<QseCode>, "Of this QSE."),
    parameter("resource", shape::of::<ResourceName>, "Of this Resource."),
    parameter("state", shape::many::<State>, "In any of these states."),
    parameter("assignee", shape::text, "A validator's id, or `none`."),
    parameter("operating_day", shape::of::<Day>, "For this Operating Day."),
    parameter("from", shape::of::<Day>, "The first Operating Day."),
    parameter("through", shape::of::<Day>, "The last Operating Day."),
    parameter("q", shape::text, "Text to search for."),
    parameter("order", shape::of::<Order>, "`due` unless given."),
];

pub fn endpoints() -> Vec<Endpoint> {
    vec![
        get("/cases", list, "List cases").query(FILTERS).pages::<CaseView>(),
        get("/cases/{id}", show, "Read a case").gives::<CaseView>(),
        get("/cases/{id}/history", history, "List what has happened to a case").lists::<Event>(),
        delete("/cases/{id}/hours/{hour}", withdraw, "Withdraw an hour's price")
            .needs(Permission::Submit)
            .versioned()
            .gives::<CaseView>(),
        post("/cases/{id}/documents", upload, "Add documents to a case")
            .detail("Each `file` has the `kind` sent before it. `request` names the request that they answer.")
            .needs(Permission::Submit)
            .versioned()
            .takes_parts(|it| shape::documents_with(it, "request", shape::of::<RequestId>))
            .gives::<Uploaded>(),
        get("/documents/{id}", download, "Download a document").gives_file("application/octet-stream"),
        post("/cases/{id}/attestation", attest, "Attest to a case")
            .needs(Permission::Attest)
            .versioned()
            .takes::<attest::Signatory>()
            .gives::<CaseView>(),
        post("/cases/{id}/requests/{request}/answer", answer, "Answer a request for information")
            .needs(Permission::Submit)
            .versioned()
            .takes::<AnswerBody>()
            .gives::<CaseView>(),
        get("/cases/{id}/dossier", dossier, "Download a case's whole record").gives_file("application/zip"),
        get("/dossier", dossier, "Download the records of several cases")
            .query(&[parameter("case", shape::many::<CaseId>, "Once for each case, from 1 to 200.")])
            .gives_file("application/zip")
            .or(StatusCode::NOT_FOUND),
    ]
}

async fn list(call: Call) -> Reply {
    let (filter, order) = query::cases(&call.query)?;
    let (cursor, size) = (call.query.optional("cursor")?, call.page_size()?);
    call.show(move |tx| Ok(case::list(tx, filter, order, cursor, size)?.map(|case| CaseView::new(&case, tx.now)))).await
}

async fn show(call: Call) -> Reply {
    let id = call.id()?;
    call.show(move |tx| Ok(CaseView::new(&case::get(tx, id)?, tx.now))).await
}

async fn history(call: Call) -> Reply {
    let id = call.id()?;
    call.show(move |tx| case::get(tx, id).and_then(|case| history::of_case(tx, &case)).map(Page::whole)).await
}

async fn withdraw(call: Call) -> Reply {
    let (target, hour) = (call.target()?, call.param("hour")?);
    call.act(move |tx| Ok(CaseView::new(&withdraw::withdraw(tx, target, &[hour].into())?, tx.now))).await
}

/// The first document, with all of them under `items`.
#[derive(Serialize, ToSchema)]
struct Uploaded {
    #[serde(flatten)]
    first: DocumentView,
    items: Vec<DocumentView>,
}

async fn upload(mut call: Call) -> Reply {
    let target = call.target()?;
    // Before the body, so that nobody fills the disk with an upload that is bound to be refused.
    call.read(move |tx| case::authorise(tx, target.id.into(), Permission::Submit)).await?;
    let mut parts = Parts::receive(&mut call).await?;
    let (fingerprint, request, uploads) =
        (parts.fingerprint(), parts.fields.optional("request")?, parts.take_uploads()?);
    call.act_with_files(&fingerprint, move |tx| {
        let (case, ids) = upload::upload(tx, target, request, uploads)?;
        let documents = ids.iter().filter_map(|id| case.documents.iter().find(|document| document.id == *id));
        let items: Vec<_> = documents.map(|document| DocumentView::new(&case, document)).collect();
        Ok(Uploaded { first: items.first().cloned().context("an upload stored no document")?, items })
    })
    .await
}

async fn download(call: Call) -> Reply {
    Ok(files::document(&call).await?)
}

async fn attest(call: Call) -> Reply {
    let target = call.target()?;
    call.act_on(move |tx, signatory| Ok(CaseView::new(&attest::attest(tx, target, signatory)?, tx.now))).await
}

#[derive(Deserialize, ToSchema)]
struct AnswerBody {
    answer: Prose,
}

async fn answer(call: Call) -> Reply {
    let (target, request) = (call.target()?, call.param("request")?);
    call.act_on(move |tx, AnswerBody { answer }| {
        Ok(CaseView::new(&requests::answer(tx, target, request, answer)?, tx.now))
    })
    .await
}

async fn dossier(call: Call) -> Reply {
    Ok(files::dossier(&call).await?)
}
