//! A Resource's Three-Part Supply Offer for a day.

mod sending;

use std::collections::BTreeMap;

use askama::Template;
use itertools::Itertools;
use rust_decimal::Decimal;

use self::sending::POINTS;
pub use self::sending::put;
use super::offer_chart::{self, OfferChart};
use crate::{
    platform::fields::Fields,
    rules::{
        caps::offer::{self, Limits, Tender},
        rulebook::standard_om::Warmth,
    },
    serve::web::frame::{Context, Html},
    storage::caps::offers::Standing,
    values::{Day, Hour, Instant, Labelled, OperatingHour, ResourceName, hour_runs},
    workflow::{
        action::{Tx, access},
        caps::{self, DayCaps, HourCaps, cost_caps, offers},
    },
};

/// Hours in a row with the same offer, and the same cut.
struct Run {
    first: Hour,
    hours: Vec<Hour>,
    offer: Tender,
    is_day_ahead: bool,
    cut_from: Option<Decimal>,
}

fn runs(caps: &DayCaps, offers: &BTreeMap<Hour, Standing>) -> Vec<Run> {
    let run = |it: &HourCaps| {
        let (hour, Standing { offer, recorded_at }) = (it.hour.hour(), offers.get(&it.hour.hour())?.clone());
        let cut_from = offer
            .curve
            .as_ref()
            .zip(it.operational.as_ref().ok())
            .and_then(|(curve, cap)| offer_chart::cut_from(curve, cap));
        Some(Run {
            first: hour,
            hours: vec![hour],
            offer,
            is_day_ahead: offer::is_day_ahead(caps.day, recorded_at),
            cut_from,
        })
    };
    let is_alike = |a: &Run, b: &Run| (&a.offer, a.is_day_ahead, a.cut_from) == (&b.offer, b.is_day_ahead, b.cut_from);
    let mut runs = Vec::<Run>::new();
    for next in caps.hours.iter().filter_map(run) {
        match runs.last_mut().filter(|last| is_alike(last, &next)) {
            Some(last) => last.hours.push(next.first),
            None => runs.push(next),
        }
    }
    runs
}

fn open_hours(day: Day, cx: &Context) -> Vec<Hour> {
    OperatingHour::all(day).filter(|&hour| offer::check_open(hour, cx.now).is_ok()).map(OperatingHour::hour).collect()
}

#[derive(Template)]
#[template(path = "caps/offers.html")]
struct List<'a> {
    cx: &'a Context,
    day: Day,
    /// Each Resource, with the hours that it has offered and those that the cap would cut.
    rows: Vec<(ResourceName, String, String)>,
}

pub fn list(tx: &mut Tx, cx: &Context) -> Html {
    let day = cx.query.optional("day")?.unwrap_or(cx.now.day().plus(1));
    let mut rows = Vec::new();
    for name in access::fleet_on(tx, day)? {
        let offers = offers::own(tx, &name, day)?;
        let runs =
            if offers.is_empty() { Vec::new() } else { runs(&caps::of_resource(tx, &name, day, None)?, &offers) };
        let cut = runs.into_iter().filter(|it| it.cut_from.is_some()).flat_map(|it| it.hours);
        rows.push((name, hour_runs(day, offers.into_keys()), hour_runs(day, cut)));
    }
    cx.render(List { cx, day, rows })
}

#[derive(Template)]
#[template(path = "caps/offer.html")]
struct Form<'a> {
    cx: &'a Context,
    name: ResourceName,
    day: Day,
    runs: Vec<Run>,
    chosen: Option<Hour>,
    chart: Option<OfferChart>,
    limits: Limits,
    open: Vec<Hour>,
}

impl Form<'_> {
    fn startup_hint(&self, warmth: &Warmth) -> String {
        self.limits.startup.map(|it| format!("Up to {}", warmth.of(it))).unwrap_or_default()
    }

    fn minimum_energy_hint(&self) -> String {
        self.limits.minimum_energy.map(|it| format!("Up to {it}")).unwrap_or_default()
    }

    fn closes(&self, hour: &Hour) -> Instant {
        OperatingHour::new(self.day, *hour).map_or(self.cx.now, |it| it.adjustment_period().end)
    }

    /// What is sent must be in sight.
    fn has_startup_mix(&self) -> bool {
        ["startup_gas_percent", "startup_oil_percent"].iter().any(|name| !self.cx.value(name, "").is_empty())
    }

    /// What the button sends that confirms the prices just refused as odd.
    fn confirmation(&self) -> Option<String> {
        self.cx.fault(sending::CHECK).map(|_| sending::mark(&self.cx.form))
    }

    fn hours(&self, run: &Run) -> String {
        hour_runs(self.day, run.hours.iter().copied())
    }
}

pub fn form(tx: &mut Tx, cx: &Context) -> Html {
    let (name, day) = (cx.param("name")?, cx.param("day")?);
    let limits = cost_caps::limits(tx, &name, day)?;
    let (offers, caps) = (offers::own(tx, &name, day)?, caps::of_resource(tx, &name, day, None)?);
    let runs = runs(&caps, &offers);
    let asked: Option<Hour> = cx.query.optional("hour")?;
    let run =
        runs.iter().find(|it| asked.map_or(it.cut_from.is_some(), |hour| it.hours.contains(&hour))).or(runs.first());
    let chart = run.and_then(|run| {
        let cap = caps.hours.iter().find(|it| it.hour.hour() == run.first)?.operational.as_ref().ok()?;
        Some(OfferChart::new(run.first, run.offer.curve.as_ref()?, cap))
    });
    let (mut cx, open) = (cx.clone(), open_hours(day, cx));
    run.inspect(|run| fill(run, &open, &mut cx.query));
    let (chosen, limits) = (run.map(|it| it.first), limits(run.map(|it| it.offer.mixes()).unwrap_or_default()));
    cx.render(Form { cx: &cx, name, day, runs, chosen, chart, limits, open })
}

/// The form starts from the offer that is shown.
fn fill(Run { offer, hours, .. }: &Run, open: &[Hour], fields: &mut Fields) {
    if let Some((first, last)) = hours.iter().filter(|hour| open.contains(hour)).minmax().into_option() {
        fields.set("first_hour", first);
        fields.set("last_hour", last);
    }
    for (warmth, prices) in Warmth::ALL.iter().cartesian_product(offer.startup) {
        fields.set(format!("{warmth}_start"), warmth.of(prices));
    }
    offer.minimum_energy.inspect(|price| fields.set("minimum_energy", price));
    for (number, point) in (1..).zip(offer.curve.iter().flatten()) {
        fields.set(format!("output_{number}"), point.mw);
        fields.set(format!("price_{number}"), point.price);
    }
    let mix = offer.mix.or(offer.startup_mix);
    for (prefix, mix) in [("", mix), ("startup_", offer.startup_mix.filter(|it| Some(*it) != mix))] {
        mix.inspect(|it| fields.set(format!("{prefix}gas_percent"), it.gas_percent));
        mix.inspect(|it| fields.set(format!("{prefix}oil_percent"), it.oil_percent));
    }
}
