//! Disputes of a RUC Make-Whole Payment for fuel costs.

mod evidence;
mod view;

use actix_web::http::StatusCode;
use serde::{Deserialize, de::DeserializeOwned};
use utoipa::ToSchema;

use self::view::{DisputeSummary, DisputeView};
use super::{
    claims::{self, FILTERS, view::Presented},
    frame::{
        call::{Call, Reply},
        endpoint::{Endpoint, get, post, put},
    },
};
use crate::{
    platform::error::Result,
    rules::{
        accounts::access::Permission::{Submit, Validate},
        disputes::{
            Dispute,
            filing::{DisputeFiling, Ground},
        },
    },
    storage::db::Page,
    values::{Cost, Day, Instant, Line, Prose, ResourceName},
    workflow::{
        action::Tx,
        claims::{Target, query},
        disputes::{self, Recovery, Start, file, resolve, respond},
    },
};

pub fn endpoints() -> Vec<Endpoint> {
    let reading = [
        post("/disputes", file, "File a dispute of a Resource's fuel cost on RUC days")
            .needs(Submit)
            .takes::<NewDispute>()
            .gives::<DisputeView>()
            .or(StatusCode::NOT_FOUND),
        get("/disputes", list, "List disputes").query(FILTERS).pages::<DisputeSummary>(),
        get("/disputes/{id}", show, "Read a dispute, with its ceiling").gives::<DisputeView>(),
        get("/recoveries", recoveries, "List the RUC days whose gas could be disputed")
            .detail("From the QSE's own ledgers, drafts included, so the list is empty for every other role.")
            .lists::<Recovery>(),
        post("/recoveries", start, "File a dispute from a case's ledger and documents")
            .needs(Submit)
            .takes::<Start>()
            .gives::<DisputeView>()
            .or(StatusCode::NOT_FOUND),
    ];
    let acting = [
        put("/disputes/{id}", amend, "Correct the amount, contact or reasons")
            .needs(Submit)
            .takes::<file::DisputeAmendment>(),
        post("/disputes/{id}/withdrawal", withdraw, "Withdraw a dispute").needs(Submit),
        post("/disputes/{id}/acceptance", accept, "Accept a grant's exceptions").needs(Submit),
        post("/disputes/{id}/objection", object, "Reject a grant's exceptions").needs(Submit).takes::<DisputeReason>(),
        post("/disputes/{id}/adr", adr, "Record that ADR has begun").needs(Submit).takes::<DisputeReason>(),
        post("/disputes/{id}/resolution", resolve, "Grant or deny a dispute")
            .needs(Validate)
            .takes::<resolve::Ruling>(),
        post("/disputes/{id}/rejection", reject, "Reject a dispute that should not have been filed")
            .needs(Validate)
            .takes::<DisputeReason>(),
        post("/disputes/{id}/reopening", reopen, "Reopen a dispute, to resolve it anew")
            .needs(Validate)
            .takes::<DisputeReason>(),
        put("/disputes/{id}/allowances/{day}", allow, "Allow more fuel, or pipeline penalties")
            .needs(Validate)
            .takes::<resolve::Allowing>(),
        post("/disputes/{id}/proof/approval", approve_proof, "Record the approval of proof of another kind")
            .needs(Validate)
            .takes::<DisputeReason>(),
    ];
    let acting = acting.map(|it| it.versioned().gives::<DisputeView>());
    // A dispute is read with its ceiling, which takes more than the claim itself.
    let shared = claims::endpoints::<Dispute>().into_iter().filter(|it| !it.path.ends_with("{id}"));
    reading.into_iter().chain(evidence::endpoints()).chain(acting).chain(shared).collect()
}

#[derive(Deserialize, ToSchema)]
struct DisputeReason {
    reason: Prose,
}

/// An action on the dispute in the path, which replies with it.
async fn act<I: DeserializeOwned + Send + 'static>(
    call: Call,
    action: impl FnOnce(&mut Tx, Target, I) -> Result<Dispute> + Send + 'static,
) -> Reply {
    let target = call.target()?;
    call.act_on(move |tx, body| action(tx, target, body).and_then(|it| DisputeView::new(tx, &it))).await
}

async fn for_reason(call: Call, action: fn(&mut Tx, Target, Prose) -> Result<Dispute>) -> Reply {
    act(call, move |tx, target, DisputeReason { reason }| action(tx, target, reason)).await
}

#[derive(Deserialize, ToSchema)]
struct NewDispute {
    resource: ResourceName,
    ground: Ground,
    /// In one calendar month.
    operating_days: Vec<Day>,
    amount: Cost,
    contact: Line,
    reason: Prose,
    /// In house only: when it went to ERCOT, if it has. Its window goes by that.
    sent_at: Option<Instant>,
}

async fn file(call: Call) -> Reply {
    call.act_on(|tx, NewDispute { resource, ground, operating_days, amount, contact, reason, sent_at }| {
        let filing = DisputeFiling { resource, ground, operating_days, amount, contact, reason };
        file::file_as_of(tx, filing, sent_at).and_then(|it| DisputeView::new(tx, &it))
    })
    .await
}

async fn start(call: Call) -> Reply {
    call.act_on(|tx, start| disputes::start(tx, start).and_then(|it| DisputeView::new(tx, &it))).await
}

async fn list(call: Call) -> Reply {
    let (filter, order) = query::claims(&call.query)?;
    let (cursor, size) = (call.query.optional("cursor")?, call.page_size()?);
    call.show(move |tx| Ok(disputes::list(tx, filter, order, cursor, size)?.map(|it| it.view(tx.now)))).await
}

async fn show(call: Call) -> Reply {
    let id = call.id()?;
    call.show(move |tx| disputes::get(tx, id).and_then(|it| DisputeView::new(tx, &it))).await
}

async fn recoveries(call: Call) -> Reply {
    call.show(|tx| disputes::recoverable(tx).map(Page::whole)).await
}

async fn amend(call: Call) -> Reply {
    act(call, file::amend).await
}

async fn withdraw(call: Call) -> Reply {
    let target = call.target()?;
    call.act(move |tx| respond::withdraw(tx, target, None).and_then(|it| DisputeView::new(tx, &it))).await
}

async fn accept(call: Call) -> Reply {
    let target = call.target()?;
    call.act(move |tx| respond::accept(tx, target).and_then(|it| DisputeView::new(tx, &it))).await
}

async fn object(call: Call) -> Reply {
    for_reason(call, respond::reject_exceptions).await
}

async fn adr(call: Call) -> Reply {
    for_reason(call, respond::begin_adr).await
}

async fn resolve(call: Call) -> Reply {
    act(call, resolve::resolve).await
}

async fn reject(call: Call) -> Reply {
    for_reason(call, resolve::reject).await
}

async fn reopen(call: Call) -> Reply {
    for_reason(call, resolve::reopen).await
}

async fn allow(call: Call) -> Reply {
    let day = call.param("day")?;
    act(call, move |tx, target, allowing| resolve::allow(tx, target, day, allowing)).await
}

async fn approve_proof(call: Call) -> Reply {
    for_reason(call, resolve::approve_proof).await
}
