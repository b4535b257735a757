//! One action on many claims. The reply says of each whether it was done.

use serde::Deserialize;
use serde_json::{Value, json};
use utoipa::ToSchema;

use crate::{
    platform::{error::Result, gather::All},
    rules::accounts::access::{Permission, UserId},
    serve::{
        api::frame::{
            call::{Call, Reply},
            endpoint::{Endpoint, post},
            shape::{self, Components},
        },
        http::parts::Parts,
    },
    storage::db::Page,
    values::Prose,
    workflow::{
        claims::{
            Pick, Target,
            attest::Signatory,
            bulk::{self, Grants, Outcome},
            requests::Inquiry,
        },
        exceptional::bulk::approve_clean,
    },
};

pub fn endpoints() -> Vec<Endpoint> {
    vec![
        post("/bulk/documents", upload, "Add the same documents to many claims")
            .detail("Send a `case` field for each case, or a `claim` field for each claim of any kind.")
            .needs(Permission::Submit)
            .takes_parts(documents)
            .lists::<Outcome>(),
        post("/bulk/answers", answer, "Answer one question on many claims")
            .detail("Answers each claim's open request whose words are `question`. Send an `answer`, files, or both.")
            .needs(Permission::Submit)
            .takes_parts(answers)
            .lists::<Outcome>(),
        post("/bulk/attestations", attest, "Attest to many claims")
            .needs(Permission::Attest)
            .takes::<Attestations>()
            .lists::<Outcome>(),
        post("/bulk/assignments", assign, "Assign many claims")
            .needs(Permission::Validate)
            .takes::<Assignments>()
            .lists::<Outcome>(),
        post("/bulk/requests", ask, "Ask one question of many claims")
            .needs(Permission::Validate)
            .takes::<Questions>()
            .lists::<Outcome>(),
        post("/bulk/extensions", extend, "Extend a deadline of many claims")
            .needs(Permission::Validate)
            .takes::<Extensions>()
            .lists::<Outcome>(),
        post("/bulk/approvals", approve, "Approve the cases that have a ledger and no findings")
            .needs(Permission::Validate)
            .takes::<Approvals>()
            .lists::<Outcome>(),
    ]
}

fn with_fields(mut body: Value, fields: [(&str, Value); 2]) -> Value {
    if let Some(Value::Object(properties)) = body.get_mut("properties") {
        properties.extend(fields.map(|(name, field)| (name.to_owned(), field)));
    }
    body
}

fn documents(it: &mut Components) -> Value {
    with_fields(shape::documents(it), [("case", shape::many::<Target>(it)), ("claim", shape::many::<Pick>(it))])
}

fn answers(it: &mut Components) -> Value {
    let fields = [("question", shape::of::<Prose>(it)), ("answer", shape::of::<Prose>(it))];
    let mut body = with_fields(documents(it), fields);
    if let Some(required) = body.get_mut("required") {
        *required = json!(["question"]);
    }
    body
}

/// The files, and the claims that the fields name.
async fn receive(call: &mut Call) -> Result<(Parts, Vec<Pick>)> {
    call.actor.require(Permission::Submit)?;
    let parts = Parts::receive(call).await?;
    Pick::all_in(&parts.fields).map(|picks| (parts, picks))
}

async fn upload(mut call: Call) -> Reply {
    let (mut parts, picks) = receive(&mut call).await?;
    let (fingerprint, uploads) = (parts.fingerprint(), parts.take_uploads()?);
    call.act_with_files(&fingerprint, move |tx| bulk::upload(tx, &picks, uploads).map(Page::whole)).await
}

async fn answer(mut call: Call) -> Reply {
    let (mut parts, picks) = receive(&mut call).await?;
    let fingerprint = parts.fingerprint();
    let (question, text, uploads): (Prose, Option<Prose>, _) =
        (parts.fields.required("question"), parts.fields.optional("answer"), parts.take_uploads()).all()?;
    call.act_with_files(&fingerprint, move |tx| {
        bulk::answer(tx, &picks, &question, text.as_ref(), uploads).map(Page::whole)
    })
    .await
}

#[derive(Deserialize, ToSchema)]
struct Attestations {
    #[serde(default)]
    cases: Vec<Target>,
    #[serde(default)]
    claims: Vec<Pick>,
    #[serde(flatten)]
    signatory: Signatory,
}

async fn attest(call: Call) -> Reply {
    call.act_on(|tx, Attestations { cases, claims, signatory }| {
        bulk::attest(tx, &Pick::join(cases, claims), &signatory).map(Page::whole)
    })
    .await
}

#[derive(Deserialize, ToSchema)]
struct Extensions {
    #[serde(default)]
    cases: Vec<Target>,
    #[serde(default)]
    claims: Vec<Pick>,
    #[serde(flatten)]
    grants: Grants,
}

async fn extend(call: Call) -> Reply {
    call.act_on(|tx, Extensions { cases, claims, grants }| {
        bulk::extend(tx, &Pick::join(cases, claims), &grants).map(Page::whole)
    })
    .await
}

#[derive(Deserialize, ToSchema)]
struct Assignments {
    #[serde(default)]
    cases: Vec<Target>,
    #[serde(default)]
    claims: Vec<Pick>,
    validator: Option<UserId>,
}

async fn assign(call: Call) -> Reply {
    call.act_on(|tx, Assignments { cases, claims, validator }| {
        bulk::assign(tx, &Pick::join(cases, claims), validator).map(Page::whole)
    })
    .await
}

#[derive(Deserialize, ToSchema)]
struct Questions {
    #[serde(default)]
    cases: Vec<Target>,
    #[serde(default)]
    claims: Vec<Pick>,
    #[serde(flatten)]
    inquiry: Inquiry,
}

async fn ask(call: Call) -> Reply {
    call.act_on(|tx, Questions { cases, claims, inquiry }| {
        bulk::ask(tx, &Pick::join(cases, claims), &inquiry).map(Page::whole)
    })
    .await
}

#[derive(Deserialize, ToSchema)]
struct Approvals {
    cases: Vec<Target>,
    reason: Prose,
}

async fn approve(call: Call) -> Reply {
    call.act_on(|tx, Approvals { cases, reason }| approve_clean(tx, &cases, &reason).map(Page::whole)).await
}
