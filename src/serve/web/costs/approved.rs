//! Entering a Resource's approved verifiable costs.

use askama::Template;

use super::startup_fields::{self, Period, StartupFields};
use crate::{
    platform::{
        error::{At, Result},
        fields::Fields,
    },
    rules::{
        accounts::access::Permission,
        costs::verifiable::{HeatRateCurve, HeatRatePoint, VerifiableCosts},
    },
    serve::web::{
        changes::review,
        frame::{Context, Done, Html},
        market::resources::back_to,
    },
    values::ResourceName,
    workflow::{
        action::{Tx, access},
        changes::what_if::Reach,
        costs::approved,
    },
};

#[derive(Template)]
#[template(path = "costs/approved.html")]
struct Form<'a> {
    cx: &'a Context,
    name: ResourceName,
    startup: StartupFields<'a>,
}

pub fn form(tx: &mut Tx, cx: &Context) -> Html {
    let name = access::resource(tx, &cx.param("name")?, Permission::Maintain)?.name;
    let cx = &starting_from_latest(tx, cx, &name)?;
    cx.render(Form { cx, name, startup: StartupFields { cx, asks_om: true } })
}

/// Costs change little from one set to the next, so a form starts from the last.
pub fn starting_from_latest(tx: &mut Tx, cx: &Context, name: &ResourceName) -> Result<Context> {
    let Some(latest) = approved::verifiable_costs(tx, name)?.into_iter().next() else { return Ok(cx.clone()) };
    let mut cx = cx.starting_from(&latest.costs)?.starting_from(&latest.costs.quick_start)?;
    startup_fields::fill(&latest.costs, &mut cx.query);
    for (number, point) in (1..).zip(latest.costs.heat_rate_curve.points()) {
        cx.query.set(format!("output_{number}"), point.mw);
        cx.query.set(format!("heat_rate_{number}"), point.heat_rate);
    }
    Ok(cx)
}

pub fn heat_rate_curve(form: &Fields) -> Result<HeatRateCurve> {
    let mut points = Vec::new();
    for number in 1..=HeatRateCurve::MOST_POINTS {
        let (mw, heat_rate) = (format!("output_{number}"), format!("heat_rate_{number}"));
        if !(form.text(&mw).trim().is_empty() && form.text(&heat_rate).trim().is_empty()) {
            points.push(HeatRatePoint { mw: form.required(&mw)?, heat_rate: form.required(&heat_rate)? });
        }
    }
    points.try_into().at("heat_rate_curve")
}

fn read(form: &Fields) -> Result<VerifiableCosts> {
    let shares = [form.required("gas_percent")?, form.required("oil_percent")?, form.required("solid_percent")?];
    let costs = VerifiableCosts::above_lsl(
        heat_rate_curve(form)?,
        form.required("variable_om")?,
        form.optional("fuel_adder")?,
        shares,
    );
    Ok(VerifiableCosts {
        augmentation_om: form.optional("augmentation_om")?,
        quick_start: startup_fields::quick_start(form)?,
        seasons: startup_fields::seasons(form)?,
        ..costs.with(Period::YEAR.read(form)?)
    })
}

pub fn put(tx: &mut Tx, cx: &Context) -> Result<Done> {
    let (name, from, approved): (ResourceName, _, _) =
        (cx.param("name")?, cx.form.required("effective_on")?, read(&cx.form)?);
    let (what, reach) =
        (format!("Set the verifiable costs of {name} from {from}"), Reach { resource: Some(name.clone()), from });
    review::correct(
        tx,
        cx,
        what,
        &reach,
        |tx| approved::put_verifiable_costs(tx, &name, from, &approved),
        back_to(&name, "The verifiable costs are saved."),
    )
}
