//! Files for the browser: documents, ledger templates, lists and reports.

use super::frame::{Context, Shown, Visit};
use crate::{
    exchange::{exports, imports},
    platform::error::Result,
    rules::exceptional::case::Case,
    serve::http::files,
    sheet::Export,
    workflow::{action::Tx, claims},
};

pub async fn document(visit: Visit) -> Shown {
    visit.reply(files::document(&visit).await).await
}

pub async fn picture(visit: Visit) -> Shown {
    visit.reply(files::picture(&visit).await).await
}

pub fn list(tx: &mut Tx, cx: &Context, out: &mut Export) -> Result<()> {
    exports::write(tx, cx.params.text("list"), &cx.query, out)
}

pub fn ledger_template(tx: &mut Tx, cx: &Context, out: &mut Export) -> Result<()> {
    let ids: Vec<_> = cx.query.all("case")?;
    let cases = claims::select::<Case>(tx, &ids)?;
    out.add(imports::sheet_of_ledgers(tx, &cases)?)
}

pub fn report(tx: &mut Tx, cx: &Context, out: &mut Export) -> Result<()> {
    out.add(exports::report(tx, cx.param("day")?)?)
}
