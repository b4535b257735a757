//! Filings of verifiable costs, and the duties to make them.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::{
    rules::{
        accounts::access::{Permission, UserId},
        claims::{Claim, DocumentId, RequestId, State},
        costs::{
            duty::{Duty, DutyCause, UpdateNotice},
            filed::{CostFiling, FilingRecord, Review},
            filing::{Filing, FilingState},
        },
    },
    serve::{
        api::{
            claims::view::{Correspondence, Presented},
            frame::{
                call::{Call, Reply},
                endpoint::{Endpoint, get, post},
                parameters::parameter,
                shape,
            },
        },
        http::parts::Parts,
    },
    storage::{costs::filings::Filter, db::Page},
    values::{Day, Instant, Prose, QseCode, ResourceName},
    workflow::{
        claims::{self, upload},
        costs::{duties, filings},
    },
};

pub fn endpoints() -> Vec<Endpoint> {
    vec![
        post("/resources/{name}/filings", file, "File verifiable costs")
            .needs(Permission::FileCosts)
            .takes::<Filing>()
            .gives::<FiledCosts>(),
        get("/filings", filings, "List filings")
            .needs(Permission::ReadFilings)
            .query(&[
                parameter("resource", shape::of::<ResourceName>, "Of this Resource."),
                parameter("state", shape::of::<FilingState>, "In this state."),
            ])
            .pages::<FiledCosts>(),
        post("/filings/{id}/documents", add_documents, "Add documents to a filing")
            .needs(Permission::FileCosts)
            .versioned()
            .takes_parts(|it| shape::documents_with(it, "request", shape::of::<RequestId>))
            .gives::<FiledCosts>(),
        post("/filings/{id}/approval", approve_filing, "Approve a filing")
            .needs(Permission::Validate)
            .versioned()
            .takes::<filings::Approval>()
            .gives::<FiledCosts>(),
        post("/filings/{id}/return", return_filing, "Return a filing to its QSE")
            .needs(Permission::Validate)
            .versioned()
            .takes::<Return>()
            .gives::<FiledCosts>(),
        get("/cost-duties", duties, "List the cost updates that are owed")
            .needs(Permission::ReadFilings)
            .lists::<DutyView>(),
        post("/resources/{name}/cost-update-notices", send_update_notice, "Tell a QSE to update a Resource's costs")
            .needs(Permission::Maintain)
            .gives::<UpdateNotice>(),
    ]
}

#[derive(Serialize, ToSchema)]
pub struct FiledCosts {
    id: i64,
    qse: QseCode,
    resource: ResourceName,
    state: FilingState,
    filed_by: String,
    filed_at: Instant,
    filing: Filing,
    documents: Vec<DocumentId>,
    review: Option<Review>,
    version: i64,
    /// Where it stands in the queue, which says more than `state` while it awaits review.
    stage: State,
    assignee: Option<UserId>,
    #[serde(flatten)]
    correspondence: Correspondence,
}

impl Presented for CostFiling {
    type View = FiledCosts;

    fn view(&self, now: Instant) -> FiledCosts {
        let FilingRecord { state, filed_by, filed_at, filing, review, .. } = self.record.clone();
        FiledCosts {
            id: self.number,
            qse: self.qse.clone(),
            resource: self.resource.clone(),
            state,
            filed_by,
            filed_at,
            filing,
            documents: self.documents.iter().map(|document| document.id).collect(),
            review,
            version: self.version,
            stage: self.state(now),
            assignee: self.assignee,
            correspondence: Correspondence::of(self),
        }
    }
}

async fn file(call: Call) -> Reply {
    let name = call.param("name")?;
    call.act_on(move |tx, filing| Ok(filings::file(tx, &name, filing)?.view(tx.now))).await
}

async fn filings(call: Call) -> Reply {
    let filter = Filter {
        resource: call.query.optional("resource")?,
        state: call.query.optional("state")?,
        ..Filter::default()
    };
    let (cursor, size) = (call.query.optional("cursor")?, call.page_size()?);
    call.show(move |tx| Ok(filings::list(tx, filter, cursor, size)?.map(|it| it.view(tx.now)))).await
}

async fn add_documents(mut call: Call) -> Reply {
    let target = call.target()?;
    call.read(move |tx| claims::authorise::<CostFiling>(tx, target.number.into(), Permission::Submit)).await?;
    let mut parts = Parts::receive(&mut call).await?;
    let (fingerprint, request, uploads) =
        (parts.fingerprint(), parts.fields.optional("request")?, parts.take_uploads()?);
    call.act_with_files(&fingerprint, move |tx| {
        Ok(upload::upload::<CostFiling>(tx, target, request, uploads)?.0.view(tx.now))
    })
    .await
}

async fn approve_filing(call: Call) -> Reply {
    let target = call.target()?;
    call.act_on(move |tx, approval| Ok(filings::approve(tx, target, approval)?.view(tx.now))).await
}

#[derive(Deserialize, ToSchema)]
struct Return {
    reason: Prose,
}

async fn return_filing(call: Call) -> Reply {
    let target = call.target()?;
    call.act_on(move |tx, Return { reason }| Ok(filings::send_back(tx, target, reason)?.view(tx.now))).await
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
