//! The rulebook, and changes to its threshold.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::frame::{
    call::{Call, Reply},
    endpoint::{Endpoint, get, post, put},
};
use crate::{
    rules::{
        accounts::access::Permission,
        rulebook::{Rule, threshold::ThresholdChange},
    },
    storage::db::Page,
    values::{Adder, Day, Line},
    workflow::{
        changes::what_if::Reach,
        rulebook::{editions, thresholds},
    },
};

pub fn endpoints() -> Vec<Endpoint> {
    vec![
        get("/rules/{day}", rules, "Read the rules in force on a day").gives::<Rules>(),
        get("/rulebook", rulebook, "Read the rulebook").gives::<RulebookText>(),
        put("/rulebook", put_rulebook, "Replace the rulebook")
            .needs(Permission::Maintain)
            .takes::<RulebookText>()
            .gives_or_previews::<RulebookText>(),
        get("/thresholds", thresholds, "List changes to the threshold").lists::<ThresholdChange>(),
        post("/thresholds", recommend_threshold, "Record a recommended threshold")
            .needs(Permission::Maintain)
            .takes::<Recommendation>()
            .gives::<ThresholdChange>(),
        post("/thresholds/{id}/approval", approve_threshold, "Record TAC's approval of a threshold")
            .needs(Permission::Maintain)
            .takes::<TacApproval>()
            .gives::<ThresholdChange>(),
        post("/thresholds/{id}/notice", announce_threshold, "Announce an approved threshold")
            .needs(Permission::IssueNotices)
            .gives::<ThresholdChange>(),
    ]
}

async fn thresholds(call: Call) -> Reply {
    call.show(|tx| thresholds::list(tx).map(Page::whole)).await
}

#[derive(Deserialize, ToSchema)]
struct Recommendation {
    value: Adder,
    recommended_on: Day,
}

async fn recommend_threshold(call: Call) -> Reply {
    call.act_on(|tx, Recommendation { value, recommended_on }| thresholds::recommend(tx, value, recommended_on)).await
}

#[derive(Deserialize, ToSchema)]
struct TacApproval {
    approved_on: Day,
    directed_on: Option<Day>,
}

async fn approve_threshold(call: Call) -> Reply {
    let id = call.id()?;
    call.act_on(move |tx, TacApproval { approved_on, directed_on }| {
        thresholds::approve(tx, id, approved_on, directed_on)
    })
    .await
}

async fn announce_threshold(call: Call) -> Reply {
    let id = call.id()?;
    call.act(move |tx| thresholds::announce(tx, id)).await
}

#[derive(Serialize, ToSchema)]
struct Rules {
    rulebook: Line,
    rules: Vec<Rule>,
}

async fn rules(call: Call) -> Reply {
    let day = call.param("day")?;
    call.show(move |tx| Ok(Rules { rules: editions::rules_on(tx, day)?, rulebook: tx.rulebook()?.name.clone() })).await
}

#[derive(Serialize, Deserialize, ToSchema)]
struct RulebookText {
    /// In TOML.
    text: String,
}

async fn rulebook(call: Call) -> Reply {
    call.show(|tx| editions::written(tx).map(|(_, text)| RulebookText { text })).await
}

async fn put_rulebook(call: Call) -> Reply {
    let reach = Reach { resource: None, from: Day::FIRST };
    call.correct(reach, |tx, body: &RulebookText| editions::put(tx, &body.text), |_, body| Ok(body)).await
}
