//! The decision, hour by hour.

use askama::Template;
use itertools::Itertools;

use super::back_to;
use crate::{
    access::Permission,
    app::Tx,
    error::{Error, Fault, Result},
    rules::{
        Hour, Labelled,
        case::{Case, CaseId},
        decision::{Outcome, Verdict},
        eligibility::PriceToBeat,
    },
    web::{Context, Done, Html},
    workflow::case::{
        self,
        decide::{self, Ruling},
    },
};

#[derive(Template)]
#[template(path = "case/decide.html")]
struct Form<'a> {
    cx: &'a Context,
    case: Case,
    to_beat: Option<PriceToBeat>,
}

pub fn form(tx: &mut Tx, cx: &Context) -> Html {
    let case = case::authorise_open(tx, cx.param::<CaseId>("id")?.into(), Permission::Validate)?;
    cx.render(Form { cx, to_beat: case::price_to_beat(tx, &case.resource, case.day)?, case })
}

fn verdict(cx: &Context, hour: Hour) -> Result<Verdict, Fault> {
    let (outcome, wafp) = (format!("outcome.{hour}"), format!("wafp.{hour}"));
    let fault = |place: &str, why: &dyn std::fmt::Display| Fault::new(place, format!("Hour ending {hour}: {why}"));
    let price = Some(cx.form.text(&wafp).trim()).filter(|text| !text.is_empty());
    Ok(Verdict {
        hour,
        outcome: cx.form.text(&outcome).parse().map_err(|_| fault(&outcome, &"choose approve or reject"))?,
        wafp: price.map(str::parse).transpose().map_err(|why| fault(&wafp, &why))?,
    })
}

pub fn decide(tx: &mut Tx, cx: &Context) -> Result<Done> {
    let target = cx.target()?;
    let case = case::authorise_open(tx, target, Permission::Validate)?;
    let (hours, faults): (Vec<_>, Vec<_>) = case.prices.keys().map(|hour| verdict(cx, *hour)).partition_result();
    if !faults.is_empty() {
        return Err(Error::Invalid(faults));
    }
    let case = decide::decide(tx, target, Ruling { reason: cx.form.required("reason")?, hours })?;
    Ok(back_to(
        case.id,
        format!("{}. The validated cap is recalculated, and the QSE is told.", case.state(tx.now).label()),
    ))
}
