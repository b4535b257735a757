//! What a QSE sends to its case, and takes back.

use askama::Template;

use super::back_to;
use crate::{
    access::Permission,
    app::Tx,
    error::{Error, Result},
    http::parts::Parts,
    rules::{
        Labelled,
        case::{Case, Request},
        counted,
    },
    web::{Context, Done, Html},
    workflow::case::{requests, upload, withdraw},
};

pub fn withdraw(tx: &mut Tx, cx: &Context) -> Result<Done> {
    let hours = cx.form.all("hours")?;
    let case = withdraw::withdraw(tx, cx.target()?, &hours)?;
    Ok(back_to(case.id, format!("{} withdrawn.", counted(hours.len(), "price"))))
}

pub fn upload(tx: &mut Tx, cx: &Context, mut parts: Parts) -> Result<Done> {
    let (case, ids) = upload::upload(tx, cx.target()?, None, parts.take_uploads()?)?;
    Ok(back_to(case.id, format!("{} received at {}.", counted(ids.len(), "document"), tx.now.exact())))
}

#[derive(Template)]
#[template(path = "case/answer.html")]
struct AnswerForm<'a> {
    cx: &'a Context,
    case: &'a Case,
    request: &'a Request,
}

pub fn answer_form(tx: &mut Tx, cx: &Context) -> Html {
    let id = cx.param("request")?;
    let case = upload::authorise_evidence(tx, cx.target()?, Permission::Submit, Some(id))?;
    cx.render(AnswerForm { cx, case: &case, request: case.request(id).ok_or(Error::NotFound("request"))? })
}

pub fn answer(tx: &mut Tx, cx: &Context, mut parts: Parts) -> Result<Done> {
    let (target, request) = (cx.target()?, cx.param("request")?);
    let (text, uploads) = (cx.form.optional("answer")?, parts.take_uploads()?);
    if text.is_none() && uploads.is_empty() {
        return Err(Error::invalid("answer", "write an answer, attach a file, or both"));
    }
    if let Some(text) = text {
        requests::answer(tx, target, request, text)?;
    }
    if !uploads.is_empty() {
        upload::upload(tx, target, Some(request), uploads)?;
    }
    Ok(back_to(target.id, "Your answer is with ERCOT."))
}
