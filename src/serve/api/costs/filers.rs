//! A Resource Entity's arrangement to file costs.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::{
    platform::error::Result,
    rules::{accounts::access::Permission, costs::filer::Arrangement},
    serve::api::frame::{
        call::{Call, Reply},
        endpoint::{Endpoint, delete, get, post},
    },
    storage::db::Page,
    values::{Email, Line, ResourceName},
    workflow::{action::Tx, claims::attest::Signatory, costs::filers},
};

pub fn endpoints() -> Vec<Endpoint> {
    vec![
        get("/cost-filers", list, "List the Resources whose costs a Resource Entity files").needs(Permission::ReadFilings).lists::<CostFiler>(),
        post("/resources/{name}/cost-filer", swear, "Swear that the Resource Entity files a Resource's costs")
            .detail("The QSE's officer swears first, and names the Resource Entity's account. That account then swears too.")
            .needs(Permission::AttestCosts).takes::<Oath>().gives::<Arrangement>(),
        delete("/resources/{name}/cost-filer", end, "End that arrangement").needs(Permission::AttestCosts).lists::<CostFiler>(),
    ]
}

#[derive(Serialize, ToSchema)]
struct CostFiler {
    resource: ResourceName,
    arrangement: Arrangement,
}

#[derive(Deserialize, ToSchema)]
struct Oath {
    name: Line,
    title: Line,
    entity: Option<Email>,
}

fn all(tx: &mut Tx) -> Result<Page<CostFiler>> {
    Ok(Page::whole(
        filers::list(tx, None)?
            .into_iter()
            .map(|(resource, arrangement)| CostFiler { resource, arrangement })
            .collect(),
    ))
}

async fn list(call: Call) -> Reply {
    call.show(all).await
}

async fn swear(call: Call) -> Reply {
    let resource = call.param("name")?;
    call.act_on(move |tx, Oath { name, title, entity }| {
        filers::swear(tx, &resource, entity.as_ref(), Signatory { name, title })
    })
    .await
}

async fn end(call: Call) -> Reply {
    let name = call.param("name")?;
    call.act(move |tx| filers::end(tx, &name).and_then(|()| all(tx))).await
}
