//! A day's mitigated hours, for all of its cases.

use std::collections::BTreeMap;

use actix_web::web::ServiceConfig;
use askama::Template;
use itertools::Itertools;

use crate::{
    platform::error::{Error, Fault, Result},
    rules::{
        accounts::access::Permission,
        claims::Claim,
        exceptional::{case::Case, mitigation::MitigatedHours},
    },
    serve::web::frame::{Context, Done, Html, action, page},
    storage::claims::queue::{Filter, Order},
    values::{Day, ResourceName, counted, hour_runs},
    workflow::{
        action::{Effect, Tx, access},
        exceptional::{
            self,
            mitigation::{self, Line},
        },
    },
};

const MOST_LINES: u16 = 100;

pub fn routes(config: &mut ServiceConfig) {
    config.route("/mitigated-hours", page(show)).route("/mitigated-hours", action(save, show));
}

#[derive(Template)]
#[template(path = "exceptional/mitigation.html")]
struct Show<'a> {
    cx: &'a Context,
    day: Day,
    applies: bool,
    lines: BTreeMap<ResourceName, Line>,
    next: Option<String>,
}

impl Show<'_> {
    fn has_ended(&self) -> bool {
        self.day < self.cx.now.day()
    }

    fn is_editable(&self) -> bool {
        self.cx.may_maintain() && self.has_ended()
    }

    fn recorded(&self, line: &Line) -> String {
        line.recorded.as_ref().map(|it| it.fact.runs(self.day)).unwrap_or_default()
    }

    fn priced(&self, case: &Case) -> String {
        hour_runs(self.day, case.prices.keys().copied())
    }

    fn link(&self, day: Day) -> String {
        format!("/mitigated-hours?day={day}")
    }
}

/// The latest day that has ended with a case.
fn usual_day(tx: &mut Tx) -> Result<Day> {
    let yesterday = tx.now.day().minus(1);
    let filter = Filter { through: Some(yesterday), ..Filter::default() };
    Ok(exceptional::list(tx, filter, Order::Newest, None, 1)?.items.first().map_or(yesterday, |case| case.day))
}

fn show(tx: &mut Tx, cx: &Context) -> Html {
    let day = cx.form.optional("day")?.or(cx.query.typed_if_any("day")?).map_or_else(|| usual_day(tx), Ok)?;
    let after = cx.form.optional("cursor")?.or(cx.query.optional("cursor")?);
    let (lines, more) = mitigation::of_day(tx, day, after.as_ref(), MOST_LINES)?;
    let next = lines.keys().next_back().filter(|_| more).map(ToString::to_string);
    let mut cx = cx.clone();
    cx.query.set("day", day);
    cx.query.set("cursor", after.as_deref().unwrap_or_default());
    cx.render(Show { cx: &cx, day, applies: mitigation::applies_on(tx, day)?, lines, next })
}

fn save(tx: &mut Tx, cx: &Context) -> Result<Done> {
    cx.actor.require(Permission::Maintain)?;
    let (day, names): (Day, Vec<ResourceName>) = (cx.form.required("day")?, cx.form.all("resource")?);
    if names.len() > usize::from(MOST_LINES) {
        return Err(Error::invalid("resource", format!("save at most {MOST_LINES} Resources at once")));
    }
    let (mut changes, mut faults) = (Vec::new(), Vec::new());
    for name in names.into_iter().unique() {
        access::registered(tx, &name, Permission::Maintain)?;
        let (field, shown) = (format!("hours.{name}"), cx.form.text(&format!("shown.{name}")));
        let typed = match cx.form.text(&field).trim() {
            "" if cx.is_ticked("rest", "none") => "none",
            typed => typed,
        };
        // A line that was left alone must not undo what a colleague has recorded since.
        match (typed != shown, (!typed.is_empty()).then(|| MitigatedHours::typed(day, typed)).transpose()) {
            (false, _) => {}
            (true, Ok(hours)) => changes.push((name, hours)),
            (true, Err(why)) => faults.push(Some(Fault::new(field, format!("{name}: {why}")))),
        }
    }
    Fault::refuse(faults)?;
    let mut changed = 0_usize;
    for (name, hours) in changes {
        changed += usize::from(mitigation::put(tx, &name, day, hours.as_ref())? != Effect::Unchanged);
    }
    let after: Option<ResourceName> = cx.form.optional("cursor")?;
    let to = format!("/mitigated-hours?day={day}{}", after.map(|it| format!("&cursor={it}")).unwrap_or_default());
    let message = match changed {
        0 => "Nothing was changed.".to_owned(),
        _ => format!("Saved the mitigated hours of {}.", counted(changed, "Resource")),
    };
    Ok(Done::new(to, message))
}
