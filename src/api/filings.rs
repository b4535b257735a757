//! Filings of verifiable costs, and the duties to make them.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::{
    Call, Endpoint, Reply,
    endpoint::{get, post},
    parameters::parameter,
    shape,
};
use crate::{
    access::Permission,
    http::parts::Parts,
    rules::{
        Day, Instant, Prose, ResourceName,
        costs::{DutyCause, UpdateNotice},
        filing::{Filing, FilingState},
    },
    store::{
        Page,
        duties::Duty,
        filings::{FiledCosts, Filter},
    },
    workflow::inputs::{duties, filings},
};

pub fn endpoints() -> Vec<Endpoint> {
    vec![
        post("/resources/{name}/filings", file, "File verifiable costs")
            .needs(Permission::Submit)
            .takes::<Filing>()
            .gives::<FiledCosts>(),
        get("/filings", filings, "List filings")
            .query(&[
                parameter("resource", shape::of::<ResourceName>, "Of this Resource."),
                parameter("state", shape::of::<FilingState>, "In this state."),
            ])
            .pages::<FiledCosts>(),
        get("/filings/{id}", filing, "Read a filing").gives::<FiledCosts>(),
        post("/filings/{id}/documents", add_documents, "Add documents to a filing")
            .needs(Permission::Submit)
            .takes_parts(shape::documents)
            .gives::<FiledCosts>(),
        post("/filings/{id}/approval", approve_filing, "Approve a filing")
            .needs(Permission::Validate)
            .takes::<filings::Approval>()
            .gives::<FiledCosts>(),
        post("/filings/{id}/return", return_filing, "Return a filing to its QSE")
            .needs(Permission::Validate)
            .takes::<Return>()
            .gives::<FiledCosts>(),
        get("/cost-duties", duties, "List the cost updates that are owed").lists::<DutyView>(),
        post("/resources/{name}/cost-update-notices", send_update_notice, "Tell a QSE to update a Resource's costs")
            .needs(Permission::Administer)
            .gives::<UpdateNotice>(),
    ]
}

async fn file(call: Call) -> Reply {
    let name = call.param("name")?;
    call.act_on(move |tx, filing| filings::file(tx, &name, filing)).await
}

async fn filings(call: Call) -> Reply {
    let filter = Filter { qse: None, resource: call.query.optional("resource")?, state: call.query.optional("state")? };
    let (cursor, size) = (call.query.optional("cursor")?, call.page_size()?);
    call.show(move |tx| filings::list(tx, filter, cursor, size)).await
}

async fn filing(call: Call) -> Reply {
    let id = call.id()?;
    call.show(move |tx| filings::get(tx, id)).await
}

async fn add_documents(mut call: Call) -> Reply {
    let id = call.id()?;
    call.read(move |tx| filings::get(tx, id).and_then(|_| tx.actor.require(Permission::Submit))).await?;
    let mut parts = Parts::receive(&mut call).await?;
    let (fingerprint, uploads) = (parts.fingerprint(), parts.take_uploads()?);
    call.act_with_files(&fingerprint, move |tx| filings::add_documents(tx, id, uploads)).await
}

async fn approve_filing(call: Call) -> Reply {
    let id = call.id()?;
    call.act_on(move |tx, approval| filings::approve(tx, id, approval)).await
}

#[derive(Deserialize, ToSchema)]
struct Return {
    reason: Prose,
}

async fn return_filing(call: Call) -> Reply {
    let id = call.id()?;
    call.act_on(move |tx, Return { reason }| filings::send_back(tx, id, reason)).await
}

#[derive(Serialize, ToSchema)]
struct DutyView {
    resource: ResourceName,
    cause: DutyCause,
    sent_at: Instant,
    due_on: Day,
    reverts_on: Option<Day>,
}

async fn duties(call: Call) -> Reply {
    let view = |it: Duty| DutyView {
        cause: it.cause,
        sent_at: it.sent_at,
        due_on: it.dates().due_on,
        reverts_on: it.reverts_on(),
        resource: it.resource,
    };
    call.show(move |tx| Ok(Page::whole(duties::outstanding(tx, None)?).map(view))).await
}

async fn send_update_notice(call: Call) -> Reply {
    let name = call.param("name")?;
    call.act(move |tx| duties::send_update_notice(tx, &name)).await
}
