//! Prices from the watched folder that wait for an administrator.

use actix_web::http::StatusCode;
use serde::Deserialize;
use utoipa::ToSchema;

use crate::{
    rules::{accounts::access::Permission, market::hold::HeldId},
    serve::api::frame::{
        call::{Call, Reply},
        endpoint::{Endpoint, get, post},
    },
    storage::db::Page,
    workflow::market::held_prices::{self, HeldPrice},
};

pub fn endpoints() -> Vec<Endpoint> {
    vec![
        get("/held-prices", list, "List the prices that the watched folder holds back")
            .needs(Permission::Maintain)
            .lists::<HeldPrice>(),
        post("/held-prices/decision", decide, "Confirm or discard held prices")
            .detail("Replies with those that still wait.")
            .needs(Permission::Maintain)
            .takes::<HeldPriceDecision>()
            .lists::<HeldPrice>()
            .or(StatusCode::NOT_FOUND)
            .or(StatusCode::CONFLICT),
    ]
}

#[derive(Deserialize, ToSchema)]
struct HeldPriceDecision {
    #[serde(default)]
    confirm: Vec<HeldId>,
    #[serde(default)]
    discard: Vec<HeldId>,
}

async fn list(call: Call) -> Reply {
    call.show(|tx| held_prices::waiting(tx).map(Page::whole)).await
}

async fn decide(call: Call) -> Reply {
    call.act_on(|tx, HeldPriceDecision { confirm, discard }| {
        held_prices::decide(tx, &confirm, &discard)?;
        held_prices::waiting(tx).map(Page::whole)
    })
    .await
}
