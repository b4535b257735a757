//! Prices, their receipts, and the offer's fuel mix.

use std::{collections::BTreeSet, sync::Arc};

use actix_web::{HttpResponse, web::Data};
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
    serve::{
        api::frame::{
            call::{Call, Reply, json_reply},
            endpoint::{Endpoint, get, post, put},
            parameters::parameter,
            shape,
        },
        ews,
    },
    storage::exceptional::{
        receipt_lines::ReceiptOutcome,
        submissions::{JudgedBid, JudgedHour, Receipt},
    },
    values::{Day, Hour, Instant, Percent, QseCode, ResourceName, Wafp},
    workflow::{
        action::once::Slot,
        caps::offers,
        exceptional::{
            sending,
            submit::{self, BidHour, Channel, DatedBid},
        },
    },
};

pub fn endpoints() -> Vec<Endpoint> {
    vec![
        post("/submissions", submit, "Submit a Resource's prices for hours of one Operating Day")
            .detail("Each hour is judged by itself, so a 200 may hold rejected hours.")
            .needs(Permission::Submit)
            .takes::<Bid>()
            .gives::<Submitted>(),
        get("/submissions", list, "List receipts, newest first").pages::<ReceiptView>().query(&[
            parameter("qse", shape::of::<QseCode>, "Only this QSE's."),
            parameter("resource", shape::of::<ResourceName>, "Only those that name this Resource."),
            parameter("operating_day", shape::of::<Day>, "Only those that name this day."),
            parameter("channel", shape::of::<Channel>, "Only those that came this way."),
            parameter("outcome", shape::of::<ReceiptOutcome>, "Only those with a price that was accepted, or refused."),
        ]),
        get("/submissions/{id}", show, "Read a receipt").gives::<ReceiptView>(),
        get("/bid-sets/{day}", bid_set, "Read your prices in force for an Operating Day, as ERCOT's BidSet")
            .detail("Suspended prices are left out.")
            .needs(Permission::Submit)
            .query(&[parameter("to_send", shape::boolean, "In house, only the open hours not yet recorded as sent.")])
            .gives_file("application/xml"),
        put("/resources/{name}/offer-fuel-mix/{day}", put_offer, "Set the fuel mix of an offer")
            .detail("Only inside the hours' Adjustment Periods.")
            .needs(Permission::Submit)
            .takes::<Offer>()
            .gives::<Offer>(),
    ]
}

/// One Resource's prices for one Operating Day.
#[derive(Deserialize, ToSchema)]
struct Bid {
    resource: ResourceName,
    operating_day: Day,
    hours: Vec<BidHour>,
    /// In house only: when these prices went to ERCOT. Without it they are still to send.
    sent_at: Option<Instant>,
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
    #[serde(skip_serializing_if = "Option::is_none")]
    sent_at: Option<Instant>,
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
    fn from(JudgedBid { resource, operating_day, case, hours, sent_at, .. }: JudgedBid) -> Self {
        let view = |it: JudgedHour| {
            let (status, remark) = (it.refusal.as_ref().map_or(Status::Accepted, |_| Status::Rejected), it.remark());
            let (code, message) = it.refusal.map(|why| (why.code, why.message)).unzip();
            JudgedHourView { hour: it.hour, wafp: it.wafp, status, code, message: message.or(remark.map(Into::into)) }
        };
        Self { case, resource, operating_day, hours: hours.into_iter().map(view).collect(), sent_at }
    }
}

impl From<Receipt> for ReceiptView {
    fn from(Receipt { id, qse, submitted_by, received_at, bids, .. }: Receipt) -> Self {
        Self { id, qse, submitted_by, received_at, bids: bids.into_iter().map(BidView::from).collect() }
    }
}

async fn submit(mut call: Call, counter: Data<Counter>) -> Reply {
    let (Bid { resource, operating_day, hours, sent_at }, key) = call.json_with_key().await?;
    let bid = DatedBid { bid: submit::Bid { resource, operating_day, hours }, sent_at };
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
    let query = call.query.clone();
    call.show(move |tx| Ok(submit::receipts(tx, &query, cursor, size)?.map(ReceiptView::from))).await
}

async fn bid_set(call: Call) -> Reply {
    let (day, only_to_send) = (call.param("day")?, call.query.flag("to_send")?);
    let xml = call.read(move |tx| {
        let cases = sending::own_cases(tx, day, day)?;
        Ok(ews::write_file(day, &cases, |hour, price| !only_to_send || sending::is_to_send(tx, hour, price)))
    });
    Ok(HttpResponse::Ok().content_type("application/xml").body(xml.await?))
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
