//! Cost filings: the list, one filing, and its review.

use std::collections::BTreeMap;

use askama::Template;

use crate::{
    platform::{
        error::{At, Result},
        gather::gather,
    },
    rules::{
        claims::Claim,
        costs::{
            duty::Duty,
            filed::{CostFiling, FilingRecord},
            filer::Arrangement,
            filing::FilingState,
            verifiable::VerifiableCosts,
        },
        rulebook::standard_om::OmCosts,
    },
    serve::web::{
        claims::{
            forms::{back_to, signatory},
            panels::Panels,
        },
        frame::{Context, Done, Html},
    },
    storage::{costs::filings::Filter, db::Page},
    values::{Dollars, Labelled, ResourceName},
    workflow::{
        action::Tx,
        claims::{self, attest},
        costs::{
            duties, filers,
            filings::{self, Approval},
        },
    },
};

#[derive(Template)]
#[template(path = "costs/filings.html")]
struct List<'a> {
    cx: &'a Context,
    duties: Vec<Duty>,
    arrangements: BTreeMap<ResourceName, Arrangement>,
    filings: Page<CostFiling>,
}

pub fn list(tx: &mut Tx, cx: &Context) -> Html {
    let filter =
        Filter { resource: cx.query.optional("resource")?, state: cx.query.optional("state")?, ..Filter::default() };
    cx.render(List {
        cx,
        arrangements: filers::list(tx, None)?,
        duties: duties::outstanding(tx, None)?,
        filings: filings::list(tx, filter, cx.query.optional("cursor")?, 50)?,
    })
}

#[derive(Template)]
#[template(path = "costs/filing.html")]
struct One<'a> {
    cx: &'a Context,
    claim: &'a CostFiling,
    filed: &'a FilingRecord,
    set: VerifiableCosts,
    /// As filed, and as approved if it was.
    oms: Vec<(&'static str, OmCosts)>,
    declaration: String,
    generic_startup_cap: Option<Dollars>,
    panels: Panels<'a>,
}

pub fn show(tx: &mut Tx, cx: &Context) -> Html {
    let claim: CostFiling = claims::get(tx, cx.param("id")?)?;
    let (filed, rulebook) = (&claim.record, tx.rulebook()?);
    let om = filed.filing.om_on(&rulebook, filed.filing.effective_on).at("om")?;
    let oms = [("O&M as filed", om)]
        .into_iter()
        .chain(filed.review.as_ref().and_then(|it| Some(("O&M as approved", it.om?))))
        .collect();
    cx.render(One {
        cx,
        set: filed.filing.costs(om),
        oms,
        generic_startup_cap: filings::generic_startup_cap(tx, &claim.resource, claim.day.max(cx.now.day()))?,
        declaration: claim.statement(&rulebook).declaration,
        panels: Panels::new(tx, cx, &claim)?,
        claim: &claim,
        filed,
    })
}

pub fn review(tx: &mut Tx, cx: &Context) -> Result<Done> {
    let (target, form) = (cx.target()?, &cx.form);
    if form.required::<FilingState>("outcome")? != FilingState::Approved {
        return Ok(back_to(
            &*filings::send_back(tx, target, form.required("reason")?)?,
            cx.words("The filing is returned, and the QSE is told.", "It is recorded that ERCOT returned the filing."),
        ));
    }
    let approval = gather!(Approval {
        reason: form.required("reason"),
        effective_on: form.typed_if_any("effective_on"),
        reference_resource: form.optional("reference_resource"),
        generic_startup_cap: form.typed_if_any("generic_startup_cap"),
    })?;
    let message = cx.words("The costs are approved, and the QSE is told.", "ERCOT's approval is recorded.");
    Ok(back_to(&*filings::approve(tx, target, approval)?, message))
}

pub fn attest(tx: &mut Tx, cx: &Context) -> Result<Done> {
    let filed: CostFiling = attest::attest(tx, cx.target()?, signatory(cx)?)?;
    Ok(back_to(&filed, "Your attestation is on record."))
}
