//! The forms that every claim's page has.

use askama::Template;

use crate::{
    platform::{
        error::{Error, Result},
        gather::{All, gather},
    },
    rules::{
        accounts::access::Permission,
        claims::{Claim, Docket, Request},
    },
    serve::{
        http::parts::Parts,
        web::frame::{Context, Done, Html},
    },
    storage::claims::dockets::Stored,
    values::{Labelled, counted},
    workflow::{
        action::Tx,
        claims::{
            assign,
            attest::Signatory,
            extend::{self, Grant},
            notes,
            requests::{self, Inquiry},
            upload,
        },
    },
};

pub fn back_to(claim: &Docket, message: impl Into<String>) -> Done {
    Done::new(claim.path(), message)
}

pub fn assign<C: Stored>(tx: &mut Tx, cx: &Context) -> Result<Done> {
    let claim: C = assign::assign(tx, cx.target()?, cx.form.optional("validator")?)?;
    Ok(back_to(&claim, "The assignment is saved."))
}

pub fn ask<C: Stored>(tx: &mut Tx, cx: &Context) -> Result<Done> {
    let target = cx.target()?;
    let (_, due) = requests::ask::<C>(tx, target, &inquiry(cx)?)?;
    let said = cx.words("The QSE has been asked. Its answer", "ERCOT's request is recorded. Your answer");
    Ok(Done::new(C::KIND.path_of(target.number), format!("{said} is due {}.", due.long())))
}

pub fn inquiry(cx: &Context) -> Result<Inquiry> {
    gather!(Inquiry { question: cx.form.required("question"), asked_on: cx.form.optional("asked_on") })
}

pub fn grant(cx: &Context) -> Result<Grant> {
    gather!(Grant {
        deadline: cx.form.required("deadline"),
        until: cx.form.required("until"),
        reason: cx.form.required("reason"),
    })
}

pub fn extend<C: Stored>(tx: &mut Tx, cx: &Context) -> Result<Done> {
    let claim: C = extend::extend(tx, cx.target()?, &grant(cx)?)?;
    Ok(back_to(&claim, cx.words("The deadline is extended, and the QSE is told.", "ERCOT's extension is recorded.")))
}

pub fn add_note<C: Stored>(tx: &mut Tx, cx: &Context) -> Result<Done> {
    let claim: C = notes::add(tx, cx.param("id")?, &cx.form.required("note")?)?;
    Ok(back_to(&claim, "The note is saved."))
}

pub fn upload<C: Stored>(tx: &mut Tx, cx: &Context, mut parts: Parts) -> Result<Done> {
    let (claim, ids) = upload::upload::<C>(tx, cx.target()?, None, parts.take_uploads()?)?;
    Ok(back_to(
        &claim,
        format!("{} {} at {}.", counted(ids.len(), "document"), cx.words("received", "added"), tx.now.exact()),
    ))
}

pub fn signatory(cx: &Context) -> Result<Signatory> {
    let signatory = gather!(Signatory { name: cx.form.required("name"), title: cx.form.required("title") });
    let unticked = || Error::invalid("declaration", "tick the box to make it");
    Ok((signatory, cx.is_ticked("declaration", "yes").then_some(()).ok_or_else(unticked)).all()?.0)
}

#[derive(Template)]
#[template(path = "claims/answer.html")]
struct AnswerForm<'a> {
    cx: &'a Context,
    claim: &'a dyn Claim,
    request: &'a Request,
}

pub fn answer_form<C: Stored>(tx: &mut Tx, cx: &Context) -> Html {
    let id = cx.param("request")?;
    let claim: C = upload::authorise_evidence(tx, cx.target()?, Permission::Submit, Some(id))?;
    cx.render(AnswerForm { cx, claim: &claim, request: claim.request(id).ok_or(Error::NotFound("request"))? })
}

pub fn answer<C: Stored>(tx: &mut Tx, cx: &Context, mut parts: Parts) -> Result<Done> {
    let (target, request) = (cx.target()?, cx.param("request")?);
    let (text, uploads) = (cx.form.optional("answer")?, parts.take_uploads()?);
    if text.is_none() && uploads.is_empty() {
        return Err(Error::invalid("answer", "write an answer, attach a file, or both"));
    }
    if let Some(text) = text {
        requests::answer::<C>(tx, target, request, text)?;
    }
    if !uploads.is_empty() {
        upload::upload::<C>(tx, target, Some(request), uploads)?;
    }
    Ok(Done::new(
        C::KIND.path_of(target.number),
        cx.words("Your answer is with ERCOT.", "Your answer is in the package, which is still to send."),
    ))
}
