//! Entering a Resource's approved verifiable costs.

use askama::Template;

use super::startup_fields::{self, Period, StartupFields};
use crate::{
    platform::{
        error::{At, Result},
        fields::Fields,
        gather::{self, All, gather},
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
    values::{Percent, ResourceName},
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
    let names =
        (1..=HeatRateCurve::MOST_POINTS).map(|number| (format!("output_{number}"), format!("heat_rate_{number}")));
    let filled = names.filter(|(mw, rate)| !(form.is_blank(mw) && form.is_blank(rate)));
    let points = filled.map(|(mw, rate)| gather!(HeatRatePoint { mw: form.typed(&mw), heat_rate: form.typed(&rate) }));
    gather::each::<_, Vec<_>>(points)?.try_into().at("heat_rate_curve")
}

/// Of gas, oil and solid fuel.
fn shares(form: &Fields) -> Result<[Percent; 3]> {
    (form.typed("gas_percent"), form.typed("oil_percent"), form.typed("solid_percent")).all().map(Into::into)
}

fn read(form: &Fields) -> Result<VerifiableCosts> {
    let (curve, om, adder, shares, year, seasons, quick_start, augmentation_om) = (
        heat_rate_curve(form),
        form.typed("variable_om"),
        form.typed_if_any("fuel_adder"),
        shares(form),
        Period::YEAR.read(form),
        startup_fields::seasons(form),
        startup_fields::quick_start(form),
        form.typed_if_any("augmentation_om"),
    )
        .all()?;
    let all_year = VerifiableCosts::above_lsl(curve, om, adder, shares).with(year);
    let costs = VerifiableCosts { augmentation_om, quick_start, seasons, ..all_year };
    costs.check().map(|()| costs)
}

pub fn put(tx: &mut Tx, cx: &Context) -> Result<Done> {
    let name: ResourceName = cx.param("name")?;
    let (from, approved) = (cx.form.typed("effective_on"), read(&cx.form)).all()?;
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
