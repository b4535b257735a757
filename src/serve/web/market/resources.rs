//! Resources, each with its costs and capacity factors.

use std::collections::BTreeMap;

use askama::Template;
use chrono::Datelike;

use crate::{
    platform::error::{Error, Result},
    rules::{
        accounts::access::Permission,
        costs::{approved::CostSet, duty::Duty, ruc},
        market::{
            designation::{Designation, ResourceKind, Standing},
            registration::{Registered, Registration, Resource},
            representation::Representation,
            terms::SettlementTerms,
        },
        rulebook::generic_caps::ResourceCategory,
    },
    serve::web::frame::{Context, Done, Html},
    storage::{costs::approved::RecordedFactor, market::registry::Qse},
    values::{Day, Labelled, QseCode, ResourceName},
    workflow::{
        action::{Effect, Tx, access},
        caps::cost_caps,
        costs::{approved, duties},
        market::{designations, registry},
    },
};

#[derive(Template)]
#[template(path = "market/resources.html")]
struct List<'a> {
    cx: &'a Context,
    /// Each with its next change, or its retirement.
    resources: Vec<(Resource, Option<String>)>,
    qses: Vec<Qse>,
}

pub fn list(tx: &mut Tx, cx: &Context) -> Html {
    let (today, sought) = (cx.now.day(), cx.query.text("q").trim().to_uppercase());
    let row = |it: &Registered| Some((it.on(today)?, outlook(&it.representation, cx)));
    let mut resources: Vec<_> = access::resources(tx)?.iter().filter_map(row).collect();
    resources.retain(|(it, _)| it.name.contains(&sought) || it.registration.qse.contains(&sought));
    cx.render(List { cx, resources, qses: registry::qses(tx)? })
}

#[derive(Template)]
#[template(path = "market/resource.html")]
struct One<'a> {
    cx: &'a Context,
    resource: Resource,
    costs: Vec<CostSet>,
    duties: Vec<Duty>,
    standing: Standing,
    terms: BTreeMap<Day, SettlementTerms>,
    outlook: Option<String>,
    /// This year's RUC events and instructions.
    ruc: (usize, usize),
    factors: Vec<RecordedFactor>,
}

pub fn show(tx: &mut Tx, cx: &Context) -> Html {
    let name = cx.param("name")?;
    let resource = access::resource(tx, &name, Permission::Read)?;
    let outlook = outlook(&access::registered(tx, &name, Permission::Read)?.representation, cx);
    let (standing, instructions) = (designations::standing(tx, &name)?, duties::counted_instructions(tx, &name)?);
    let this_year = |day: &Day| day.date().year() == cx.now.day().date().year();
    let ruc = (
        ruc::events(&instructions).into_iter().filter(this_year).count(),
        instructions.iter().filter(|it| this_year(&it.instructed_at.day())).count(),
    );
    let terms = cost_caps::terms(tx, &name)?;
    let cx =
        &cx.starting_from(&resource.registration)?.starting_from(&standing)?.starting_from(&terms.values().last())?;
    cx.render(One {
        cx,
        resource,
        costs: approved::verifiable_costs(tx, &name)?,
        duties: duties::outstanding(tx, Some(&name))?,
        standing,
        terms,
        outlook,
        ruc,
        factors: approved::capacity_factors(tx, &name)?,
    })
}

/// "Retired since …", or the next change. Only ERCOT and the QSE concerned learn where a Resource goes.
fn outlook(representation: &Representation, cx: &Context) -> Option<String> {
    let today = cx.now.day();
    if representation.on(today).is_none() {
        return Some(format!("Retired since {}", representation.since(today)));
    }
    let (days, qse) = representation.tenures().find(|(days, _)| *days.start() > today)?;
    Some(match qse {
        None => format!("Retires on {}", days.start()),
        Some(qse) if cx.actor.scope().ok()?.is_none_or(|own| own == qse) => {
            format!("Moves to {qse} on {}", days.start())
        }
        Some(_) => format!("Moves to another QSE on {}", days.start()),
    })
}

pub fn back_to(name: &ResourceName, message: impl Into<String>) -> Done {
    Done::new(format!("/resources/{name}"), message)
}

fn registration(cx: &Context, qse: QseCode) -> Result<Registration> {
    let form = &cx.form;
    Ok(Registration {
        qse,
        commercial_operations_date: form.required("commercial_operations_date")?,
        lsl: form.required("lsl")?,
        hsl: form.required("hsl")?,
    })
}

pub fn add(tx: &mut Tx, cx: &Context) -> Result<Done> {
    let resource =
        Resource { name: cx.form.required("name")?, registration: registration(cx, cx.form.required("qse")?)? };
    match registry::put_resource(tx, &resource)? {
        Effect::New => Ok(back_to(&resource.name, "The Resource is registered.")),
        _ => Err(Error::invalid("name", format!("{} is already registered; change it on its own page", resource.name))),
    }
}

pub fn amend(tx: &mut Tx, cx: &Context) -> Result<Done> {
    let Resource { name, registration: before } = access::resource(tx, &cx.param("name")?, Permission::Maintain)?;
    let resource = Resource { name, registration: registration(cx, cx.form.optional("qse")?.unwrap_or(before.qse))? };
    registry::put_resource(tx, &resource).map(|_| back_to(&resource.name, "The registration is saved."))
}

pub fn put_capacity_factor(tx: &mut Tx, cx: &Context) -> Result<Done> {
    let name = cx.param("name")?;
    approved::put_capacity_factor(tx, &name, cx.form.required("month")?, cx.form.required("percent")?)?;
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
        Designation::Kind {
            kind: cx.form.required("kind")?,
            train: cx.form.optional("train")?,
            from: cx.form.optional("kind_from")?,
        },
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

pub fn put_constraint_cap(tx: &mut Tx, cx: &Context) -> Result<Done> {
    let cap = Designation::ConstraintCap {
        from: cx.form.required("constraint_from")?,
        cap: cx.form.required("constraint_cap")?,
    };
    designate(tx, cx, cap, "The cap is set and announced.")
}

pub fn put_terms(tx: &mut Tx, cx: &Context) -> Result<Done> {
    let (name, form) = (cx.param("name")?, &cx.form);
    let terms = SettlementTerms {
        category: form.required("category")?,
        settlement_point: form.required("settlement_point")?,
        combustion_turbines: form.optional("combustion_turbines")?,
        rating_mw: form.optional("rating_mw")?,
        generators: form.optional("generators")?,
    };
    cost_caps::put_terms(tx, &name, form.required("terms_from")?, Some(&terms))
        .map(|_| back_to(&name, "The category is saved."))
}

pub fn take_terms_back(tx: &mut Tx, cx: &Context) -> Result<Done> {
    let name = cx.param("name")?;
    cost_caps::put_terms(tx, &name, cx.form.required("terms_from")?, None)
        .map(|_| back_to(&name, "The category is taken back."))
}
