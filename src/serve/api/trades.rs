//! A storm by trade, and invoices that are linked to trades.

use actix_web::http::StatusCode;
use itertools::Itertools;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use utoipa::ToSchema;

use super::frame::{
    call::{Call, Reply},
    endpoint::{Endpoint, get, post, put},
    parameters::{Parameter, parameter},
    shape::{self, Components},
};
use crate::{
    rules::{
        accounts::access::Permission,
        claims::{DocumentId, DocumentKind},
        trades::{TradeName, matching},
    },
    serve::http::parts::Parts,
    storage::{db::Page, trades::invoices::Invoice},
    values::{Day, Instant, Line, QseCode},
    workflow::{
        claims::bulk::Outcome,
        trades::{self, Storm, StormView, invoices},
    },
};

const DAYS: &[Parameter] = &[
    parameter("from", shape::of::<Day>, "The first Operating Day."),
    parameter("through", shape::of::<Day>, "The last. With neither, the 31 days up to the last that has a trade."),
];

pub fn endpoints() -> Vec<Endpoint> {
    vec![
        get("/trades", storm, "Read a QSE's trades: bought, allocated and left")
            .detail("Gives each trade in the ledgers of these days whole, with its uses on other days too.")
            .query(DAYS)
            .query(&[parameter("qse", shape::of::<QseCode>, "Unless given, your own, or else the latest to file.")])
            .gives::<StormView>()
            .or(StatusCode::NOT_FOUND),
        get("/invoices", list, "List the invoices that wait, and those of these days' trades")
            .needs(Permission::Submit)
            .query(DAYS)
            .lists::<InvoiceView>(),
        post("/invoices", receive, "Upload invoices, which land on no claim until they are linked")
            .needs(Permission::Submit)
            .query(DAYS)
            .takes_parts(files)
            .lists::<InvoiceView>(),
        put("/invoices/{id}/trades", link, "Link an invoice to its trades")
            .detail(
                "It lands on each claim that uses one of them and lacks it, and the reply lists those. \
                 It stays on claims that earlier links gave it to. An empty list sets it aside.",
            )
            .needs(Permission::Submit)
            .takes::<Links>()
            .lists::<Outcome>(),
    ]
}

fn files(components: &mut Components) -> Value {
    let file = shape::documents(components).pointer("/properties/file").cloned();
    json!({ "type": "object", "required": ["file"], "properties": { "file": file } })
}

#[derive(Serialize, ToSchema)]
#[schema(as = Invoice)]
struct InvoiceView {
    id: i64,
    name: Line,
    document: DocumentId,
    sha256: String,
    received_at: Instant,
    /// Until it is linked, or set aside.
    waiting: bool,
    trades: Vec<TradeName>,
    /// The trades of these days that its name seems to give. Nothing follows from that until they are linked.
    suggested: Vec<TradeName>,
}

fn views(invoices: impl IntoIterator<Item = Invoice>, storm: &Storm) -> Page<InvoiceView> {
    let view = |Invoice { id, document, is_waiting, trades }| {
        let named = matching::named_in(&document.name, storm.dealings.trades.iter().map(|it| &it.name));
        InvoiceView {
            id,
            suggested: named.into_iter().cloned().collect(),
            name: document.name,
            document: document.id,
            sha256: document.sha256,
            received_at: document.received_at,
            waiting: is_waiting,
            trades,
        }
    };
    Page::whole(invoices.into_iter().map(view).collect())
}

#[derive(Deserialize, ToSchema)]
#[schema(as = InvoiceLinks)]
struct Links {
    trades: Vec<TradeName>,
}

async fn storm(call: Call) -> Reply {
    let query = call.query.clone();
    call.show(move |tx| trades::storm(tx, &query).map(StormView::from)).await
}

async fn list(call: Call) -> Reply {
    let query = call.query.clone();
    call.show(move |tx| {
        let (waiting, storm) = (invoices::waiting(tx)?, trades::storm(tx, &query)?);
        Ok(views(waiting.into_iter().chain(storm.invoices.iter().cloned()), &storm))
    })
    .await
}

async fn receive(mut call: Call) -> Reply {
    call.actor.require(Permission::Submit)?;
    let mut parts = Parts::receive(&mut call).await?;
    parts.fields.set("kind", DocumentKind::Invoice);
    let (fingerprint, files, query) = (parts.fingerprint(), parts.take_uploads()?, call.query.clone());
    call.act_with_files(&fingerprint, move |tx| {
        let storm = tx.aside(|tx| trades::storm(tx, &query))?;
        Ok(views(invoices::receive(tx, files)?, &storm))
    })
    .await
}

async fn link(call: Call) -> Reply {
    let id = call.id()?;
    call.act_on(move |tx, Links { trades }| {
        invoices::link(tx, id, &trades.iter().map(TradeName::key).collect_vec()).map(Page::whole)
    })
    .await
}
