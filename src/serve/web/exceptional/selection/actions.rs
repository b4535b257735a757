//! The forms of the selection's page.

use itertools::Itertools;

use super::{PATH, either, query_of, report};
use crate::{
    exchange::imports::{self, Mode, choices},
    platform::{
        error::{Error, Result},
        gather::gather,
    },
    rules::claims::ClaimKind,
    serve::{
        http::parts::Parts,
        web::{
            claims::forms,
            frame::{Context, Done},
            imports::to_preview,
        },
    },
    sheet::{Existing, Options},
    workflow::{
        action::Tx,
        claims::{
            Pick,
            bulk::{self, Grants},
        },
        exceptional::bulk::approve_clean,
    },
};

fn picks(cx: &Context) -> Result<Vec<Pick>> {
    either(&cx.form, &cx.query)
}

pub fn upload(tx: &mut Tx, cx: &Context, mut parts: Parts) -> Result<Done> {
    let outcomes = bulk::upload(tx, &picks(cx)?, parts.take_uploads()?)?;
    report(tx, cx, PATH, "Added the documents to", outcomes)
}

pub fn import_ledger(tx: &mut Tx, cx: &Context, parts: Parts) -> Result<Done> {
    let part = parts.files.first().ok_or_else(|| Error::invalid("ledger", "choose a file"))?;
    let content = tx.aside(|_| Ok(imports::load(part.open()?)?))?;
    let adding = Options { existing: Some(Existing::Add), ..Options::default() };
    let ledger = tx.aside(|_| imports::LEDGER.read(&content, &adding))?;
    // This form can neither answer a question nor show what was assumed or would be lost.
    let needs_a_look = !ledger.table.questions().is_empty()
        || choices::remembered(tx, &ledger)?.is_some()
        || match ledger.run(tx, Mode::DryRun) {
            Err(Error::Invalid(faults)) if faults.iter().any(|it| it.place.starts_with("column")) => true,
            tried => tried.map(|summary| summary.removed > 0 || !summary.notes.is_empty())?,
        };
    if needs_a_look {
        return to_preview(tx, imports::LEDGER, part.name.clone(), &content);
    }
    let summary = ledger.run(tx, Mode::Keep)?;
    let query = query_of(picks(cx)?.iter().map(|it| it.claim));
    let message =
        format!("Ledgers: {} new, {} changed, {} unchanged.", summary.new, summary.changed, summary.unchanged);
    Ok(Done::new(format!("{PATH}?{}", query.encode()), message))
}

pub fn attest(tx: &mut Tx, cx: &Context) -> Result<Done> {
    let outcomes = bulk::attest(tx, &picks(cx)?, &forms::signatory(cx)?)?;
    report(tx, cx, PATH, "Attested", outcomes)
}

pub fn assign(tx: &mut Tx, cx: &Context) -> Result<Done> {
    let outcomes = bulk::assign(tx, &picks(cx)?, cx.form.optional("validator")?)?;
    report(tx, cx, PATH, "Assigned", outcomes)
}

pub fn ask(tx: &mut Tx, cx: &Context) -> Result<Done> {
    let outcomes = bulk::ask(tx, &picks(cx)?, &forms::inquiry(cx)?)?;
    report(tx, cx, PATH, cx.words("Sent the request on", "Recorded the request on"), outcomes)
}

pub fn extend(tx: &mut Tx, cx: &Context) -> Result<Done> {
    let grants = gather!(Grants {
        deadline: cx.form.required("deadline"),
        until: cx.form.required("until"),
        reason: cx.form.required("reason"),
    })?;
    let outcomes = bulk::extend(tx, &picks(cx)?, &grants)?;
    report(tx, cx, PATH, cx.words("Extended", "Recorded the extension of"), outcomes)
}

pub fn approve(tx: &mut Tx, cx: &Context) -> Result<Done> {
    let cases = picks(cx)?.into_iter().filter(|it| it.claim.kind == ClaimKind::Case).map(Pick::target).collect_vec();
    let outcomes = approve_clean(tx, &cases, &cx.form.required("grounds")?)?;
    report(tx, cx, PATH, cx.words("Approved", "Recorded the approval of"), outcomes)
}
