//! Invoices that were not paid in full.

use actix_web::http::StatusCode;

use crate::{
    rules::{
        accounts::access::Permission,
        settlement::short_pay::{LateReceipt, LoadCharge, ShortInvoice},
    },
    serve::api::frame::{
        call::{Call, Reply},
        endpoint::{Endpoint, delete, get, post},
    },
    workflow::settlement::{shares::ShortPayShares, short_pays},
};

pub fn endpoints() -> Vec<Endpoint> {
    let step = |it: Endpoint| it.needs(Permission::Maintain).gives::<ShortPayShares>().or(StatusCode::CONFLICT);
    vec![
        get("/short-pays", list, "List the short-paid invoices, newest first").pages::<ShortPayShares>(),
        post("/short-pays", enter, "Share out an invoice that was not paid in full")
            .detail("ERCOT's fees come first, then RMR payments, and the other creditors share the rest pro rata.")
            .needs(Permission::Maintain)
            .takes::<ShortInvoice>()
            .gives::<ShortPayShares>(),
        get("/short-pays/{id}", show, "Read a short pay; a QSE sees its own shares").gives::<ShortPayShares>(),
        step(post("/short-pays/{id}/recoveries", recover, "Share out money that came in later")).takes::<LateReceipt>(),
        step(post("/short-pays/{id}/load-charge", charge_load, "Charge what is still short to load"))
            .takes::<LoadCharge>(),
        step(delete("/short-pays/{id}/rounds/{number}", take_back, "Take back a short pay's last round"))
            .detail("Taking back round 1 withdraws the short pay."),
    ]
}

async fn list(call: Call) -> Reply {
    let (before, size) = (call.query.optional("cursor")?, call.page_size()?);
    call.show(move |tx| short_pays::newest(tx, before, size)).await
}

async fn show(call: Call) -> Reply {
    let id = call.id()?;
    call.show(move |tx| short_pays::get(tx, id)).await
}

async fn enter(call: Call) -> Reply {
    call.act_on(|tx, invoice| short_pays::enter(tx, &invoice).and_then(|id| short_pays::get(tx, id))).await
}

async fn recover(call: Call) -> Reply {
    let id = call.id()?;
    call.act_on(move |tx, receipt| short_pays::recover(tx, id, receipt).and_then(|()| short_pays::get(tx, id))).await
}

async fn charge_load(call: Call) -> Reply {
    let id = call.id()?;
    call.act_on(move |tx, charge| short_pays::charge_load(tx, id, charge).and_then(|()| short_pays::get(tx, id))).await
}

async fn take_back(call: Call) -> Reply {
    let (id, number) = (call.id()?, call.param("number")?);
    call.act(move |tx| short_pays::take_back(tx, id, number).and_then(|()| short_pays::get(tx, id))).await
}
