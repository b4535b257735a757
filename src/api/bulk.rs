//! One action on many cases. The reply says of each whether it was done.

use serde::Deserialize;

use super::{Call, Reply};
use crate::{
    access::Permission,
    http::files::Parts,
    rules::{Prose, case::UserId},
    store::Page,
    workflow::case::{Target, attest::Signatory, bulk, extend::Grant},
};

/// The cases, beside the fields that the action takes for one case.
#[derive(Deserialize)]
struct ForCases<T> {
    cases: Vec<Target>,
    #[serde(flatten)]
    action: T,
}

pub async fn upload(mut call: Call) -> Reply {
    call.actor.require(Permission::Submit)?;
    let mut parts = Parts::receive(&mut call).await?;
    let (fingerprint, cases, uploads): (_, Vec<_>, _) =
        (parts.fingerprint(), parts.fields.all("case")?, parts.take_uploads()?);
    call.act_once(&fingerprint, move |tx| bulk::upload(tx, &cases, uploads).map(Page::whole)).await
}

pub async fn attest(call: Call) -> Reply {
    call.act_on(|tx, it: ForCases<Signatory>| bulk::attest(tx, &it.cases, &it.action).map(Page::whole)).await
}

pub async fn extend(call: Call) -> Reply {
    call.act_on(|tx, it: ForCases<Grant>| bulk::extend(tx, &it.cases, &it.action).map(Page::whole)).await
}

#[derive(Deserialize)]
struct Assignments {
    cases: Vec<Target>,
    validator: Option<UserId>,
}

pub async fn assign(call: Call) -> Reply {
    call.act_on(|tx, Assignments { cases, validator }| bulk::assign(tx, &cases, validator).map(Page::whole)).await
}

#[derive(Deserialize)]
struct Questions {
    cases: Vec<Target>,
    question: Prose,
}

pub async fn ask(call: Call) -> Reply {
    call.act_on(|tx, Questions { cases, question }| bulk::ask(tx, &cases, &question).map(Page::whole)).await
}

#[derive(Deserialize)]
struct Approvals {
    cases: Vec<Target>,
    reason: Prose,
}

pub async fn approve(call: Call) -> Reply {
    call.act_on(|tx, Approvals { cases, reason }| bulk::approve_clean(tx, &cases, &reason).map(Page::whole)).await
}
