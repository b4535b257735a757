//! The inputs of the cap that only some Resources have, and the posted capacity factors.

use actix_web::http::StatusCode;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::{
    rules::{
        accounts::access::Permission,
        market::designation::{Designation, ResourceKind, Standing},
    },
    serve::api::frame::{
        call::{Call, Reply},
        endpoint::{Endpoint, get, put},
    },
    storage::db::Page,
    values::{Day, FuelPrice, OfferCap, ResourceName},
    workflow::{
        costs::capacity_factors,
        market::{designations, indices},
    },
};

pub fn endpoints() -> Vec<Endpoint> {
    vec![
        get("/capacity-factors/{month}", posted_factors, "List the capacity factors posted for a month")
            .lists::<capacity_factors::Posted>()
            .or(StatusCode::CONFLICT),
        get("/resources/{name}/kind", standing, "Read a Resource's kind, contracts and RMR caps").gives::<Standing>(),
        put("/resources/{name}/kind/{day}", put_kind, "Change a Resource's kind from a day on")
            .needs(Permission::Maintain)
            .takes::<KindBody>()
            .gives::<Standing>(),
        put("/resources/{name}/kind", put_kind, "Set a Resource's kind for all days")
            .needs(Permission::Maintain)
            .takes::<KindBody>()
            .gives::<Standing>(),
        put("/resources/{name}/capacity-contracts/{day}", put_capacity_contract, "Record a contract for capacity")
            .needs(Permission::Maintain)
            .takes::<ContractBody>()
            .gives::<Standing>(),
        put("/resources/{name}/rmr-caps/{day}", put_rmr_cap, "Set an RMR unit's cap from a day on")
            .needs(Permission::Maintain)
            .takes::<RmrBody>()
            .gives::<Standing>(),
        put(
            "/resources/{name}/constraint-caps/{day}",
            put_constraint_cap,
            "Set the cap under a contract for a constraint",
        )
        .needs(Permission::Maintain)
        .takes::<RmrBody>()
        .gives::<Standing>(),
        put("/resources/{name}/fuel-prices/{day}", put_fiprr, "Set a Resource's own index price for a day")
            .needs(Permission::Maintain)
            .takes::<OwnIndex>()
            .gives::<OwnIndex>(),
        put("/coal-prices/{day}", put_coal_price, "Set the coal price")
            .needs(Permission::Maintain)
            .takes::<CoalPrice>()
            .gives::<CoalIndex>(),
    ]
}

async fn posted_factors(call: Call) -> Reply {
    let month = call.param("month")?;
    call.show(move |tx| capacity_factors::posting(tx, month).map(Page::whole)).await
}

async fn standing(call: Call) -> Reply {
    let name = call.param("name")?;
    call.show(move |tx| designations::standing(tx, &name)).await
}

#[derive(Deserialize, ToSchema)]
struct KindBody {
    kind: ResourceKind,
    train: Option<ResourceName>,
}

async fn put_kind(call: Call) -> Reply {
    let (name, from) = (call.param("name")?, call.http.match_info().get("day").map(|_| call.param("day")).transpose()?);
    call.act_on(move |tx, KindBody { kind, train }| {
        designations::put(tx, &name, &Designation::Kind { kind, train, from })
    })
    .await
}

#[derive(Deserialize, ToSchema)]
struct ContractBody {
    through: Day,
}

async fn put_capacity_contract(call: Call) -> Reply {
    let (name, from) = (call.param("name")?, call.param("day")?);
    call.act_on(move |tx, ContractBody { through }| {
        designations::put(tx, &name, &Designation::CapacityContract { from, through })
    })
    .await
}

#[derive(Deserialize, ToSchema)]
struct RmrBody {
    cap: OfferCap,
}

async fn put_rmr_cap(call: Call) -> Reply {
    let (name, from) = (call.param("name")?, call.param("day")?);
    call.act_on(move |tx, RmrBody { cap }| designations::put(tx, &name, &Designation::RmrCap { from, cap })).await
}

async fn put_constraint_cap(call: Call) -> Reply {
    let (name, from) = (call.param("name")?, call.param("day")?);
    call.act_on(move |tx, RmrBody { cap }| designations::put(tx, &name, &Designation::ConstraintCap { from, cap }))
        .await
}

#[derive(Serialize, Deserialize, ToSchema)]
struct OwnIndex {
    fiprr: FuelPrice,
}

async fn put_fiprr(call: Call) -> Reply {
    let (name, day) = (call.param("name")?, call.param("day")?);
    call.act_on(move |tx, body: OwnIndex| indices::put_fiprr(tx, &name, day, body.fiprr).map(|_| body)).await
}

#[derive(Deserialize, ToSchema)]
struct CoalPrice {
    dollars_per_ton: FuelPrice,
}

#[derive(Serialize, ToSchema)]
struct CoalIndex {
    cfip: FuelPrice,
}

async fn put_coal_price(call: Call) -> Reply {
    let day = call.param("day")?;
    call.act_on(move |tx, CoalPrice { dollars_per_ton }| {
        let cfip = indices::cfip_of(dollars_per_ton)?;
        indices::put_cfip(tx, day, cfip).map(|_| CoalIndex { cfip })
    })
    .await
}
