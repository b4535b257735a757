//! The validator's forms on a case's page.

use super::back_to;
use crate::{
    app::Tx,
    error::Result,
    web::{Context, Done},
    workflow::case::{
        assign, decide,
        extend::{self, Grant},
        monitor, notes, requests,
    },
};

pub fn assign(tx: &mut Tx, cx: &Context) -> Result<Done> {
    Ok(back_to(assign::assign(tx, cx.target()?, cx.form.optional("validator")?)?.id, "The assignment is saved."))
}

pub fn ask(tx: &mut Tx, cx: &Context) -> Result<Done> {
    let target = cx.target()?;
    let (_, due) = requests::ask(tx, target, &cx.form.required("question")?)?;
    Ok(back_to(target.id, format!("The QSE has been asked. Its answer is due {}.", due.long())))
}

pub fn grant(cx: &Context) -> Result<Grant> {
    Ok(Grant {
        deadline: cx.form.required("deadline")?,
        until: cx.form.required("until")?,
        reason: cx.form.required("reason")?,
    })
}

pub fn extend(tx: &mut Tx, cx: &Context) -> Result<Done> {
    Ok(back_to(extend::extend(tx, cx.target()?, &grant(cx)?)?.id, "The deadline is extended, and the QSE is told."))
}

pub fn reopen(tx: &mut Tx, cx: &Context) -> Result<Done> {
    Ok(back_to(decide::reopen(tx, cx.target()?, &cx.form.required("reason")?)?.id, "The case is open again."))
}

pub fn notify_monitor(tx: &mut Tx, cx: &Context) -> Result<Done> {
    Ok(back_to(monitor::notify(tx, cx.target()?)?.id, "The market monitor is notified."))
}

pub fn add_note(tx: &mut Tx, cx: &Context) -> Result<Done> {
    Ok(back_to(notes::add(tx, cx.param("id")?, &cx.form.required("note")?)?.id, "The note is saved."))
}
