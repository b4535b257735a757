//! Reading cases, and what a QSE does to its own.

use actix_web::http::StatusCode;
use anyhow::Context;
use serde::Serialize;
use utoipa::ToSchema;

use super::case_view::{CaseView, DocumentView};
use crate::{
    rules::{
        accounts::access::Permission,
        claims::RequestId,
        exceptional::case::{Case, CaseId},
    },
    serve::{
        api::{
            claims::{FILTERS, dossier},
            frame::{
                call::{Call, Reply},
                endpoint::{Endpoint, delete, get, post},
                parameters::parameter,
                shape,
            },
        },
        http::{files, parts::Parts},
    },
    workflow::{
        claims::{self, query, upload},
        exceptional::{self, withdraw},
    },
};

pub fn endpoints() -> Vec<Endpoint> {
    vec![
        get("/cases", list, "List cases").query(FILTERS).pages::<CaseView>(),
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
        get("/dossier", dossier::<Case>, "Download the records of several cases")
            .query(&[parameter("case", shape::many::<CaseId>, "Once for each case, from 1 to 200.")])
            .gives_file("application/zip")
            .or(StatusCode::NOT_FOUND),
    ]
}

async fn list(call: Call) -> Reply {
    let (filter, order) = query::claims(&call.query)?;
    let (cursor, size) = (call.query.optional("cursor")?, call.page_size()?);
    call.show(
        move |tx| Ok(exceptional::list(tx, filter, order, cursor, size)?.map(|case| CaseView::new(&case, tx.now))),
    )
    .await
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
    call.read(move |tx| claims::authorise::<Case>(tx, target.number.into(), Permission::Submit)).await?;
    let mut parts = Parts::receive(&mut call).await?;
    let (fingerprint, request, uploads) =
        (parts.fingerprint(), parts.fields.optional("request")?, parts.take_uploads()?);
    call.act_with_files(&fingerprint, move |tx| {
        let (case, ids) = upload::upload::<Case>(tx, target, request, uploads)?;
        let documents = ids.iter().filter_map(|id| case.documents.iter().find(|document| document.id == *id));
        let items: Vec<_> = documents.map(|document| DocumentView::new(&case, document)).collect();
        Ok(Uploaded { first: items.first().cloned().context("an upload stored no document")?, items })
    })
    .await
}

async fn download(call: Call) -> Reply {
    Ok(files::document(&call).await?)
}
