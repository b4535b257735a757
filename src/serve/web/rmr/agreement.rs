//! The form of an RMR Agreement.

use askama::Template;
use serde_json::json;

use super::{figure, month_page, required_figure};
use crate::{
    platform::error::{Error, Result},
    rules::{
        accounts::access::Permission,
        rmr::agreement::{Agreement, AgreementForm, AgreementTerm, Budget, Limits},
    },
    serve::web::frame::{Context, Done, Html},
    values::{Day, Labelled, ResourceName},
    workflow::{
        action::{Tx, access},
        rmr::{agreements, unit::Unit},
    },
};

#[derive(Template)]
#[template(path = "rmr/agreement.html")]
struct Form<'a> {
    cx: &'a Context,
    resources: Vec<ResourceName>,
    /// The one that is being corrected.
    standing: Option<(ResourceName, Day)>,
}

pub fn form(tx: &mut Tx, cx: &Context) -> Html {
    tx.actor.require(Permission::Maintain)?;
    // A refused form was posted to an address with no query.
    let asked = if cx.faults.is_empty() { &cx.query } else { &cx.form };
    let Some(from) = asked.optional::<Day>("correcting")? else {
        let resources = access::resources(tx)?.into_iter().map(|it| it.name).collect();
        return cx.render(Form { cx, resources, standing: None });
    };
    let Unit { name, agreements, .. } = Unit::load(tx, &asked.required("resource")?, Permission::Maintain)?;
    let it = agreements.0.get(&from).ok_or(Error::NotFound("RMR Agreement"))?;
    let ([a, b, c, d], Limits { hours, mwh, starts }, budget) = (it.input_output, it.limits, it.budget);
    let nested = json!({
        "curve_a": a, "curve_b": b, "curve_c": c, "curve_d": d, "most_hours": hours, "most_mwh": mwh,
        "most_starts": starts, "fuel_budget": budget.fuel, "non_capital_budget": budget.non_capital,
        "capital_budget": budget.capital, "firm_fuel_budget": budget.firm_fuel,
    });
    let cx = &cx.starting_from(it)?.starting_from(&nested)?;
    cx.render(Form { cx, resources: Vec::new(), standing: Some((name, from)) })
}

pub fn save(tx: &mut Tx, cx: &Context) -> Result<Done> {
    tx.actor.require(Permission::Maintain)?;
    let (form, name) = (&cx.form, cx.form.required("resource")?);
    let from = match form.optional("correcting")? {
        Some(from) => from,
        None => unused_first_day(tx, &name, form.required("first_day")?)?,
    };
    let agreement = Agreement {
        through: form.required("through")?,
        form: form.optional("form")?,
        term: form.optional("term")?,
        capacity_mw: required_figure(form, "capacity_mw")?,
        target_availability_percent: form.required("target_availability_percent")?,
        standby_per_hour: required_figure(form, "standby_per_hour")?,
        startup_fuel: required_figure(form, "startup_fuel")?,
        fuel_adder: form.required("fuel_adder")?,
        input_output: [
            form.required("curve_a")?,
            form.required("curve_b")?,
            form.required("curve_c")?,
            form.required("curve_d")?,
        ],
        gas_percent: form.optional("gas_percent")?,
        oil_percent: form.optional("oil_percent")?,
        solid_percent: form.optional("solid_percent")?,
        startup_om: figure(form, "startup_om")?,
        variable_om: form.optional("variable_om")?,
        estimated_heat_rate: form.optional("estimated_heat_rate")?,
        estimated_fuel_price: form.optional("estimated_fuel_price")?,
        budget: Budget {
            fuel: figure(form, "fuel_budget")?,
            non_capital: figure(form, "non_capital_budget")?,
            capital: figure(form, "capital_budget")?,
            firm_fuel: figure(form, "firm_fuel_budget")?,
        },
        limits: Limits {
            hours: form.optional("most_hours")?,
            mwh: figure(form, "most_mwh")?,
            starts: form.optional("most_starts")?,
        },
    };
    let nearest = tx.now.day().min(agreement.through).max(from);
    agreements::put(tx, &name, from, agreement)?;
    Ok(Done::new(month_page(&name, nearest.month()), "The Agreement is saved."))
}

/// A new Agreement must not replace one that its author has not seen.
fn unused_first_day(tx: &mut Tx, name: &ResourceName, from: Day) -> Result<Day> {
    if Unit::load(tx, name, Permission::Maintain)?.agreements.0.contains_key(&from) {
        let why = format!("{name} already has an Agreement from this day; correct that one from the unit's page");
        return Err(Error::invalid("first_day", why));
    }
    Ok(from)
}

pub fn remove(tx: &mut Tx, cx: &Context) -> Result<Done> {
    tx.actor.require(Permission::Maintain)?;
    if !cx.is_ticked("confirmed", "yes") {
        return Err(Error::invalid("confirmed", "tick the box to remove the Agreement"));
    }
    agreements::remove(tx, &cx.form.required("resource")?, cx.form.required("correcting")?)?;
    Ok(Done::new("/rmr", "The Agreement is removed."))
}
