//! Resources, each with its costs and capacity factors.

use askama::Template;
use chrono::Datelike;

use crate::{
    access::Permission,
    app::Tx,
    error::{Error, Result},
    rules::{
        Day, Labelled, ResourceName,
        costs::Registration,
        designation::{Designation, ResourceKind, Standing},
        ruc,
    },
    store::{
        costs::{RecordedCosts, RecordedFactor},
        duties::Duty,
        registry::{Qse, Resource},
    },
    web::{Context, Done, Html},
    workflow::{
        inputs::{designations, duties},
        reference::{Effect, costs, registry},
    },
};

#[derive(Template)]
#[template(path = "reference/resources.html")]
struct List<'a> {
    cx: &'a Context,
    resources: Vec<Resource>,
    qses: Vec<Qse>,
}

pub fn list(tx: &mut Tx, cx: &Context) -> Html {
    let (mut resources, sought) = (registry::resources(tx)?, cx.query.text("q").trim().to_uppercase());
    resources.retain(|it| it.name.contains(&sought) || it.registration.qse.contains(&sought));
    cx.render(List { cx, resources, qses: registry::qses(tx)? })
}

#[derive(Template)]
#[template(path = "reference/resource.html")]
struct One<'a> {
    cx: &'a Context,
    resource: Resource,
    costs: Vec<RecordedCosts>,
    duties: Vec<Duty>,
    standing: Standing,
    /// This year's RUC events and instructions.
    ruc: (usize, usize),
    factors: Vec<RecordedFactor>,
    qses: Vec<Qse>,
}

pub fn show(tx: &mut Tx, cx: &Context) -> Html {
    let name = cx.param("name")?;
    let resource = registry::resource(tx, &name, Permission::Read)?;
    let (standing, instructions) = (designations::standing(tx, &name)?, duties::ruc_instructions(tx, &name)?);
    let this_year = |day: &Day| day.date().year() == cx.now.day().date().year();
    let ruc = (
        ruc::events(&instructions).into_iter().filter(this_year).count(),
        instructions.iter().filter(|it| this_year(&it.instructed_at.day())).count(),
    );
    let cx = &cx.starting_from(&resource.registration)?.starting_from(&standing)?;
    cx.render(One {
        cx,
        resource,
        costs: costs::verifiable_costs(tx, &name)?,
        duties: duties::outstanding(tx, Some(&name))?,
        standing,
        ruc,
        factors: costs::capacity_factors(tx, &name)?,
        qses: registry::qses(tx)?,
    })
}

pub fn back_to(name: &ResourceName, message: impl Into<String>) -> Done {
    Done::new(format!("/resources/{name}"), message)
}

fn registration(cx: &Context) -> Result<Registration> {
    let form = &cx.form;
    Ok(Registration {
        qse: form.required("qse")?,
        commercial_operations_date: form.required("commercial_operations_date")?,
        lsl: form.required("lsl")?,
        hsl: form.required("hsl")?,
    })
}

pub fn add(tx: &mut Tx, cx: &Context) -> Result<Done> {
    let resource = Resource { name: cx.form.required("name")?, registration: registration(cx)? };
    match registry::put_resource(tx, &resource)? {
        Effect::New => Ok(back_to(&resource.name, "The Resource is registered.")),
        _ => Err(Error::invalid("name", format!("{} is already registered; change it on its own page", resource.name))),
    }
}

pub fn amend(tx: &mut Tx, cx: &Context) -> Result<Done> {
    let resource = Resource { name: cx.param("name")?, registration: registration(cx)? };
    registry::put_resource(tx, &resource).map(|_| back_to(&resource.name, "The registration is saved."))
}

pub fn put_capacity_factor(tx: &mut Tx, cx: &Context) -> Result<Done> {
    let name = cx.param("name")?;
    costs::put_capacity_factor(tx, &name, cx.form.required("month")?, cx.form.required("percent")?)?;
    Ok(back_to(&name, "The capacity factor is saved."))
}

pub fn send_update_notice(tx: &mut Tx, cx: &Context) -> Result<Done> {
    let name = cx.param("name")?;
    let notice = duties::send_update_notice(tx, &name)?;
    Ok(back_to(&name, format!("The QSE is asked to update its costs by {}.", notice.due_on)))
}

fn designate(tx: &mut Tx, cx: &Context, designation: Designation, message: &str) -> Result<Done> {
    let name = cx.param("name")?;
    designations::put(tx, &name, &designation).map(|_| back_to(&name, message))
}

pub fn put_kind(tx: &mut Tx, cx: &Context) -> Result<Done> {
    designate(
        tx,
        cx,
        Designation::Kind { kind: cx.form.required("kind")?, train: cx.form.optional("train")? },
        "The kind is saved.",
    )
}

pub fn put_capacity_contract(tx: &mut Tx, cx: &Context) -> Result<Done> {
    let contract =
        Designation::CapacityContract { from: cx.form.required("first_day")?, through: cx.form.required("through")? };
    designate(tx, cx, contract, "The capacity contract is saved.")
}

pub fn put_rmr_cap(tx: &mut Tx, cx: &Context) -> Result<Done> {
    designate(
        tx,
        cx,
        Designation::RmrCap { from: cx.form.required("from")?, cap: cx.form.required("cap")? },
        "The cap is set and announced.",
    )
}
