//! Supply contracts on file.

use actix_web::http::StatusCode;
use serde::Deserialize;
use serde_json::{Value, json};
use utoipa::ToSchema;

use crate::{
    platform::{error::Result, fields::Fields, gather::gather},
    rules::{
        accounts::access::Permission,
        claims::DocumentKind,
        exceptional::contract::{Contract, Terms},
    },
    serve::{
        api::frame::{
            call::{Call, Reply},
            endpoint::{Endpoint, get, post},
            parameters::parameter,
            shape::{self, Components},
        },
        http::parts::{MOST_FILES, Parts},
    },
    storage::db::Page,
    values::{Day, Line, QseCode, ResourceName},
    workflow::{
        claims::documents::Upload,
        exceptional::{
            self,
            contracts::{self, Naming},
            findings,
        },
    },
};

pub fn endpoints() -> Vec<Endpoint> {
    vec![
        get("/contracts", list, "List supply contracts, newest first")
            .query(&[parameter("qse", shape::of::<QseCode>, "Of this QSE.")])
            .pages::<Contract>(),
        post("/contracts", lodge, "Lodge a supply contract")
            .detail("The same terms and files again change nothing. An amendment is lodged as a new contract.")
            .needs(Permission::Submit)
            .takes_parts(parts)
            .gives::<Contract>()
            .or(StatusCode::NOT_FOUND)
            .or(StatusCode::CONFLICT),
        get("/contracts/{id}", show, "Read a supply contract").gives::<Contract>(),
        post("/contracts/{id}/withdrawal", withdraw, "Withdraw a supply contract")
            .detail("Prices that were submitted before still rest on it.")
            .needs(Permission::Submit)
            .gives::<Contract>(),
        post("/contracts/{id}/ineligible-costs", name_ineligible, "Name a cost in a contract as ineligible")
            .needs(Permission::IssueNotices)
            .takes::<Naming>()
            .gives::<Contract>(),
        post("/contracts/{id}/eligible-costs", take_back, "Take back that a cost is ineligible")
            .needs(Permission::IssueNotices)
            .takes::<EligibleCost>()
            .gives::<Contract>(),
        get("/cases/{id}/contracts", of_case, "List the contracts that a case's prices rest on").lists::<Contract>(),
    ]
}

#[derive(Deserialize, ToSchema)]
struct EligibleCost {
    cost: Line,
}

fn parts(components: &mut Components) -> Value {
    let (line, day) = (shape::of::<Line>(components), shape::of::<Day>(components));
    let files = json!({ "type": "array", "items": shape::bytes(components), "minItems": 1, "maxItems": MOST_FILES });
    json!({
        "type": "object",
        "required": ["supplier", "reference", "resource", "first_day", "last_day", "file"],
        "properties": {
            "supplier": line, "reference": line, "resource": shape::many::<ResourceName>(components),
            "first_day": day, "last_day": day, "file": files,
        },
    })
}

/// The page's form has the same fields.
pub fn read_form(fields: &Fields, parts: Parts) -> Result<(Terms, Vec<Upload>)> {
    let terms = gather!(Terms {
        supplier: fields.required("supplier"),
        reference: fields.required("reference"),
        resources: fields.all("resource"),
        first_day: fields.required("first_day"),
        last_day: fields.required("last_day"),
    })?;
    let files = parts.files.into_iter().filter(|part| part.field == "file");
    Ok((terms, files.map(|it| Upload { kind: DocumentKind::Contract, name: it.name, contents: it.contents }).collect()))
}

async fn list(call: Call) -> Reply {
    let (qse, before, size) = (call.query.optional("qse")?, call.query.optional("cursor")?, call.page_size()?);
    call.show(move |tx| contracts::list(tx, qse.as_ref(), before, size)).await
}

async fn lodge(mut call: Call) -> Reply {
    // Before the body, so that nobody else's files are taken in.
    call.actor.require(Permission::Submit)?;
    let parts = Parts::receive(&mut call).await?;
    let (fingerprint, (terms, uploads)) = (parts.fingerprint(), read_form(&parts.fields.clone(), parts)?);
    call.act_with_files(&fingerprint, move |tx| contracts::lodge(tx, terms, uploads)).await
}

async fn show(call: Call) -> Reply {
    let id = call.id()?;
    call.show(move |tx| contracts::get(tx, id)).await
}

async fn withdraw(call: Call) -> Reply {
    let id = call.id()?;
    call.act(move |tx| contracts::withdraw(tx, id)).await
}

async fn name_ineligible(call: Call) -> Reply {
    let id = call.id()?;
    call.act_on(move |tx, naming| contracts::name_ineligible(tx, id, naming)).await
}

async fn take_back(call: Call) -> Reply {
    let id = call.id()?;
    call.act_on(move |tx, EligibleCost { cost }| contracts::take_back(tx, id, &cost)).await
}

async fn of_case(call: Call) -> Reply {
    let id = call.id()?;
    call.show(move |tx| {
        let case = exceptional::get(tx, id)?;
        Ok(Page::whole(findings::review(tx, &case)?.contracts))
    })
    .await
}
