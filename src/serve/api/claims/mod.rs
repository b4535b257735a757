//! The routes that every kind of claim has.

mod packages;
pub mod view;

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use self::view::Presented;
use super::frame::{
    call::{Call, Reply},
    endpoint::{Endpoint, get, post, put},
    parameters::{Parameter, parameter},
    shape,
};
use crate::{
    exchange::dossier::Purpose,
    rules::{
        accounts::access::{Permission, UserId},
        claims::{RequestId, State},
    },
    serve::http::files,
    storage::{
        claims::{notes::Note, queue::Order},
        db::Page,
        record::events::Event,
    },
    values::{Day, Instant, Prose, QseCode, ResourceName},
    workflow::claims::{self, assign, attest, extend, notes, requests},
};

pub const FILTERS: &[Parameter] = &[
    parameter("qse", shape::of::<QseCode>, "Of this QSE."),
    parameter("resource", shape::of::<ResourceName>, "Of this Resource."),
    parameter("state", shape::many::<State>, "In any of these states."),
    parameter("assignee", shape::text, "A validator's id, or `none`."),
    parameter("operating_day", shape::of::<Day>, "For this Operating Day."),
    parameter("from", shape::of::<Day>, "The first Operating Day."),
    parameter("through", shape::of::<Day>, "The last Operating Day."),
    parameter("q", shape::text, "Text to search for."),
    parameter("order", shape::of::<Order>, "`due` unless given."),
];

pub fn endpoints<C: Presented>() -> Vec<Endpoint> {
    let at = |rest| format!("{}/{{id}}{rest}", C::KIND.path());
    let shared = [
        get(&at(""), show::<C>, "Read it").gives::<C::View>(),
        get(&at("/history"), history::<C>, "List what has happened to it").lists::<Event>(),
        get(&at("/dossier"), dossier::<C>, "Download its whole record").gives_file("application/zip"),
        post(&at("/attestation"), attest::<C>, "Attest to it")
            .needs(Permission::Attest)
            .versioned()
            .takes::<attest::Signatory>()
            .gives::<C::View>(),
        put(&at("/assignee"), assign::<C>, "Assign it to a validator, or to nobody")
            .needs(Permission::Validate)
            .versioned()
            .takes::<Assignment>()
            .gives::<C::View>(),
        post(&at("/requests"), ask::<C>, "Request information from the QSE")
            .needs(Permission::Validate)
            .versioned()
            .takes::<requests::Inquiry>()
            .gives::<Asked>(),
        post(&at("/requests/{request}/answer"), answer::<C>, "Answer a request for information")
            .needs(Permission::Submit)
            .versioned()
            .takes::<AnswerBody>()
            .gives::<C::View>(),
        post(&at("/extensions"), extend::<C>, "Extend a deadline")
            .needs(Permission::Validate)
            .versioned()
            .takes::<extend::Grant>()
            .gives::<C::View>(),
        get(&at("/notes"), notes::<C>, "List validators' notes").needs(Permission::Oversee).lists::<Note>(),
        post(&at("/notes"), add_note::<C>, "Add a note that the QSE does not see")
            .needs(Permission::Validate)
            .takes::<NoteBody>()
            .lists::<Note>(),
    ];
    let all = shared.into_iter().chain(packages::endpoints::<C>());
    all.map(|it| Endpoint { permission: it.permission.map(|needed| C::KIND.needs(needed)), ..it }).collect()
}

#[derive(Deserialize, ToSchema)]
struct AnswerBody {
    answer: Prose,
}

#[derive(Deserialize, ToSchema)]
struct Assignment {
    validator: Option<UserId>,
}

#[derive(Serialize, ToSchema)]
struct Asked {
    id: RequestId,
    due: Instant,
}

#[derive(Deserialize, ToSchema)]
struct NoteBody {
    note: Prose,
}

async fn show<C: Presented>(call: Call) -> Reply {
    let id = call.id()?;
    call.show(move |tx| Ok(claims::get::<C>(tx, id)?.view(tx.now))).await
}

async fn history<C: Presented>(call: Call) -> Reply {
    let id = call.id()?;
    call.show(move |tx| claims::get::<C>(tx, id).and_then(|claim| claims::history(tx, &claim)).map(Page::whole)).await
}

pub async fn dossier<C: Presented>(call: Call) -> Reply {
    Ok(files::dossier::<C>(&call, Purpose::Record).await?)
}

async fn attest<C: Presented>(call: Call) -> Reply {
    let target = call.target()?;
    call.act_on(move |tx, signatory| Ok(attest::attest::<C>(tx, target, signatory)?.view(tx.now))).await
}

async fn assign<C: Presented>(call: Call) -> Reply {
    let target = call.target()?;
    call.act_on(move |tx, Assignment { validator }| Ok(assign::assign::<C>(tx, target, validator)?.view(tx.now))).await
}

async fn ask<C: Presented>(call: Call) -> Reply {
    let target = call.target()?;
    call.act_on(move |tx, inquiry| requests::ask::<C>(tx, target, &inquiry).map(|(id, due)| Asked { id, due })).await
}

async fn answer<C: Presented>(call: Call) -> Reply {
    let (target, request) = (call.target()?, call.param("request")?);
    call.act_on(move |tx, AnswerBody { answer }| Ok(requests::answer::<C>(tx, target, request, answer)?.view(tx.now)))
        .await
}

async fn extend<C: Presented>(call: Call) -> Reply {
    let target = call.target()?;
    call.act_on(move |tx, grant| Ok(extend::extend::<C>(tx, target, &grant)?.view(tx.now))).await
}

async fn notes<C: Presented>(call: Call) -> Reply {
    let id: i64 = call.id()?;
    call.show(move |tx| notes::list::<C>(tx, id).map(Page::whole)).await
}

async fn add_note<C: Presented>(call: Call) -> Reply {
    let id = call.id()?;
    call.act_on(move |tx, NoteBody { note }| {
        notes::add::<C>(tx, id, &note).and_then(|claim| notes::of_claim(tx, &claim)).map(Page::whole)
    })
    .await
}
