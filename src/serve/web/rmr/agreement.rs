//! The form of an RMR Agreement.

use askama::Template;
use serde_json::json;

use super::month_page;
use crate::{
    platform::{
        error::{Error, Result},
        fields::Fields,
        gather::{All, gather},
    },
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

fn read(form: &Fields) -> Result<Agreement> {
    let curve =
        (form.required("curve_a"), form.required("curve_b"), form.required("curve_c"), form.required("curve_d"));
    gather!(Agreement {
        through: form.typed("through"),
        form: form.optional("form"),
        term: form.optional("term"),
        capacity_mw: form.typed("capacity_mw"),
        target_availability_percent: form.typed("target_availability_percent"),
        standby_per_hour: form.typed("standby_per_hour"),
        startup_fuel: form.typed("startup_fuel"),
        fuel_adder: form.typed("fuel_adder"),
        input_output: curve.all().map(Into::into),
        gas_percent: form.typed_if_any("gas_percent"),
        oil_percent: form.typed_if_any("oil_percent"),
        solid_percent: form.typed_if_any("solid_percent"),
        estimated_heat_rate: form.typed_if_any("estimated_heat_rate"),
        estimated_fuel_price: form.typed_if_any("estimated_fuel_price"),
        startup_om: form.typed_if_any("startup_om"),
        variable_om: form.typed_if_any("variable_om"),
        budget: gather!(Budget {
            fuel: form.typed_if_any("fuel_budget"),
            non_capital: form.typed_if_any("non_capital_budget"),
            capital: form.typed_if_any("capital_budget"),
            firm_fuel: form.typed_if_any("firm_fuel_budget"),
        }),
        limits: gather!(Limits {
            hours: form.optional("most_hours"),
            mwh: form.typed_if_any("most_mwh"),
            starts: form.optional("most_starts"),
        }),
    })
}

pub fn save(tx: &mut Tx, cx: &Context) -> Result<Done> {
    tx.actor.require(Permission::Maintain)?;
    let (form, is_new) = (&cx.form, cx.form.is_blank("correcting"));
    let from = form.typed(if is_new { "first_day" } else { "correcting" });
    let (name, from, agreement) = (form.required("resource"), from, read(form)).all()?;
    let unused = if is_new { check_unused(tx, &name, from) } else { Ok(()) };
    let checked = agreement.checked(from).map_err(|error| error.moved("limits.mwh", "most_mwh"));
    let ((), agreement) = (unused, checked).all()?;
    let nearest = tx.now.day().min(agreement.through).max(from);
    agreements::put(tx, &name, from, agreement)?;
    Ok(Done::new(month_page(&name, nearest.month()), "The Agreement is saved."))
}

/// A new Agreement must not replace one that its author has not seen.
fn check_unused(tx: &mut Tx, name: &ResourceName, from: Day) -> Result<()> {
    if Unit::load(tx, name, Permission::Maintain)?.agreements.0.contains_key(&from) {
        let why = format!("{name} already has an Agreement from this day; correct that one from the unit's page");
        return Err(Error::invalid("first_day", why));
    }
    Ok(())
}

pub fn remove(tx: &mut Tx, cx: &Context) -> Result<Done> {
    tx.actor.require(Permission::Maintain)?;
    if !cx.is_ticked("confirmed", "yes") {
        return Err(Error::invalid("confirmed", "tick the box to remove the Agreement"));
    }
    agreements::remove(tx, &cx.form.required("resource")?, cx.form.required("correcting")?)?;
    Ok(Done::new("/rmr", "The Agreement is removed."))
}
