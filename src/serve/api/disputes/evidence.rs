//! A dispute's ledgers, documents and findings.

use anyhow::Context;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::view::{DisputeDocument, DisputeView};
use crate::{
    platform::error::{Error, Result},
    rules::{
        accounts::access::Permission,
        claims::RequestId,
        disputes::{
            Dispute,
            filing::Proof,
            findings::DisputeFinding,
            ledger::{FuelLedger, FuelUnit},
        },
        exceptional::ledger::{Burn, FixedCost, Ledger},
    },
    serve::{
        api::{
            exceptional::evidence::{LedgerBody, PurchaseBody},
            frame::{
                call::{Call, Reply},
                endpoint::{Endpoint, get, post, put},
                shape,
            },
        },
        http::parts::Parts,
    },
    storage::{db::Page, disputes::ledgers::Version},
    values::{Day, Instant},
    workflow::{
        action::Tx,
        claims::{self, upload},
        disputes::{self, evidence, review},
    },
};

pub fn endpoints() -> Vec<Endpoint> {
    vec![
        get("/disputes/{id}/ledger/{day}", ledger, "Read a disputed day's latest ledger").gives::<DisputeLedger>(),
        put("/disputes/{id}/ledger/{day}", put_ledger, "Record a new version of a disputed day's ledger")
            .needs(Permission::Submit)
            .versioned()
            .takes::<DisputeLedgerBody>()
            .gives::<DisputeLedger>(),
        get("/disputes/{id}/ledger/{day}/versions", versions, "List every version of a disputed day's ledger")
            .lists::<DisputeLedger>(),
        put("/disputes/{id}/proof", put_proof, "State what the proof rests on, and whether gas was nominated")
            .needs(Permission::Submit)
            .versioned()
            .takes::<Proof>()
            .gives::<DisputeView>(),
        post("/disputes/{id}/documents", add_documents, "Add documents to a dispute")
            .detail("Each `file` has the `kind` sent before it. `request` names the request that they answer.")
            .needs(Permission::Submit)
            .versioned()
            .takes_parts(|it| shape::documents_with(it, "request", shape::of::<RequestId>))
            .gives::<DisputeUpload>(),
        get("/disputes/{id}/findings", findings, "List what the checks of a dispute found").lists::<DisputeFinding>(),
    ]
}

#[derive(Deserialize, ToSchema)]
struct DisputeLedgerBody {
    /// Of every `mmbtu` below, and what each `price` is for. MMBtu unless given.
    unit: Option<FuelUnit>,
    purchases: Vec<PurchaseBody>,
    fixed_costs: Option<Vec<FixedCost>>,
    burn: Vec<Burn>,
}

#[derive(Serialize, ToSchema)]
struct DisputeLedger {
    version: i64,
    recorded_at: Instant,
    recorded_by: String,
    unit: FuelUnit,
    #[serde(flatten)]
    lines: Ledger,
}

fn versions_of(tx: &mut Tx, id: i64, day: Day) -> Result<Page<DisputeLedger>> {
    let dispute = disputes::get(tx, id)?;
    let view = |Version { version, ledger: FuelLedger { unit, lines }, recorded_at, recorded_by }| DisputeLedger {
        version,
        recorded_at,
        recorded_by,
        unit,
        lines,
    };
    Ok(Page::whole(evidence::ledger_versions(tx, &dispute, day)?).map(view))
}

fn latest_of(tx: &mut Tx, id: i64, day: Day) -> Result<DisputeLedger> {
    versions_of(tx, id, day)?.items.pop().ok_or(Error::NotFound("ledger"))
}

async fn ledger(call: Call) -> Reply {
    let (id, day) = (call.id()?, call.param("day")?);
    call.show(move |tx| latest_of(tx, id, day)).await
}

async fn versions(call: Call) -> Reply {
    let (id, day) = (call.id()?, call.param("day")?);
    call.show(move |tx| versions_of(tx, id, day)).await
}

async fn put_ledger(call: Call) -> Reply {
    let (target, day) = (call.target()?, call.param("day")?);
    call.act_on(move |tx, DisputeLedgerBody { unit, purchases, fixed_costs, burn }| {
        let lines = LedgerBody { purchases, fixed_costs, burn }.try_into()?;
        evidence::put_ledger(tx, target, day, &FuelLedger { unit: unit.unwrap_or(FuelUnit::Mmbtu), lines })?;
        latest_of(tx, target.number, day)
    })
    .await
}

async fn put_proof(call: Call) -> Reply {
    super::act(call, evidence::put_proof).await
}

/// The first document, with all of them under `items`.
#[derive(Serialize, ToSchema)]
struct DisputeUpload {
    #[serde(flatten)]
    first: DisputeDocument,
    items: Vec<DisputeDocument>,
}

async fn add_documents(mut call: Call) -> Reply {
    let target = call.target()?;
    // Before the body, so that nobody fills the disk with an upload that is bound to be refused.
    call.read(move |tx| claims::authorise::<Dispute>(tx, target.number.into(), Permission::Submit)).await?;
    let mut parts = Parts::receive(&mut call).await?;
    let (fingerprint, request, uploads) =
        (parts.fingerprint(), parts.fields.optional("request")?, parts.take_uploads()?);
    call.act_with_files(&fingerprint, move |tx| {
        let (dispute, ids) = upload::upload::<Dispute>(tx, target, request, uploads)?;
        let documents = ids.iter().filter_map(|id| dispute.documents.iter().find(|document| document.id == *id));
        let items: Vec<_> = documents.map(|document| DisputeDocument::new(&dispute, document)).collect();
        Ok(DisputeUpload { first: items.first().cloned().context("an upload stored no document")?, items })
    })
    .await
}

async fn findings(call: Call) -> Reply {
    let id = call.id()?;
    call.show(move |tx| disputes::get(tx, id).and_then(|it| review::review(tx, &it)).map(|it| Page::whole(it.findings)))
        .await
}
