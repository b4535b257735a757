//! Withdrawing a day's prices at once.

use std::collections::BTreeSet;

use actix_web::web::ServiceConfig;
use askama::Template;
use itertools::Itertools;

use crate::{
    platform::error::{Error, Result},
    rules::{claims::Claim, exceptional::case::Case},
    serve::web::frame::{Context, Done, Html, action, page},
    values::{Day, Hour, OperatingHour, ResourceName, counted, hour_runs, hours_ending},
    workflow::{
        action::Tx,
        claims::Target,
        exceptional::{
            sending,
            withdraw::{self, CANCEL_AT_ERCOT},
        },
    },
};

pub fn routes(config: &mut ServiceConfig) {
    config.route("/withdraw", page(form)).route("/withdraw", action(withdraw_day, form));
}

#[derive(Template)]
#[template(path = "exceptional/withdraw.html")]
struct Form<'a> {
    cx: &'a Context,
    day: Day,
    /// Those with a price in an open hour.
    cases: Vec<Case>,
    /// The first of those hours.
    first: Option<OperatingHour>,
    ticked: Vec<ResourceName>,
}

impl Form<'_> {
    fn hours(&self, case: &Case) -> Vec<Hour> {
        open_hours(case, self.cx).map(OperatingHour::hour).collect()
    }

    fn runs(&self, case: &Case) -> String {
        hour_runs(self.day, self.hours(case))
    }

    fn staying(&self, case: &Case) -> String {
        let open = self.hours(case);
        hour_runs(self.day, case.prices.keys().copied().filter(|hour| !open.contains(hour)))
    }

    fn is_ticked(&self, case: &Case) -> bool {
        self.ticked.is_empty() || self.ticked.contains(&case.resource)
    }
}

fn open_hours(case: &Case, cx: &Context) -> impl Iterator<Item = OperatingHour> {
    case.hours().map(|(hour, _)| hour).filter(|hour| hour.is_open(cx.now))
}

fn form(tx: &mut Tx, cx: &Context) -> Html {
    let source = if cx.form.values("day").is_empty() { &cx.query } else { &cx.form };
    let day = source.optional("day")?.unwrap_or(cx.now.day());
    let mut cases = sending::own_cases(tx, day, day)?;
    cases.retain(|case| case.ending().is_none() && open_hours(case, cx).next().is_some());
    let first = cases.iter().flat_map(|case| open_hours(case, cx)).min();
    cx.render(Form { cx, day, cases, first, ticked: source.all("resource")? })
}

/// An hour that has closed since the page was shown stays, and must not keep the others from going.
fn withdraw_day(tx: &mut Tx, cx: &Context) -> Result<Done> {
    let (day, ticked): (Day, Vec<ResourceName>) = (cx.form.required("day")?, cx.form.all("resource")?);
    let cases = sending::own_cases(tx, day, day)?.into_iter().filter(|it| ticked.contains(&it.resource)).collect_vec();
    if cases.is_empty() {
        return Err(Error::invalid("", "Tick at least one Resource that has a price."));
    }
    let (mut count, mut missed) = (0, BTreeSet::new());
    for case in cases {
        let shown: Vec<Hour> = cx.form.all(&format!("hours.{}", case.id))?;
        let open = OperatingHour::open(day, cx.now);
        let (hours, closed): (BTreeSet<_>, BTreeSet<_>) = shown.into_iter().partition(|hour| open.contains(hour));
        if !hours.is_empty() {
            let version = cx.form.optional(&format!("version.{}", case.id))?;
            withdraw::withdraw(tx, Target { number: case.id.0, version }, &hours)?;
        }
        count += hours.len();
        missed.extend(closed);
    }
    let missed =
        (!missed.is_empty()).then(|| format!("Too late for {}, which closed first.", hours_ending(day, missed)));
    Ok(Done::new(format!("/submit?day={day}"), [Some(withdrawn(cx, count)), missed].into_iter().flatten().join(" ")))
}

pub fn withdrawn(cx: &Context, count: usize) -> String {
    let prices = counted(count, "price");
    if cx.in_house { format!("{prices} withdrawn here. {CANCEL_AT_ERCOT}") } else { format!("{prices} withdrawn.") }
}
