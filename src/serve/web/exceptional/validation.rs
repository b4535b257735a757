//! The validator's forms on a case's page.

use super::back_to;
use crate::{
    platform::error::Result,
    serve::web::frame::{Context, Done},
    workflow::{
        action::Tx,
        exceptional::{decide, monitor},
    },
};

pub fn reopen(tx: &mut Tx, cx: &Context) -> Result<Done> {
    let case = decide::reopen(tx, cx.target()?, &cx.form.required("reason")?)?;
    let is_owed = !case.owed_hours().is_empty();
    Ok(back_to(case.id, if is_owed { "The case is open again." } else { "The decision is set aside." }))
}

pub fn notify_monitor(tx: &mut Tx, cx: &Context) -> Result<Done> {
    Ok(back_to(monitor::notify(tx, cx.target()?)?.id, "The market monitor is notified."))
}
