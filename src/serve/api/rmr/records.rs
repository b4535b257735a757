//! What is recorded of an RMR unit by day, and ERCOT's public forecasts.

use actix_web::http::StatusCode;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::{
    platform::error::Result,
    rules::{
        accounts::access::Permission,
        rmr::records::{
            Availability, BalancingEnergy, CapacityTest, Forecasts, FuelApproval, Misconduct, PriceProposal, RevisedOm,
            RevisedPrice,
        },
    },
    serve::api::frame::{
        call::{Call, Public, Reply},
        endpoint::{Endpoint, delete, get, put},
    },
    storage::db::Page,
    values::{Day, FuelPrice, Line, Month, ResourceName},
    workflow::rmr::{
        prices,
        records::{self, Entry, PostedForecast},
    },
};

pub fn endpoints() -> Vec<Endpoint> {
    let proposals = "/resources/{name}/rmr-price-proposals/{day}";
    let kept = [
        pair::<CapacityTest>("capacity-tests/{day}", "Record a capacity test", "Remove a capacity test"),
        pair::<RevisedOm>("rmr-om/{day}", "Revise the O&M of an RMR unit's cost caps", "Remove a revision of O&M"),
        pair::<Availability>("rmr-availability/{day}", "Report a day's available MW", "Remove a day's availability"),
        pair::<Misconduct>("rmr-misconduct/{day}", "Record a day's Misconduct Events", "Remove a day's misconduct"),
        pair::<FuelApproval>(
            "rmr-fuel-approvals/{day}",
            "Approve warming or test fuel in advance",
            "Take back an approval of warming or test fuel",
        ),
        pair::<RevisedPrice>(
            "rmr-revised-prices/{day}",
            "Approve the fuel price that a zonal unit's owner has proposed",
            "Take back a revised fuel price",
        ),
        pair::<BalancingEnergy>(
            "rmr-balancing-energy/{month}",
            "Record a zonal unit's Balancing Energy of a month",
            "Remove a month's Balancing Energy",
        ),
        pair::<Forecasts>("rmr-forecasts/{day}", "Post the forecasts that begin on a day", "Remove a day's forecasts"),
    ];
    let others = [
        put(proposals, propose, "Propose a revised fuel price for a zonal unit")
            .detail("Once approved, it holds from the day to the end of its month.")
            .needs(Permission::Submit)
            .takes::<Proposal>()
            .gives::<PriceProposal>(),
        delete(proposals, dismiss, "Withdraw or decline a proposed fuel price")
            .detail("For the QSE that proposed it, or a validator.")
            .gives::<Removed>()
            .or(StatusCode::FORBIDDEN),
        get("/rmr-forecasts", forecasts, "List ERCOT's forecasts of its use of RMR units")
            .public()
            .lists::<PostedForecast>(),
    ];
    kept.into_iter().flatten().chain(others).collect()
}

fn pair<E>(path: &str, saving: &'static str, removing: &'static str) -> [Endpoint; 2]
where
    E: Entry + ToSchema + Send + 'static,
{
    let path = format!("/resources/{{name}}/{path}");
    [
        put(&path, save::<E>, saving).needs(E::BY).takes::<E>().gives::<E>(),
        delete(&path, remove::<E>, removing).needs(E::BY).gives::<Removed>(),
    ]
}

/// A month's record is kept under its first day.
fn place(call: &Call) -> Result<(ResourceName, Day)> {
    let day = call.param::<Month>("month").map(Month::first_day).or_else(|_| call.param("day"))?;
    Ok((call.param("name")?, day))
}

#[derive(Serialize, ToSchema)]
#[schema(as = RmrRecordRemoved)]
struct Removed {
    resource: ResourceName,
    day: Day,
}

async fn save<E: Entry + Send + 'static>(call: Call) -> Reply {
    let (name, day) = place(&call)?;
    call.act_on(move |tx, entry: E| Ok(records::put(tx, &name, day, entry)?.1)).await
}

async fn remove<E: Entry>(call: Call) -> Reply {
    let (resource, day) = place(&call)?;
    call.act(move |tx| records::remove::<E>(tx, &resource, day).map(|()| Removed { resource, day })).await
}

#[derive(Deserialize, ToSchema)]
#[schema(as = RmrPriceProposal)]
struct Proposal {
    fuel_price: FuelPrice,
    reason: Line,
}

async fn propose(call: Call) -> Reply {
    let (name, day) = place(&call)?;
    call.act_on(move |tx, Proposal { fuel_price, reason }| prices::propose(tx, &name, day, fuel_price, reason)).await
}

async fn dismiss(call: Call) -> Reply {
    let (resource, day) = place(&call)?;
    call.act(move |tx| prices::dismiss(tx, &resource, day).map(|()| Removed { resource, day })).await
}

async fn forecasts(call: Public) -> Reply {
    call.unless_in_house().await?.show(|tx| records::forecasts(tx).map(Page::whole)).await
}
