//! An RMR unit's monthly filing of actual costs.

use actix_web::http::StatusCode;
use anyhow::Context;
use rust_decimal::Decimal;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::{
    rules::{
        accounts::access::{Permission, UserId},
        claims::{Claim, Document, DocumentId, DocumentKind, RequestId, State},
        rmr::{
            RmrFiling,
            costs::{CostCategory, CostLine, PaidOn},
            deviation::Deviation,
            filing::{Approval, DueFor},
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
    storage::db::Page,
    values::{Day, Instant, Line, Month, Prose, QseCode, ResourceName},
    workflow::{
        claims::{self, upload},
        rmr::{
            deviations::{self, DeviationRequest, DeviationRuling},
            filings::{self, Finding},
            review::{self, Verdict},
        },
    },
};

pub fn endpoints() -> Vec<Endpoint> {
    let action = |it: Endpoint, permission| it.needs(permission).versioned().gives::<FilingView>();
    vec![
        post("/rmr-filings", file, "File or correct an RMR unit's actual costs of a month")
            .detail("A month has one filing. Other costs than before replace them, and void the affidavit.")
            .needs(Permission::Submit)
            .takes::<Costs>()
            .gives::<FilingView>()
            .or(StatusCode::NOT_FOUND),
        get("/rmr-filings", list, "List RMR filings")
            .query(&[parameter("resource", shape::of::<ResourceName>, "Of this Resource.")])
            .pages::<FilingView>(),
        get("/rmr-filings/{id}/findings", findings, "List what stands in the way of its costs").lists::<Finding>(),
        post("/rmr-filings/{id}/documents", add_documents, "Add documents to an RMR filing")
            .needs(Permission::Submit)
            .versioned()
            .takes_parts(|it| shape::documents_with(it, "request", shape::of::<RequestId>))
            .gives::<Uploaded>(),
        action(
            post("/rmr-filings/{id}/approval", approve, "Approve its costs, whole or trimmed"),
            Permission::Validate,
        )
        .takes::<Verdict>(),
        action(post("/rmr-filings/{id}/reopening", reopen, "Reopen it, to correct its approval"), Permission::Validate)
            .takes::<Reopening>(),
        action(post("/rmr-filings/{id}/deviation", ask, "Ask for a deviation from a deadline"), Permission::Submit)
            .takes::<DeviationRequest>(),
        action(post("/rmr-filings/{id}/deviation/answer", answer, "Answer it, by Market Notice"), Permission::Validate)
            .takes::<DeviationRuling>(),
    ]
}

#[derive(Serialize, ToSchema)]
#[schema(as = RmrFiling)]
pub struct FilingView {
    id: i64,
    qse: QseCode,
    resource: ResourceName,
    month: Month,
    state: State,
    /// Counts the times that costs were sent. 0 until they are.
    edition: usize,
    costs: Vec<CostLine>,
    /// When these costs had their documents and affidavit.
    completed_at: Option<Instant>,
    /// The last day on which costs are in time for the Final statement.
    final_due: Day,
    true_up_due: Day,
    paid_on: PaidOn,
    /// The latest, which may be of an earlier edition.
    approval: Option<ApprovalView>,
    deviations: Vec<Deviation>,
    documents: Vec<DocumentView>,
    version: i64,
    assignee: Option<UserId>,
    #[serde(flatten)]
    correspondence: Correspondence,
}

#[derive(Serialize, ToSchema)]
#[schema(as = RmrApprovalView)]
struct ApprovalView {
    edition: usize,
    costs: Vec<Total>,
    reason: Prose,
    approved_at: Instant,
}

#[derive(Serialize, ToSchema)]
#[schema(as = RmrCostTotal)]
struct Total {
    category: CostCategory,
    amount: Decimal,
}

#[derive(Clone, Serialize, ToSchema)]
#[schema(as = RmrDocument)]
struct DocumentView {
    id: DocumentId,
    kind: DocumentKind,
    name: Line,
    bytes: i64,
    sha256: String,
    received_at: Instant,
    request: Option<RequestId>,
    /// After the deadline for the Final statement, or that of the request which it answers.
    late: bool,
}

impl DocumentView {
    fn new(filing: &RmrFiling, document: &Document) -> Self {
        let Document { id, kind, name, bytes, sha256, received_at, request, .. } = document.clone();
        Self { id, kind, name, bytes, sha256, received_at, request, late: filing.is_late(document) }
    }
}

impl Presented for RmrFiling {
    type View = FilingView;

    fn view(&self, now: Instant) -> FilingView {
        let approval = |it: &Approval| ApprovalView {
            edition: it.edition,
            costs: it.costs.each().map(|(category, amount)| Total { category, amount }).collect(),
            reason: it.reason.clone(),
            approved_at: it.approved_at,
        };
        FilingView {
            id: self.number,
            qse: self.qse.clone(),
            resource: self.resource.clone(),
            month: self.month(),
            state: self.state(now),
            edition: self.record.editions.len(),
            costs: self.costs().to_vec(),
            completed_at: self.completed_at(),
            final_due: self.due_for(DueFor::Final).day(),
            true_up_due: self.due_for(DueFor::TrueUp).day(),
            paid_on: self.basis_at(now).paid_on(),
            approval: self.record.approvals.last().map(approval),
            deviations: self.record.deviations.clone(),
            documents: self.documents.iter().map(|it| DocumentView::new(self, it)).collect(),
            version: self.version,
            assignee: self.assignee,
            correspondence: Correspondence::of(self),
        }
    }
}

#[derive(Deserialize, ToSchema)]
#[schema(as = RmrCosts)]
struct Costs {
    resource: ResourceName,
    month: Month,
    #[schema(min_items = 1, max_items = 500)]
    costs: Vec<CostLine>,
}

async fn file(call: Call) -> Reply {
    call.act_on(|tx, Costs { resource, month, costs }| Ok(filings::file(tx, &resource, month, costs)?.1.view(tx.now)))
        .await
}

async fn list(call: Call) -> Reply {
    let resource: Option<ResourceName> = call.query.optional("resource")?;
    let (cursor, size) = (call.query.optional("cursor")?, call.page_size()?);
    call.show(move |tx| Ok(filings::list(tx, resource.as_ref(), cursor, size)?.map(|it| it.view(tx.now)))).await
}

async fn findings(call: Call) -> Reply {
    let id = call.id()?;
    call.show(move |tx| claims::get(tx, id).and_then(|it| filings::examine(tx, &it)).map(|it| Page::whole(it.findings)))
        .await
}

#[derive(Serialize, ToSchema)]
#[schema(as = RmrUploaded)]
struct Uploaded {
    #[serde(flatten)]
    first: DocumentView,
    items: Vec<DocumentView>,
}

async fn add_documents(mut call: Call) -> Reply {
    let target = call.target()?;
    call.read(move |tx| claims::authorise::<RmrFiling>(tx, target.number.into(), Permission::Submit)).await?;
    let mut parts = Parts::receive(&mut call).await?;
    let (fingerprint, request, uploads) =
        (parts.fingerprint(), parts.fields.optional("request")?, parts.take_uploads()?);
    call.act_with_files(&fingerprint, move |tx| {
        let (filing, ids) = upload::upload::<RmrFiling>(tx, target, request, uploads)?;
        let documents = ids.iter().filter_map(|id| filing.documents.iter().find(|document| document.id == *id));
        let items: Vec<_> = documents.map(|document| DocumentView::new(&filing, document)).collect();
        Ok(Uploaded { first: items.first().cloned().context("an upload stored no document")?, items })
    })
    .await
}

async fn approve(call: Call) -> Reply {
    let target = call.target()?;
    call.act_on(move |tx, verdict| Ok(review::approve(tx, target, verdict)?.view(tx.now))).await
}

#[derive(Deserialize, ToSchema)]
#[schema(as = RmrReopening)]
struct Reopening {
    reason: Prose,
}

async fn reopen(call: Call) -> Reply {
    let target = call.target()?;
    call.act_on(move |tx, Reopening { reason }| Ok(review::reopen(tx, target, &reason)?.view(tx.now))).await
}

async fn ask(call: Call) -> Reply {
    let target = call.target()?;
    call.act_on(move |tx, request| Ok(deviations::request(tx, target, request)?.view(tx.now))).await
}

async fn answer(call: Call) -> Reply {
    let target = call.target()?;
    call.act_on(move |tx, ruling| Ok(deviations::answer(tx, target, ruling)?.view(tx.now))).await
}
