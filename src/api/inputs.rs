//! Cost filings, kinds of Resource, the threshold, the rulebook and the public report.

use serde::{Deserialize, Serialize};

use super::{Call, Public, Reply, tables};
use crate::{
    access::Permission,
    http::files::Parts,
    lists,
    rules::{
        Adder, Day, FuelPrice, Instant, Line, OfferCap, Prose, ResourceName,
        costs::DutyCause,
        designation::{Designation, ResourceKind},
        rulebook::Rule,
    },
    store::{Page, duties::Duty, filings::Filter},
    workflow::{
        inputs::{capacity_factors, designations, duties, filings, indices, rulebooks, thresholds, what_if::Reach},
        reports,
    },
};

pub async fn file(call: Call) -> Reply {
    let name = call.param("name")?;
    call.act_on(move |tx, filing| filings::file(tx, &name, filing)).await
}

pub async fn filings(call: Call) -> Reply {
    let filter = Filter { qse: None, resource: call.query.optional("resource")?, state: call.query.optional("state")? };
    let (cursor, size) = (call.query.optional("cursor")?, call.page_size()?);
    call.show(move |tx| filings::list(tx, filter, cursor, size)).await
}

pub async fn filing(call: Call) -> Reply {
    let id = call.id()?;
    call.show(move |tx| filings::get(tx, id)).await
}

pub async fn add_documents(mut call: Call) -> Reply {
    let id = call.id()?;
    call.read(move |tx| filings::get(tx, id).and_then(|_| tx.actor.require(Permission::Submit))).await?;
    let mut parts = Parts::receive(&mut call).await?;
    let (fingerprint, uploads) = (parts.fingerprint(), parts.take_uploads()?);
    call.act_once(&fingerprint, move |tx| filings::add_documents(tx, id, uploads)).await
}

pub async fn approve_filing(call: Call) -> Reply {
    let id = call.id()?;
    call.act_on(move |tx, approval| filings::approve(tx, id, approval)).await
}

#[derive(Deserialize)]
struct Return {
    reason: Prose,
}

pub async fn return_filing(call: Call) -> Reply {
    let id = call.id()?;
    call.act_on(move |tx, Return { reason }| filings::send_back(tx, id, reason)).await
}

#[derive(Serialize)]
struct DutyView {
    resource: ResourceName,
    cause: DutyCause,
    sent_at: Instant,
    due_on: Day,
    reverts_on: Option<Day>,
}

pub async fn duties(call: Call) -> Reply {
    let view = |it: Duty| DutyView {
        cause: it.cause,
        sent_at: it.sent_at,
        due_on: it.dates().due_on,
        reverts_on: it.reverts_on(),
        resource: it.resource,
    };
    call.show(move |tx| Ok(Page::whole(duties::outstanding(tx, None)?).map(view))).await
}

pub async fn send_update_notice(call: Call) -> Reply {
    let name = call.param("name")?;
    call.act(move |tx| duties::send_update_notice(tx, &name)).await
}

pub async fn posted_factors(call: Call) -> Reply {
    let month = call.param("month")?;
    call.show(move |tx| capacity_factors::posting(tx, month).map(Page::whole)).await
}

pub async fn standing(call: Call) -> Reply {
    let name = call.param("name")?;
    call.show(move |tx| designations::standing(tx, &name)).await
}

#[derive(Deserialize)]
struct KindBody {
    kind: ResourceKind,
    train: Option<ResourceName>,
}

pub async fn put_kind(call: Call) -> Reply {
    let name = call.param("name")?;
    call.act_on(move |tx, KindBody { kind, train }| designations::put(tx, &name, &Designation::Kind { kind, train }))
        .await
}

#[derive(Deserialize)]
struct ContractBody {
    through: Day,
}

pub async fn put_capacity_contract(call: Call) -> Reply {
    let (name, from) = (call.param("name")?, call.param("day")?);
    call.act_on(move |tx, ContractBody { through }| {
        designations::put(tx, &name, &Designation::CapacityContract { from, through })
    })
    .await
}

#[derive(Deserialize)]
struct RmrBody {
    cap: OfferCap,
}

pub async fn put_rmr_cap(call: Call) -> Reply {
    let (name, from) = (call.param("name")?, call.param("day")?);
    call.act_on(move |tx, RmrBody { cap }| designations::put(tx, &name, &Designation::RmrCap { from, cap })).await
}

#[derive(Serialize, Deserialize)]
struct OwnIndex {
    fiprr: FuelPrice,
}

pub async fn put_fiprr(call: Call) -> Reply {
    let (name, day) = (call.param("name")?, call.param("day")?);
    call.act_on(move |tx, body: OwnIndex| indices::put_fiprr(tx, &name, day, body.fiprr).map(|_| body)).await
}

#[derive(Deserialize)]
struct CoalPrice {
    dollars_per_ton: FuelPrice,
}

#[derive(Serialize)]
struct CoalIndex {
    cfip: FuelPrice,
}

pub async fn put_coal_price(call: Call) -> Reply {
    let day = call.param("day")?;
    call.act_on(move |tx, CoalPrice { dollars_per_ton }| {
        let cfip = indices::cfip_of(dollars_per_ton)?;
        indices::put_cfip(tx, day, cfip).map(|_| CoalIndex { cfip })
    })
    .await
}

pub async fn thresholds(call: Call) -> Reply {
    call.show(|tx| thresholds::list(tx).map(Page::whole)).await
}

#[derive(Deserialize)]
struct Recommendation {
    value: Adder,
    recommended_on: Day,
}

pub async fn recommend_threshold(call: Call) -> Reply {
    call.act_on(|tx, Recommendation { value, recommended_on }| thresholds::recommend(tx, value, recommended_on)).await
}

#[derive(Deserialize)]
struct TacApproval {
    approved_on: Day,
    directed_on: Option<Day>,
}

pub async fn approve_threshold(call: Call) -> Reply {
    let id = call.id()?;
    call.act_on(move |tx, TacApproval { approved_on, directed_on }| {
        thresholds::approve(tx, id, approved_on, directed_on)
    })
    .await
}

pub async fn announce_threshold(call: Call) -> Reply {
    let id = call.id()?;
    call.act(move |tx| thresholds::announce(tx, id)).await
}

#[derive(Serialize)]
struct Rules {
    rulebook: Line,
    rules: Vec<Rule>,
}

pub async fn rules(call: Call) -> Reply {
    let day = call.param("day")?;
    call.show(move |tx| Ok(Rules { rules: rulebooks::rules_on(tx, day)?, rulebook: tx.rulebook()?.name.clone() })).await
}

#[derive(Serialize, Deserialize)]
struct RulebookText {
    /// In TOML.
    text: String,
}

pub async fn rulebook(call: Call) -> Reply {
    call.show(|tx| rulebooks::written(tx).map(|(_, text)| RulebookText { text })).await
}

pub async fn put_rulebook(call: Call) -> Reply {
    let reach = Reach { resource: None, from: Day::FIRST };
    call.correct(reach, |tx, body: &RulebookText| rulebooks::put(tx, &body.text), |_, body| Ok(body)).await
}

pub async fn report(Public(call): Public) -> Reply {
    let day = call.param("day")?;
    if matches!(call.query.text("format"), "" | "json") {
        return call.show(move |tx| reports::of_day(tx, day).map(Page::whole)).await;
    }
    Ok(tables::sheet_reply(&call, call.read(move |tx| lists::report(tx, day)).await?).await?)
}
