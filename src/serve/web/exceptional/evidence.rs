//! What a QSE sends to its case, and takes back.

use super::{back_to, withdrawal::withdrawn};
use crate::{
    platform::error::Result,
    serve::web::frame::{Context, Done},
    workflow::{action::Tx, exceptional::withdraw},
};

pub fn withdraw(tx: &mut Tx, cx: &Context) -> Result<Done> {
    let hours = cx.form.all("hours")?;
    let case = withdraw::withdraw(tx, cx.target()?, &hours)?;
    Ok(back_to(case.id, withdrawn(cx, hours.len())))
}
