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
    Ok(back_to(decide::reopen(tx, cx.target()?, &cx.form.required("reason")?)?.id, "The case is open again."))
}

pub fn notify_monitor(tx: &mut Tx, cx: &Context) -> Result<Done> {
    Ok(back_to(monitor::notify(tx, cx.target()?)?.id, "The market monitor is notified."))
}
