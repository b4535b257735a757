//! Prices, their receipts, and the offer's fuel mix.

use std::{collections::BTreeSet, sync::Arc};

use actix_web::web::Data;
use anyhow::Context;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::counter::{Counter, Order};
use crate::{
    platform::error::Result,
    rules::{
        accounts::access::Permission,
        costs::verifiable::OfferMix,
        exceptional::case::{CaseId, SubmissionId},
    },
    serve::api::frame::{
        call::{Call, Reply, json_reply},
        endpoint::{Endpoint, get, post, put},
    },
    storage::exceptional::submissions::{JudgedBid, JudgedHour, Reason, Receipt},
    values::{Day, Hour, Instant, Percent, QseCode, ResourceName, Wafp},
    workflow::{action::once::Slot, caps::offers, exceptional::submit},
};

pub fn endpoints() -> Vec<Endpoint> {
    vec![
        post("/submissions", submit, "Submit a Resource's prices for hours of one Operating Day")
            .detail("Each hour is judged by itself, so a 200 may hold rejected hours.")
            .needs(Permission::Submit)
            .takes::<submit::Bid>()
            .gives::<Submitted>(),
        get("/submissions", list, "List receipts, newest first").pages::<ReceiptView>(),
        get("/submissions/{id}", show, "Read a receipt").gives::<ReceiptView>(),
        put("/resources/{name}/offer-fuel-mix/{day}", put_offer, "Set the fuel mix of an offer")
            .detail("Only inside the hours' Adjustment Periods.")
            .needs(Permission::Submit)
            .takes::<Offer>()
            .gives::<Offer>(),
    ]
}

#[derive(Serialize, ToSchema)]
struct ReceiptView {
    id: SubmissionId,
    qse: QseCode,
    submitted_by: String,
    received_at: Instant,
    bids: Vec<BidView>,
}

#[derive(Serialize, ToSchema)]
struct BidView {
    case: Option<CaseId>,
    resource: ResourceName,
    operating_day: Day,
    hours: Vec<JudgedHourView>,
}

#[derive(Serialize, ToSchema)]
struct JudgedHourView {
    hour: Hour,
    wafp: Wafp,
    status: Status,
    /// Why the hour was rejected, for programs.
    #[serde(skip_serializing_if = "Option::is_none")]
    code: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    message: Option<String>,
}

#[derive(Serialize, ToSchema)]
#[serde(rename_all = "lowercase")]
enum Status {
    Accepted,
    Rejected,
}

#[derive(Serialize, ToSchema)]
struct Submitted {
    receipt: SubmissionId,
    received_at: Instant,
    #[serde(flatten)]
    bid: BidView,
}

impl From<JudgedBid> for BidView {
    fn from(JudgedBid { resource, operating_day, case, hours, .. }: JudgedBid) -> Self {
        let view = |JudgedHour { hour, wafp, refusal }| {
            let status = if refusal.is_some() { Status::Rejected } else { Status::Accepted };
            let (code, message) = refusal.map(|Reason { code, message }| (code, message)).unzip();
            JudgedHourView { hour, wafp, status, code, message }
        };
        Self { case, resource, operating_day, hours: hours.into_iter().map(view).collect() }
    }
}

impl From<Receipt> for ReceiptView {
    fn from(Receipt { id, qse, submitted_by, received_at, bids }: Receipt) -> Self {
        Self { id, qse, submitted_by, received_at, bids: bids.into_iter().map(BidView::from).collect() }
    }
}

async fn submit(mut call: Call, counter: Data<Counter>) -> Reply {
    let (bid, key) = call.json_with_key().await?;
    let slot = key.map(|key| Slot::new(&call.actor, key)).transpose()?;
    let order = Order { actor: call.actor.clone(), received: call.received()?, slot, bid, present };
    json_reply(counter.into_inner().take(Arc::clone(&call.app), order).await?)
}

fn present(mut receipt: Receipt) -> Result<String> {
    let bid = receipt.bids.pop().context("a receipt lacks its bid")?.into();
    Ok(serde_json::to_string(&Submitted { receipt: receipt.id, received_at: receipt.received_at, bid })?)
}

async fn list(call: Call) -> Reply {
    let (cursor, size) = (call.query.optional("cursor")?, call.page_size()?);
    call.show(move |tx| Ok(submit::receipts(tx, cursor, size)?.map(ReceiptView::from))).await
}

async fn show(call: Call) -> Reply {
    let id = call.id()?;
    call.show(move |tx| submit::receipt(tx, id).map(ReceiptView::from)).await
}

#[derive(Serialize, Deserialize, ToSchema)]
struct Offer {
    hours: BTreeSet<Hour>,
    gas_percent: Percent,
    oil_percent: Percent,
}

async fn put_offer(call: Call) -> Reply {
    let (name, day) = (call.param("name")?, call.param("day")?);
    call.act_on(move |tx, offer: Offer| {
        let mix = OfferMix { gas_percent: offer.gas_percent, oil_percent: offer.oil_percent };
        offers::put(tx, &name, day, &offer.hours, Some(mix)).map(|()| offer)
    })
    .await
}
