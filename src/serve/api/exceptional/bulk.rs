//! One action on many cases. The reply says of each whether it was done.

use serde::Deserialize;
use utoipa::ToSchema;

use crate::{
    rules::accounts::access::{Permission, UserId},
    serve::{
        api::frame::{
            call::{Call, Reply},
            endpoint::{Endpoint, post},
            shape,
        },
        http::parts::Parts,
    },
    storage::db::Page,
    values::Prose,
    workflow::{
        claims::{Target, attest::Signatory, extend::Grant},
        exceptional::bulk::{self, Outcome},
    },
};

pub fn endpoints() -> Vec<Endpoint> {
    vec![
        post("/bulk/documents", upload, "Add the same documents to many cases")
            .detail("Send a `case` field for each case.")
            .needs(Permission::Submit)
            .takes_parts(|it| shape::documents_with(it, "case", shape::many::<Target>))
            .lists::<Outcome>(),
        post("/bulk/attestations", attest, "Attest to many cases")
            .needs(Permission::Attest)
            .takes::<Attestations>()
            .lists::<Outcome>(),
        post("/bulk/assignments", assign, "Assign many cases")
            .needs(Permission::Validate)
            .takes::<Assignments>()
            .lists::<Outcome>(),
        post("/bulk/requests", ask, "Ask one question of many cases")
            .needs(Permission::Validate)
            .takes::<Questions>()
            .lists::<Outcome>(),
        post("/bulk/extensions", extend, "Extend a deadline of many cases")
            .needs(Permission::Validate)
            .takes::<Extensions>()
            .lists::<Outcome>(),
        post("/bulk/approvals", approve, "Approve the cases that have a ledger and no findings")
            .needs(Permission::Validate)
            .takes::<Approvals>()
            .lists::<Outcome>(),
    ]
}

async fn upload(mut call: Call) -> Reply {
    call.actor.require(Permission::Submit)?;
    let mut parts = Parts::receive(&mut call).await?;
    let (fingerprint, cases, uploads): (_, Vec<_>, _) =
        (parts.fingerprint(), parts.fields.all("case")?, parts.take_uploads()?);
    call.act_with_files(&fingerprint, move |tx| bulk::upload(tx, &cases, uploads).map(Page::whole)).await
}

#[derive(Deserialize, ToSchema)]
struct Attestations {
    cases: Vec<Target>,
    #[serde(flatten)]
    signatory: Signatory,
}

async fn attest(call: Call) -> Reply {
    call.act_on(|tx, Attestations { cases, signatory }| bulk::attest(tx, &cases, &signatory).map(Page::whole)).await
}

#[derive(Deserialize, ToSchema)]
struct Extensions {
    cases: Vec<Target>,
    #[serde(flatten)]
    grant: Grant,
}

async fn extend(call: Call) -> Reply {
    call.act_on(|tx, Extensions { cases, grant }| bulk::extend(tx, &cases, &grant).map(Page::whole)).await
}

#[derive(Deserialize, ToSchema)]
struct Assignments {
    cases: Vec<Target>,
    validator: Option<UserId>,
}

async fn assign(call: Call) -> Reply {
    call.act_on(|tx, Assignments { cases, validator }| bulk::assign(tx, &cases, validator).map(Page::whole)).await
}

#[derive(Deserialize, ToSchema)]
struct Questions {
    cases: Vec<Target>,
    question: Prose,
}

async fn ask(call: Call) -> Reply {
    call.act_on(|tx, Questions { cases, question }| bulk::ask(tx, &cases, &question).map(Page::whole)).await
}

#[derive(Deserialize, ToSchema)]
struct Approvals {
    cases: Vec<Target>,
    reason: Prose,
}

async fn approve(call: Call) -> Reply {
    call.act_on(|tx, Approvals { cases, reason }| bulk::approve_clean(tx, &cases, &reason).map(Page::whole)).await
}
