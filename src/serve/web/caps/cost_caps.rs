//! The startup, minimum-energy and energy caps, with their working.

use std::collections::BTreeMap;

use askama::Template;
use itertools::Itertools;
use rust_decimal::Decimal;

use crate::{
    platform::{error::Result, gather::All},
    rules::caps::{Working, cost_caps::CostCaps},
    serve::web::frame::{Context, Done, Html},
    values::{Day, HeatRate, Hour, Labelled, Month, hour_runs, quotient_to_cents},
    workflow::{
        action::Tx,
        caps::cost_caps::{self, CostDay},
    },
};

/// The three starts, minimum energy and energy.
type Figures = [Option<Decimal>; 5];

fn figures(caps: &CostCaps) -> Figures {
    let [hot, intermediate, cold] = caps.startup.map(|it| it.each().map(Some)).unwrap_or_default();
    [hot, intermediate, cold, caps.minimum_energy.ok(), caps.energy.ok()].map(|cap| cap.map(quotient_to_cents))
}

/// The hours that have the same caps, in words, with the first of them.
fn groups(it: &CostDay) -> Vec<(String, Hour, Figures)> {
    let by_figures = it.hours().into_iter().map(|(hour, caps)| (figures(&caps), hour)).into_group_map();
    let group = |(figures, hours): (Figures, Vec<Hour>)| {
        Some((hour_runs(it.inputs.market.day, hours.iter().copied()), *hours.first()?, figures))
    };
    by_figures.into_iter().filter_map(group).sorted_by_key(|(_, first, _)| *first).collect()
}

#[derive(Template)]
#[template(path = "caps/cost_fleet.html")]
struct Fleet<'a> {
    cx: &'a Context,
    day: Day,
    resources: Vec<CostDay>,
    proxy_heat_rates: BTreeMap<Month, HeatRate>,
}

pub fn fleet(tx: &mut Tx, cx: &Context) -> Html {
    let day = cx.query.typed_if_any("day")?.unwrap_or(cx.now.day());
    cx.render(Fleet {
        cx,
        day,
        resources: cost_caps::of_fleet(tx, day)?,
        proxy_heat_rates: cost_caps::proxy_heat_rates(tx)?,
    })
}

pub fn put_proxy_heat_rate(tx: &mut Tx, cx: &Context) -> Result<Done> {
    let (month, heat_rate) = (cx.form.typed("month"), cx.form.typed("heat_rate")).all()?;
    cost_caps::put_proxy_heat_rate(tx, month, heat_rate)?;
    Ok(Done::new("/cost-caps", cx.words("The proxy heat rate is posted.", "The proxy heat rate is recorded.")))
}

#[derive(Template)]
#[template(path = "caps/cost_caps.html")]
struct OfResource<'a> {
    cx: &'a Context,
    day: Day,
    it: CostDay,
}

impl OfResource<'_> {
    fn worked(&self, hour: &Hour) -> CostCaps {
        self.it.caps(*hour, Working::Shown)
    }
}

pub fn of_resource(tx: &mut Tx, cx: &Context) -> Html {
    let day = cx.param("day")?;
    cx.render(OfResource { cx, day, it: cost_caps::of_resource(tx, &cx.param("name")?, day)? })
}
