//! Check, declare, and the record that results.

use std::collections::BTreeMap;

use askama::Template;

use super::desk::Findings;
use crate::{
    platform::error::Result,
    rules::{
        claims::{Attestation, Claim, Document},
        exceptional::case::{Case, CaseId},
    },
    serve::web::{
        claims::forms::signatory,
        frame::{Context, Done, Html},
    },
    values::{Day, Hour, Labelled, Wafp, hour_runs},
    workflow::{
        action::Tx,
        claims::attest,
        exceptional::{self, findings},
    },
};

/// The hours at each price, in the order of the day.
pub fn by_price(day: &Day, prices: &BTreeMap<Hour, Wafp>) -> Vec<(String, Wafp)> {
    let prices: Vec<_> = prices.iter().collect();
    let runs = prices.chunk_by(|a, b| a.1 == b.1);
    runs.filter_map(|run| Some((hour_runs(*day, run.iter().map(|(hour, _)| **hour)), *run.first()?.1))).collect()
}

#[derive(Template)]
#[template(path = "exceptional/attest.html")]
struct Form<'a> {
    cx: &'a Context,
    case: Case,
    findings: Findings,
    declaration: String,
}

pub fn form(tx: &mut Tx, cx: &Context) -> Html {
    let case: Case = attest::authorise_attestation(tx, cx.param::<CaseId>("id")?.into())?;
    cx.render(Form {
        cx,
        declaration: case.statement(&*tx.rulebook()?).declaration,
        findings: Findings::new(case.day, &findings::review(tx, &case)?.findings),
        case,
    })
}

pub fn attest(tx: &mut Tx, cx: &Context) -> Result<Done> {
    let case: Case = attest::attest(tx, cx.target()?, signatory(cx)?)?;
    Ok(Done::new(format!("/cases/{}/attestation", case.id), "Your attestation is on record."))
}

#[derive(Template)]
#[template(path = "exceptional/attestation.html")]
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
    let case = exceptional::get(tx, cx.param("id")?)?;
    let mut attestations = attest::records(tx, &case)?;
    attestations.reverse();
    cx.render(Record { cx, case, attestations })
}
