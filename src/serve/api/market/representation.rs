//! Who represents a Resource, and the end of its registration.

use actix_web::http::StatusCode;
use serde::Deserialize;
use utoipa::ToSchema;

use crate::{
    platform::error::Result,
    rules::{accounts::access::Permission, market::registration::Resource},
    serve::api::frame::{
        call::{Call, Reply},
        endpoint::{Endpoint, delete, get, post, put},
    },
    storage::db::Page,
    values::{QseCode, ResourceName},
    workflow::{
        action::{Tx, access},
        market::{
            registry,
            representation::{self, Tenure},
        },
    },
};

pub fn endpoints() -> Vec<Endpoint> {
    vec![
        get("/resources/{name}/representation", show, "List who represents a Resource when")
            .detail("A QSE gets its own tenures, and any retirement.")
            .lists::<Tenure>(),
        put("/resources/{name}/representation/{day}", put_qse, "Move a Resource to a QSE from a day on")
            .detail("With `correction`, the QSE gets the whole tenure that the day falls in.")
            .needs(Permission::Maintain)
            .takes::<Move>()
            .lists::<Tenure>(),
        delete("/resources/{name}/representation/{day}", take_back, "Take back the move or retirement of a day")
            .needs(Permission::Maintain)
            .lists::<Tenure>(),
        put("/resources/{name}/retirement/{day}", retire, "Retire a Resource from a day on")
            .needs(Permission::Maintain)
            .lists::<Tenure>()
            .or(StatusCode::UNPROCESSABLE_ENTITY),
        post("/resources/{name}/renaming", rename, "Rename a Resource that nothing refers to")
            .needs(Permission::Maintain)
            .takes::<Renaming>()
            .gives::<Resource>(),
        delete("/resources/{name}", remove, "Remove a Resource that nothing refers to")
            .needs(Permission::Maintain)
            .gives::<Resource>(),
    ]
}

#[derive(Deserialize, ToSchema)]
struct Move {
    qse: QseCode,
    correction: Option<bool>,
}

#[derive(Deserialize, ToSchema)]
struct Renaming {
    name: ResourceName,
}

fn tenures(tx: &mut Tx, name: &ResourceName) -> Result<Page<Tenure>> {
    representation::tenures(tx, name).map(Page::whole)
}

async fn show(call: Call) -> Reply {
    let name = call.param("name")?;
    call.show(move |tx| tenures(tx, &name)).await
}

async fn put_qse(call: Call) -> Reply {
    let (name, day) = (call.param("name")?, call.param("day")?);
    call.act_on(move |tx, Move { qse, correction }| {
        let act = if correction == Some(true) { representation::correct } else { representation::put };
        act(tx, &name, day, &qse).and_then(|_| tenures(tx, &name))
    })
    .await
}

async fn take_back(call: Call) -> Reply {
    let (name, day) = (call.param("name")?, call.param("day")?);
    call.act(move |tx| representation::take_back(tx, &name, day).and_then(|_| tenures(tx, &name))).await
}

async fn retire(call: Call) -> Reply {
    let (name, day) = (call.param("name")?, call.param("day")?);
    call.act(move |tx| representation::retire(tx, &name, day).and_then(|_| tenures(tx, &name))).await
}

async fn rename(call: Call) -> Reply {
    let old = call.param("name")?;
    call.act_on(move |tx, Renaming { name }| {
        registry::rename(tx, &old, &name).and_then(|()| access::resource(tx, &name, Permission::Read))
    })
    .await
}

async fn remove(call: Call) -> Reply {
    let name = call.param("name")?;
    call.act(move |tx| registry::remove(tx, &name)).await
}
