//! The form for a day's committed hours and starts.

use askama::Template;

use crate::{
    platform::{
        error::{Error, Result},
        fields::Fields,
    },
    rules::{
        accounts::access::Permission,
        ruc::commitment::{Commitments, CommittedBy, CommittedHour, Start},
        rulebook::standard_om::Warmth,
    },
    serve::web::frame::{Context, Done, Html},
    values::{Day, Hour, Labelled, OperatingHour, ResourceName},
    workflow::{
        action::{Tx, access},
        rmr,
        ruc::commitments,
    },
};

#[derive(Template)]
#[template(path = "ruc/commitments.html")]
struct Form<'a> {
    cx: &'a Context,
    name: ResourceName,
    day: Day,
    hours: Vec<Hour>,
}

fn hours(day: Day) -> impl Iterator<Item = Hour> {
    OperatingHour::all(day).map(OperatingHour::hour)
}

/// The same form, for a Resource and day in the query.
pub fn choose(tx: &mut Tx, cx: &Context) -> Html {
    tx.actor.require(Permission::Maintain)?;
    draw(tx, cx, cx.query.required("resource")?, cx.query.required("day")?)
}

pub fn form(tx: &mut Tx, cx: &Context) -> Html {
    draw(tx, cx, cx.param("name")?, cx.param("day")?)
}

fn draw(tx: &mut Tx, cx: &Context, name: ResourceName, day: Day) -> Html {
    access::on_day(tx, &name, day, Permission::Maintain)?;
    let mut cx = cx.clone();
    fill(&commitments::get(tx, &name, day)?, &mut cx.query);
    cx.render(Form { cx: &cx, name, day, hours: hours(day).collect() })
}

fn fill(commitments: &Commitments, fields: &mut Fields) {
    for CommittedHour { hour, by, lsl, generators_online } in &commitments.hours {
        fields.set(format!("by.{hour}"), by);
        lsl.inspect(|lsl| fields.set(format!("lsl.{hour}"), lsl));
        generators_online.inspect(|count| fields.set(format!("generators.{hour}"), count));
    }
    for Start { hour, warmth, eligible, failed_cost } in &commitments.starts {
        fields.set(format!("start.{hour}"), warmth);
        fields.set(format!("eligible.{hour}"), eligible);
        failed_cost.inspect(|cost| fields.set(format!("failed.{hour}"), cost));
    }
}

fn read(form: &Fields, day: Day) -> Result<Commitments> {
    let mut all = Commitments::default();
    let range = match form.optional("range_by")? {
        Some(by) => Some((by, form.required("first_hour")?..=form.required("last_hour")?)),
        None => None,
    };
    if range.as_ref().is_some_and(|(_, hours)| hours.is_empty()) {
        return Err(Error::invalid("last_hour", "this is before the first hour"));
    }
    for hour in hours(day) {
        let name = |field| format!("{field}.{hour}");
        let ranged = range.as_ref().filter(|(_, hours)| hours.contains(&hour)).map(|(by, _)| *by);
        if let Some(by) = ranged.or(form.optional(&name("by"))?) {
            all.hours.push(CommittedHour {
                hour,
                by,
                lsl: form.optional(&name("lsl"))?,
                generators_online: form.optional(&name("generators"))?,
            });
        }
        let failed_cost = form.optional(&name("failed"))?;
        match form.optional(&name("start"))? {
            Some(warmth) => all.starts.push(Start {
                hour,
                warmth,
                eligible: form.optional(&name("eligible"))?.unwrap_or(true),
                failed_cost,
            }),
            None if failed_cost.is_some() => {
                return Err(Error::invalid(name("start"), format!("Hour ending {hour}: say which start failed")));
            }
            None => {}
        }
    }
    Ok(all)
}

pub fn put(tx: &mut Tx, cx: &Context) -> Result<Done> {
    let (name, day): (ResourceName, Day) = (cx.param("name")?, cx.param("day")?);
    access::on_day(tx, &name, day, Permission::Maintain)?;
    let given = read(&cx.form, day)?.checked(day)?;
    let warnings = rmr::limit_warnings(tx, &name, day, &given)?;
    if !warnings.is_empty() && !cx.is_ticked("despite_limits", "yes") {
        return Err(Error::invalid("despite_limits", warnings.join(" ")));
    }
    commitments::put(tx, &name, day, given)?;
    Ok(Done::new(format!("/resources/{name}/ruc/{day}"), "The commitments are saved."))
}
