//! Resources, each with its costs and capacity factors.

use std::collections::BTreeMap;

use askama::Template;
use chrono::Datelike;

use crate::{
    platform::{
        error::{Error, Result},
        gather::{All, gather},
    },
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
    own_qse: &'a str,
}

pub fn list(tx: &mut Tx, cx: &Context) -> Html {
    let (today, sought) = (cx.now.day(), cx.query.text("q").trim().to_uppercase());
    let row = |it: &Registered| Some((it.on(today)?, outlook(&it.representation, cx)));
    let mut resources: Vec<_> = access::resources(tx)?.iter().filter_map(row).collect();
    resources.retain(|(it, _)| it.name.contains(&sought) || it.registration.qse.contains(&sought));
    cx.render(List { cx, resources, qses: registry::qses(tx)?, own_qse: cx.actor.qse().map_or("", |own| own) })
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

fn registration(cx: &Context, qse: Result<QseCode>) -> Result<Registration> {
    gather!(Registration {
        qse: qse,
        commercial_operations_date: cx.form.typed("commercial_operations_date"),
        lsl: cx.form.typed("lsl"),
        hsl: cx.form.typed("hsl"),
    })
}

pub fn add(tx: &mut Tx, cx: &Context) -> Result<Done> {
    let resource =
        gather!(Resource { name: cx.form.required("name"), registration: registration(cx, cx.form.required("qse")) })?;
    match registry::put_resource(tx, &resource)? {
        Effect::New => Ok(back_to(&resource.name, "The Resource is registered.")),
        _ => Err(Error::invalid("name", format!("{} is already registered; change it on its own page", resource.name))),
    }
}

pub fn amend(tx: &mut Tx, cx: &Context) -> Result<Done> {
    let Resource { name, registration: before } = access::resource(tx, &cx.param("name")?, Permission::Maintain)?;
    let qse = cx.form.optional("qse").map(|qse| qse.unwrap_or(before.qse));
    let resource = Resource { name, registration: registration(cx, qse)? };
    registry::put_resource(tx, &resource).map(|_| back_to(&resource.name, "The registration is saved."))
}

pub fn put_capacity_factor(tx: &mut Tx, cx: &Context) -> Result<Done> {
    let name = cx.param("name")?;
    let (month, percent) = (cx.form.typed("month"), cx.form.typed("percent")).all()?;
    approved::put_capacity_factor(tx, &name, month, percent)?;
    Ok(back_to(&name, "The capacity factor is saved."))
}

pub fn send_update_notice(tx: &mut Tx, cx: &Context) -> Result<Done> {
    let name = cx.param("name")?;
    let notice = duties::send_update_notice(tx, &name)?;
    let words = cx.words("The QSE is asked to update its costs by", "The notice is recorded. New costs are due by");
    Ok(back_to(&name, format!("{words} {}.", notice.due_on)))
}

fn designate(tx: &mut Tx, cx: &Context, designation: Designation, message: &str) -> Result<Done> {
    let name = cx.param("name")?;
    designations::put(tx, &name, &designation).map(|_| back_to(&name, message))
}

pub fn put_kind(tx: &mut Tx, cx: &Context) -> Result<Done> {
    let kind = gather!(Designation::Kind {
        kind: cx.form.required("kind"),
        train: cx.form.optional("train"),
        from: cx.form.typed_if_any("kind_from")
    })?;
    designate(tx, cx, kind, "The kind is saved.")
}

pub fn put_capacity_contract(tx: &mut Tx, cx: &Context) -> Result<Done> {
    let contract =
        gather!(Designation::CapacityContract { from: cx.form.typed("first_day"), through: cx.form.typed("through") })?;
    designate(tx, cx, contract, "The capacity contract is saved.")
}

fn set_cap(tx: &mut Tx, cx: &Context, cap: Designation) -> Result<Done> {
    designate(tx, cx, cap, cx.words("The cap is set and announced.", "The cap is recorded."))
}

pub fn put_rmr_cap(tx: &mut Tx, cx: &Context) -> Result<Done> {
    set_cap(tx, cx, gather!(Designation::RmrCap { from: cx.form.typed("from"), cap: cx.form.typed("cap") })?)
}

pub fn put_constraint_cap(tx: &mut Tx, cx: &Context) -> Result<Done> {
    let (from, cap) = (cx.form.typed("constraint_from"), cx.form.typed("constraint_cap")).all()?;
    set_cap(tx, cx, Designation::ConstraintCap { from, cap }).map_err(|error| error.moved("from", "constraint_from"))
}

pub fn put_terms(tx: &mut Tx, cx: &Context) -> Result<Done> {
    let (name, form) = (cx.param("name")?, &cx.form);
    let terms = gather!(SettlementTerms {
        category: form.required("category"),
        settlement_point: form.required("settlement_point"),
        combustion_turbines: form.optional("combustion_turbines"),
        rating_mw: form.typed_if_any("rating_mw"),
        generators: form.optional("generators"),
    });
    let (terms, from) = (terms.and_then(|it| it.check().map(|()| it)), form.typed("terms_from")).all()?;
    cost_caps::put_terms(tx, &name, from, Some(&terms)).map(|_| back_to(&name, "The category is saved."))
}

pub fn take_terms_back(tx: &mut Tx, cx: &Context) -> Result<Done> {
    let name = cx.param("name")?;
    cost_caps::put_terms(tx, &name, cx.form.required("terms_from")?, None)
        .map(|_| back_to(&name, "The category is taken back."))
}
