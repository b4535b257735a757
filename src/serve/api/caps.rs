//! Caps for downstream systems, as JSON or CSV.

use actix_web::HttpResponse;
use rust_decimal::Decimal;
use serde::Serialize;
use utoipa::ToSchema;

use super::frame::{
    call::{Call, Reply},
    endpoint::{Endpoint, get},
    parameters::{LIMIT, Parameter, parameter},
    shape,
};
use crate::{
    platform::error::Result,
    rules::{
        caps::{Curve, Missing},
        exceptional::case::CaseId,
    },
    serve::http::{Request, files},
    storage::{caps::cap_changes::CapChange, db::Page},
    values::{Day, Hour, Instant, Megawatts, ResourceName, coded_enum},
    workflow::caps::{self, DayCaps, HourCaps},
};

const QUERY: &[Parameter] = &[
    parameter("as_of", shape::of::<Instant>, "Use only what was known at this instant."),
    parameter("format", shape::of::<Format>, "JSON, unless this or the `Accept` header asks for CSV."),
];

pub fn endpoints() -> Vec<Endpoint> {
    vec![
        get("/resources/{name}/moc/{day}", of_resource, "Read a Resource's Mitigated Offer Caps for a day")
            .query(QUERY)
            .gives::<DayCapsView>()
            .gives_file("text/csv"),
        get("/moc/{day}", of_fleet, "Read every Resource's Mitigated Offer Caps for a day")
            .query(QUERY)
            .lists::<DayCapsView>()
            .gives_file("text/csv"),
        get("/cap-changes", changes, "Follow the changes to caps, oldest first")
            .detail("Each item says which caps to fetch again. A null `resource` stands for all of them.")
            .query(&[parameter("cursor", shape::integer, "The `id` of the last change that you handled."), LIMIT])
            .lists::<CapChange>(),
    ]
}

coded_enum! {
    Format {
        Json = "json", "JSON";
        Csv = "csv", "CSV";
    }
}

#[derive(Serialize, ToSchema)]
struct DayCapsView {
    resource: ResourceName,
    operating_day: Day,
    case: Option<CaseId>,
    hours: Vec<HourCapsView>,
}

#[derive(Serialize, ToSchema)]
struct HourCapsView {
    hour: Hour,
    baseline: Option<Vec<PointView>>,
    operational: Option<Vec<PointView>>,
    validated: Option<Vec<PointView>>,
    /// Why a curve that should exist does not.
    #[serde(skip_serializing_if = "Option::is_none")]
    missing: Option<String>,
}

#[derive(Serialize, ToSchema)]
struct PointView {
    mw: Megawatts,
    cap: Decimal,
}

impl From<DayCaps> for DayCapsView {
    fn from(DayCaps { resource, day, case, hours, .. }: DayCaps) -> Self {
        let points =
            |curve: &Curve| curve.points.iter().map(|point| PointView { mw: point.mw, cap: point.cap }).collect();
        let view = |caps: HourCaps| HourCapsView {
            hour: caps.hour.hour(),
            baseline: caps.baseline.as_deref().ok().map(points),
            operational: caps.operational.as_deref().ok().map(points),
            validated: caps.validated.as_deref().map(points),
            missing: caps.baseline.and(caps.operational).err().as_ref().map(Missing::to_string),
        };
        Self { resource, operating_day: day, case, hours: hours.into_iter().map(view).collect() }
    }
}

async fn of_resource(call: Call) -> Reply {
    Ok(caps_reply(&call, Some(call.param("name")?), format(&call)?).await?)
}

async fn of_fleet(call: Call) -> Reply {
    Ok(caps_reply(&call, None, format(&call)?).await?)
}

fn format(call: &Call) -> Result<Format> {
    let accepts_csv = call.header("Accept").is_some_and(|accept| accept.starts_with("text/csv"));
    Ok(call.query.optional("format")?.unwrap_or(if accepts_csv { Format::Csv } else { Format::Json }))
}

/// The caps of one Resource, or of the fleet, on the `{day}` in the path.
pub async fn caps_reply(request: &Request, resource: Option<ResourceName>, format: Format) -> Result<HttpResponse> {
    let (day, known_at) = (request.param("day")?, request.query.optional("as_of")?);
    let file_name = format!("moc-{}-{day}.{format}", resource.as_deref().unwrap_or("fleet"));
    let body = request.read(move |tx| {
        let mut body = Vec::new();
        match (resource.map(|name| caps::of_resource(tx, &name, day, known_at)).transpose()?, format) {
            (Some(one), Format::Csv) => caps::write_csv([one], &mut body)?,
            (None, Format::Csv) => caps::write_csv(caps::of_fleet(tx, day, known_at)?, &mut body)?,
            (Some(one), Format::Json) => serde_json::to_writer(&mut body, &DayCapsView::from(one))?,
            (None, Format::Json) => {
                let fleet = caps::of_fleet(tx, day, known_at)?.map(DayCapsView::from);
                serde_json::to_writer(&mut body, &Page::whole(fleet.collect()))?;
            }
        }
        Ok(body)
    });
    let content_type = if format == Format::Csv { "text/csv; charset=utf-8" } else { "application/json" };
    Ok(files::attachment(&file_name, content_type).body(body.await?))
}

async fn changes(call: Call) -> Reply {
    let (cursor, size) = (call.query.optional("cursor")?, call.page_size()?);
    call.show(move |tx| caps::feed::after(tx, cursor, size)).await
}
