//! Cost filings: the list, one filing, and its review.

use askama::Template;

use crate::{
    app::Tx,
    error::{At, Result},
    http::parts::Parts,
    rules::{Labelled, costs::VerifiableCosts, filing::FilingState, standard_om::OmCosts},
    store::{
        Page,
        documents::StoredDocument,
        duties::Duty,
        filings::{FiledCosts, Filter},
    },
    web::{Context, Done, Html},
    workflow::inputs::{
        duties,
        filings::{self, Approval},
    },
};

#[derive(Template)]
#[template(path = "inputs/filings.html")]
struct List<'a> {
    cx: &'a Context,
    duties: Vec<Duty>,
    filings: Page<FiledCosts>,
}

pub fn list(tx: &mut Tx, cx: &Context) -> Html {
    let filter = Filter { qse: None, resource: cx.query.optional("resource")?, state: cx.query.optional("state")? };
    cx.render(List {
        cx,
        duties: duties::outstanding(tx, None)?,
        filings: filings::list(tx, filter, cx.query.optional("cursor")?, 50)?,
    })
}

#[derive(Template)]
#[template(path = "inputs/filing.html")]
struct One<'a> {
    cx: &'a Context,
    filed: FiledCosts,
    set: VerifiableCosts,
    /// As filed, and as approved if it was.
    oms: Vec<(&'static str, OmCosts)>,
    documents: Vec<StoredDocument>,
}

pub fn show(tx: &mut Tx, cx: &Context) -> Html {
    let filed = filings::get(tx, cx.param("id")?)?;
    let om = filed.filing.om_on(&*tx.rulebook()?, filed.filing.effective_on).at("om")?;
    let oms = [("O&M as filed", om)]
        .into_iter()
        .chain(filed.review.as_ref().and_then(|it| Some(("O&M as approved", it.om?))))
        .collect();
    cx.render(One { cx, set: filed.filing.costs(om.variable), oms, documents: filings::documents(tx, &filed)?, filed })
}

pub fn back_to(filed: &FiledCosts, message: &str) -> Done {
    Done::new(format!("/filings/{}", filed.id), message)
}

pub fn add_documents(tx: &mut Tx, cx: &Context, mut parts: Parts) -> Result<Done> {
    Ok(back_to(&filings::add_documents(tx, cx.param("id")?, parts.take_uploads()?)?, "The documents are added."))
}

pub fn review(tx: &mut Tx, cx: &Context) -> Result<Done> {
    let (id, form) = (cx.param("id")?, &cx.form);
    if form.required::<FilingState>("outcome")? != FilingState::Approved {
        return Ok(back_to(
            &filings::send_back(tx, id, form.required("reason")?)?,
            "The filing is returned, and the QSE is told.",
        ));
    }
    let approval = Approval {
        reason: form.required("reason")?,
        effective_on: form.optional("effective_on")?,
        reference_resource: form.optional("reference_resource")?,
        generic_startup_cap: form.optional("generic_startup_cap")?,
    };
    Ok(back_to(&filings::approve(tx, id, approval)?, "The costs are approved, and the QSE is told."))
}
