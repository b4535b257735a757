//! The ledger, and what is found in it.

use rust_decimal::Decimal;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::{
    platform::error::{At, Error, Result},
    rules::{
        accounts::access::Permission,
        exceptional::{
            case::CaseId,
            findings::Finding,
            ledger::{self, Allocation, Burn, FixedCost, Ledger, Purchase, PurchaseKind},
        },
    },
    serve::api::frame::{
        call::{Call, Reply},
        endpoint::{Endpoint, get, put},
    },
    storage::{db::Page, exceptional::ledgers::Version},
    values::{Day, FuelPrice, Hour, Instant, Line, ResourceName, Volume, Wafp},
    workflow::{
        action::Tx,
        caps,
        exceptional::{self, findings},
    },
};

pub fn endpoints() -> Vec<Endpoint> {
    vec![
        get("/cases/{id}/ledger", ledger, "Read a case's latest ledger").gives::<VersionView>(),
        put("/cases/{id}/ledger", put_ledger, "Record a new version of a case's ledger")
            .needs(Permission::Submit)
            .versioned()
            .takes::<LedgerBody>()
            .gives::<VersionView>(),
        get("/cases/{id}/ledger/versions", ledger_versions, "List every version of a case's ledger")
            .lists::<VersionView>(),
        put("/resources/{name}/ledger/{day}", put_draft, "Record a ledger, and work out its prices")
            .detail("Needs no case, and submits nothing.")
            .needs(Permission::Submit)
            .takes::<LedgerBody>()
            .gives::<WorkedOut>(),
        get("/cases/{id}/findings", findings, "List what the checks of a case found").lists::<Finding>(),
    ]
}

#[derive(Deserialize, ToSchema)]
pub struct LedgerBody {
    pub purchases: Vec<PurchaseBody>,
    pub fixed_costs: Option<Vec<FixedCost>>,
    pub burn: Vec<Burn>,
}

#[derive(Deserialize, ToSchema)]
pub struct PurchaseBody {
    trade_id: Line,
    supplier: Line,
    kind: PurchaseKind,
    purchased_at: Instant,
    mmbtu: Volume,
    price: FuelPrice,
    allocations: Option<Vec<Allocation>>,
    /// How much of the trade to allocate in proportion to the burn, in place of `allocations`.
    spread_mmbtu: Option<Volume>,
}

impl TryFrom<LedgerBody> for Ledger {
    type Error = Error;

    fn try_from(LedgerBody { purchases, fixed_costs, burn }: LedgerBody) -> Result<Self> {
        let purchase = |(index, it): (usize, PurchaseBody)| {
            let place = format!("purchases[{index}]");
            let allocations = match (it.allocations, it.spread_mmbtu) {
                (Some(by_hand), None) => by_hand,
                (None, Some(volume)) => ledger::spread_over(volume, &burn).at(place)?,
                _ => return Err(Error::invalid(place, "give either allocations or spread_mmbtu")),
            };
            let PurchaseBody { trade_id, supplier, kind, purchased_at, mmbtu, price, .. } = it;
            Ok(Purchase { trade_id, supplier, kind, purchased_at, mmbtu, price, allocations })
        };
        let purchases = purchases.into_iter().enumerate().map(purchase).collect::<Result<_>>()?;
        Ok(Self { purchases, fixed_costs: fixed_costs.unwrap_or_default(), burn })
    }
}

#[derive(Serialize, ToSchema)]
struct VersionView {
    version: i64,
    recorded_at: Instant,
    recorded_by: String,
    #[serde(flatten)]
    ledger: Ledger,
}

fn versions_of(tx: &mut Tx, id: CaseId) -> Result<Page<VersionView>> {
    let case = exceptional::get(tx, id)?;
    let view = |Version { version, ledger, recorded_at, recorded_by, .. }| VersionView {
        version,
        recorded_at,
        recorded_by,
        ledger: ledger.0,
    };
    Ok(Page::whole(exceptional::ledger::versions(tx, &case)?).map(view))
}

fn latest_of(tx: &mut Tx, id: CaseId) -> Result<VersionView> {
    versions_of(tx, id)?.items.pop().ok_or(Error::NotFound("ledger"))
}

async fn ledger(call: Call) -> Reply {
    let id = call.id()?;
    call.show(move |tx| latest_of(tx, id)).await
}

async fn ledger_versions(call: Call) -> Reply {
    let id = call.id()?;
    call.show(move |tx| versions_of(tx, id)).await
}

async fn put_ledger(call: Call) -> Reply {
    let target = call.target()?;
    call.act_on(move |tx, body: LedgerBody| {
        exceptional::ledger::put_for_case(tx, target, &body.try_into()?)
            .and_then(|_| latest_of(tx, CaseId(target.number)))
    })
    .await
}

#[derive(Serialize, ToSchema)]
struct WorkedOut {
    price_to_beat: Option<Decimal>,
    hours: Vec<WorkedHour>,
    findings: Vec<Finding>,
}

#[derive(Serialize, ToSchema)]
struct WorkedHour {
    hour: Hour,
    wafp: Wafp,
    share_of_burn_percent: Option<Decimal>,
    /// The highest point of the cap that this price would give.
    cap: Option<Decimal>,
}

fn work_out(tx: &mut Tx, resource: &ResourceName, day: Day) -> Result<WorkedOut> {
    let review = findings::work_out(tx, resource, day)?;
    let book = exceptional::ledger::own_book(tx, resource, day)?;
    let caps = caps::peaks_at(tx, book, review.hours.iter().map(|it| (it.hour, Some(it.wafp))))?;
    let hours = review.hours.iter().zip(caps).map(|(it, cap)| WorkedHour {
        hour: it.hour,
        wafp: it.wafp,
        share_of_burn_percent: it.share,
        cap,
    });
    Ok(WorkedOut {
        price_to_beat: review.to_beat.map(|it| it.total()),
        hours: hours.collect(),
        findings: review.findings,
    })
}

async fn put_draft(call: Call) -> Reply {
    let (name, day) = (call.param("name")?, call.param("day")?);
    call.act_on(move |tx, body: LedgerBody| {
        exceptional::ledger::put(tx, &name, day, &body.try_into()?).and_then(|_| work_out(tx, &name, day))
    })
    .await
}

async fn findings(call: Call) -> Reply {
    let id = call.id()?;
    call.show(move |tx| {
        exceptional::get(tx, id).and_then(|case| findings::review(tx, &case)).map(|review| Page::whole(review.findings))
    })
    .await
}
