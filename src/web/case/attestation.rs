//! Check, declare, and the record that results.

use std::collections::BTreeMap;

use askama::Template;

use super::desk::Findings;
use crate::{
    app::Tx,
    error::{Error, Result},
    rules::{
        Day, Hour, Labelled, Wafp,
        case::{Attestation, Case, CaseId, Document},
        hour_runs,
    },
    web::{Context, Done, Html},
    workflow::case::{
        self,
        attest::{self, Signatory},
        findings,
    },
};

/// The hours at each price, in the order of the day.
pub fn by_price(day: &Day, prices: &BTreeMap<Hour, Wafp>) -> Vec<(String, Wafp)> {
    let prices: Vec<_> = prices.iter().collect();
    let runs = prices.chunk_by(|a, b| a.1 == b.1);
    runs.filter_map(|run| Some((hour_runs(*day, run.iter().map(|(hour, _)| **hour)), *run.first()?.1))).collect()
}

#[derive(Template)]
#[template(path = "case/attest.html")]
struct Form<'a> {
    cx: &'a Context,
    case: Case,
    findings: Findings,
    declaration: String,
}

pub fn form(tx: &mut Tx, cx: &Context) -> Html {
    let case = attest::authorise_attestation(tx, cx.param::<CaseId>("id")?.into())?;
    cx.render(Form {
        cx,
        declaration: attest::declaration(tx, [case.day].into_iter())?,
        findings: Findings::new(case.day, &findings::review(tx, &case)?.findings),
        case,
    })
}

pub fn signatory(cx: &Context) -> Result<Signatory> {
    let signatory = Signatory { name: cx.form.required("name")?, title: cx.form.required("title")? };
    cx.is_ticked("declaration", "yes")
        .then_some(signatory)
        .ok_or_else(|| Error::invalid("declaration", "tick the box to make it"))
}

pub fn attest(tx: &mut Tx, cx: &Context) -> Result<Done> {
    let case = attest::attest(tx, cx.target()?, signatory(cx)?)?;
    Ok(Done::new(format!("/cases/{}/attestation", case.id), "Your attestation is on record."))
}

#[derive(Template)]
#[template(path = "case/attestation.html")]
struct Record<'a> {
    cx: &'a Context,
    case: Case,
    /// Latest first.
    attestations: Vec<Attestation>,
}

impl Record<'_> {
    fn evidence(&self, attestation: &Attestation) -> Vec<&Document> {
        self.case.documents.iter().filter(|document| attestation.documents.contains(&document.id)).collect()
    }
}

pub fn record(tx: &mut Tx, cx: &Context) -> Html {
    let case = case::get(tx, cx.param("id")?)?;
    let mut attestations = attest::records(tx, &case)?;
    attestations.reverse();
    cx.render(Record { cx, case, attestations })
}
