//! In house: a claim's package for ERCOT, and the record of when it went.

use serde::Serialize;
use utoipa::ToSchema;

use super::view::Presented;
use crate::{
    exchange::dossier::Purpose,
    rules::{
        accounts::access::Permission,
        claims::{
            Claim,
            dispatch::{self, Dispatch},
        },
    },
    serve::{
        api::frame::{
            call::{Call, Reply},
            endpoint::{Endpoint, delete, get, post},
        },
        http::files,
    },
    workflow::claims::{
        self,
        dispatch::{Sending, record, take_back},
    },
};

const IN_HOUSE: &str = "Only in a QSE's own installation. Elsewhere it answers 409, `not_in_house`.";

pub fn endpoints<C: Presented>() -> [Endpoint; 4] {
    let at = |rest| format!("{}/{{id}}{rest}", C::KIND.path());
    let conflict = actix_web::http::StatusCode::CONFLICT;
    [
        get(&at("/package"), download::<C>, "Download the package to send to ERCOT")
            .gives_file("application/zip")
            .or(conflict),
        get(&at("/dispatches"), list::<C>, "Read what has gone to ERCOT, and what has not")
            .gives::<Dispatches>()
            .or(conflict),
        post(&at("/dispatches"), add::<C>, "Record that its package went to ERCOT")
            .versioned()
            .takes::<Sending>()
            .gives::<Dispatches>(),
        delete(&at("/dispatches/{dispatch}"), remove::<C>, "Take back the record of a package")
            .versioned()
            .gives::<Dispatches>(),
    ]
    .map(|it| it.needs(Permission::Submit).detail(IN_HOUSE))
}

#[derive(Serialize, ToSchema)]
struct Dispatches {
    items: Vec<Dispatch>,
    /// What no package has held, in words.
    unsent: Vec<String>,
    /// Whether the complete claim, or an answer, waits only to be sent.
    awaits_sending: bool,
}

impl Dispatches {
    fn of(claim: &dyn Claim) -> Self {
        Self {
            items: claim.packages().to_vec(),
            unsent: dispatch::unsent(claim),
            awaits_sending: claim.awaits_sending(),
        }
    }
}

async fn download<C: Presented>(call: Call) -> Reply {
    Ok(files::dossier::<C>(&call, Purpose::Package).await?)
}

async fn list<C: Presented>(call: Call) -> Reply {
    let id = call.id()?;
    call.show(move |tx| {
        let claim: C = claims::get(tx, id)?;
        claims::dispatch::check(tx, &claim).map(|()| Dispatches::of(&claim))
    })
    .await
}

async fn add<C: Presented>(call: Call) -> Reply {
    let target = call.target()?;
    call.act_on(move |tx, sending| Ok(Dispatches::of(&record::<C>(tx, target, &sending)?))).await
}

async fn remove<C: Presented>(call: Call) -> Reply {
    let (target, id) = (call.target()?, call.param("dispatch")?);
    call.act(move |tx| Ok(Dispatches::of(&take_back::<C>(tx, target, id)?))).await
}
