//! The three curves, drawn, with their working.

pub mod cost_caps;
mod offer_chart;
pub mod offers;

use askama::Template;
use itertools::Itertools;
use rust_decimal::Decimal;

use super::frame::{
    Context, Html, Shown, Visit,
    chart::{Chart, Series},
};
use crate::{
    platform::error::{Error, Result},
    rules::{caps::Curve, exceptional::case::CaseId},
    serve::api::caps_reply,
    values::{Day, Hour, Instant, Megawatts, ResourceName},
    workflow::{
        action::Tx,
        caps::{self, DayCaps, HourCaps},
    },
};

/// A curve's name as a heading.
fn heading(name: &str) -> &'static str {
    match name {
        "baseline" => "Baseline",
        "operational" => "Operational",
        _ => "Validated",
    }
}

/// One hour's curves, as a chart and a table.
#[derive(Template)]
#[template(path = "caps/curves.html")]
pub struct Curves<'a> {
    caps: &'a HourCaps,
    chart: Chart,
}

impl<'a> Curves<'a> {
    pub fn new(caps: &'a HourCaps) -> Self {
        let points = |curve: &Curve| curve.points.iter().map(|point| (point.mw.get(), point.cap)).collect();
        let series =
            caps.curves().map(|(name, curve)| Series { name: heading(name), class: name, runs: vec![points(curve)] });
        let title = format!("Mitigated Offer Cap for hour ending {}", caps.hour.hour());
        Self { caps, chart: Chart::new(title, ("Output, MW", "$/MWh"), &series.collect_vec()) }
    }

    /// Each output that any curve has a point at, with the three caps there.
    fn rows(&self) -> Vec<(Megawatts, [Option<Decimal>; 3])> {
        let curves =
            [self.caps.baseline.as_deref().ok(), self.caps.operational.as_deref().ok(), self.caps.validated.as_deref()];
        let outputs = curves.iter().flatten().flat_map(|curve| &curve.points).map(|point| point.mw).sorted().dedup();
        outputs
            .map(|mw| {
                (mw, curves.map(|curve| curve?.points.iter().find(|point| point.mw == mw).map(|point| point.cap)))
            })
            .collect()
    }
}

#[derive(Template)]
#[template(path = "caps/resource.html")]
struct OfResource<'a> {
    cx: &'a Context,
    as_of: Option<Instant>,
    caps: &'a DayCaps,
    chosen: &'a HourCaps,
    curves: Curves<'a>,
}

pub fn of_resource(tx: &mut Tx, cx: &Context) -> Html {
    let as_of = cx.query.instant("as_of")?;
    let caps = caps::of_resource(tx, &cx.param("name")?, cx.param("day")?, as_of)?;
    let chosen = choose(&caps, cx.query.optional("hour")?)?;
    cx.render(OfResource { cx, as_of, caps: &caps, chosen, curves: Curves::new(chosen) })
}

/// The hour asked for, or else the one with the highest price.
pub fn choose(caps: &DayCaps, hour: Option<Hour>) -> Result<&HourCaps> {
    let found = match hour {
        Some(hour) => caps.hours.iter().find(|it| it.hour.hour() == hour),
        None => caps.hours.iter().rev().max_by_key(|it| it.wafp),
    };
    found.ok_or(Error::NotFound("hour on this day"))
}

#[derive(Template)]
#[template(path = "caps/fleet.html")]
struct Fleet<'a> {
    cx: &'a Context,
    day: Day,
    rows: Vec<FleetRow>,
}

struct FleetRow {
    resource: ResourceName,
    case: Option<CaseId>,
    priced_hours: usize,
    peaks: [Option<Decimal>; 3],
}

pub fn fleet(tx: &mut Tx, cx: &Context) -> Html {
    let day = cx.query.typed_if_any("day")?.unwrap_or(cx.now.day());
    let row = |caps: DayCaps| FleetRow {
        case: caps.case,
        priced_hours: caps.hours.iter().filter(|hour| hour.wafp.is_some()).count(),
        peaks: caps.peaks(),
        resource: caps.resource,
    };
    let mut rows = Vec::new();
    caps::each_of_fleet(tx, day, &mut |caps| {
        rows.push(row(caps));
        Ok(())
    })?;
    rows.sort_by_key(|row| row.case.is_none());
    cx.render(Fleet { cx, day, rows })
}

pub async fn download(visit: Visit) -> Shown {
    let reply = async { caps_reply(&visit, visit.query.optional("resource")?, visit.cx.param("format")?).await };
    visit.reply(reply.await).await
}
