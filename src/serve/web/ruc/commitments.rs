//! The form for a day's committed hours and starts.

use std::ops::RangeInclusive;

use askama::Template;

use crate::{
    platform::{
        error::{Error, Result},
        fields::Fields,
        gather::{self, All, gather},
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
    let (name, day) = (cx.query.required("resource"), cx.query.typed("day")).all()?;
    draw(tx, cx, name, day)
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

/// The hours that the line above the table commits, and by whom.
fn range(form: &Fields) -> Result<Option<(CommittedBy, RangeInclusive<Hour>)>> {
    let Some(by) = form.optional("range_by")? else { return Ok(None) };
    match (form.required("first_hour"), form.required("last_hour")).all()? {
        (first, last) if last < first => Err(Error::invalid("last_hour", "this is before the first hour")),
        (first, last) => Ok(Some((by, first..=last))),
    }
}

fn row(form: &Fields, hour: Hour, ranged: Option<CommittedBy>) -> Result<(Option<CommittedHour>, Option<Start>)> {
    let name = |field| format!("{field}.{hour}");
    let committed = ranged.or(form.optional(&name("by"))?).map(|by| {
        gather!(CommittedHour {
            lsl: form.typed_if_any(&name("lsl")),
            generators_online: form.optional(&name("generators"));
            hour, by
        })
    });
    let start = match form.optional(&name("start"))? {
        Some(warmth) => Some(gather!(Start {
            eligible: form.optional(&name("eligible")).map(|met| met.unwrap_or(true)),
            failed_cost: form.typed_if_any(&name("failed"));
            hour, warmth
        })),
        None => (!form.is_blank(&name("failed"))).then(|| Err(Error::invalid(name("start"), "say which start failed"))),
    };
    (committed.transpose(), start.transpose()).all()
}

fn read(form: &Fields, day: Day) -> Result<Commitments> {
    let range = range(form);
    let rows: Result<Vec<_>> = gather::each(hours(day).map(|hour| {
        let ranged = range.iter().flatten().find(|(_, hours)| hours.contains(&hour)).map(|(by, _)| *by);
        row(form, hour, ranged).map_err(|error| error.titled(format_args!("Hour ending {hour}")))
    }));
    let (_, rows) = (range, rows).all()?;
    let (hours, starts) = (rows.iter().filter_map(|row| row.0), rows.iter().filter_map(|row| row.1));
    Ok(Commitments { hours: hours.collect(), starts: starts.collect() })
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
