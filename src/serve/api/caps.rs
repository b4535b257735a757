//! Caps for downstream systems, as JSON or CSV.

use actix_web::{HttpResponse, rt, web::Bytes};
use anyhow::Context;
use futures_util::{FutureExt, StreamExt, TryStreamExt, stream};
use rust_decimal::Decimal;
use utoipa::ToSchema;

use super::frame::{
    call::{Call, Reply},
    endpoint::{Endpoint, get},
    parameters::{LIMIT, Parameter, parameter},
    shape,
};
use crate::{
    platform::error::{Error, Result},
    rules::{accounts::access::Actor, exceptional::case::CaseId},
    serve::http::{Request, files},
    storage::caps::cap_changes::CapChange,
    values::{Day, Hour, Instant, Megawatts, ResourceName, coded_enum},
    workflow::{
        action::App,
        caps::{self, DayCaps, Printer},
    },
};

/// One is sent while the next are worked out.
const PORTIONS_AT_ONCE: usize = 3;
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

#[derive(ToSchema)]
#[expect(dead_code, reason = "it describes what `write_json` writes")]
struct DayCapsView {
    resource: ResourceName,
    operating_day: Day,
    case: Option<CaseId>,
    hours: Vec<HourCapsView>,
}

#[derive(ToSchema)]
#[expect(dead_code, reason = "it describes what `write_json` writes")]
struct HourCapsView {
    hour: Hour,
    baseline: Option<Vec<PointView>>,
    operational: Option<Vec<PointView>>,
    validated: Option<Vec<PointView>>,
    /// Why a curve that should exist does not.
    missing: Option<String>,
}

#[derive(ToSchema)]
#[expect(dead_code, reason = "it describes what `write_json` writes")]
struct PointView {
    mw: Megawatts,
    cap: Decimal,
}

/// Writes a [`DayCapsView`] without building one. Every value but `missing` is a code or a number, and needs no escape.
fn write_json(DayCaps { resource, day, case, hours, .. }: &DayCaps, out: &mut String) -> Result<()> {
    let (mut printer, case) = (Printer::default(), serde_json::to_string(case)?);
    out.push_str(&format!(r#"{{"resource":"{resource}","operating_day":"{day}","case":{case},"hours":["#));
    for (index, caps) in hours.iter().enumerate() {
        out.extend([comma(index), r#"{"hour":""#, &caps.hour.hour().to_string(), "\""]);
        let (baseline, operational) = (caps.baseline.as_deref().ok(), caps.operational.as_deref().ok());
        for (name, curve) in
            [("baseline", baseline), ("operational", operational), ("validated", caps.validated.as_deref())]
        {
            out.extend([",\"", name, "\":", if curve.is_some() { "[" } else { "null" }]);
            let Some(curve) = curve else { continue };
            for (index, (mw, cap)) in printer.points(curve).enumerate() {
                out.extend([comma(index), r#"{"mw":""#, mw, r#"","cap":""#, cap, r#""}"#]);
            }
            out.push(']');
        }
        if let Err(missing) = caps.baseline.as_ref().and(caps.operational.as_ref()) {
            out.extend([r#","missing":"#, &serde_json::to_string(&missing.to_string())?]);
        }
        out.push('}');
    }
    out.push_str("]}");
    Ok(())
}

fn comma(index: usize) -> &'static str {
    if index == 0 { "" } else { "," }
}

impl Format {
    /// What goes before the first Resource, and after the last.
    fn frame(self, is_fleet: bool) -> [&'static str; 2] {
        match self {
            Self::Csv => [caps::CSV_HEADINGS, ""],
            Self::Json if is_fleet => [r#"{"items":["#, r#"],"next":null}"#],
            Self::Json => ["", ""],
        }
    }

    fn write(self, portion: usize, some: impl Iterator<Item = DayCaps>) -> Result<Bytes> {
        let mut out = String::new();
        for (index, caps) in some.enumerate() {
            match self {
                Self::Csv => caps::write_csv(&caps, &mut out),
                Self::Json => {
                    out.push_str(comma(portion + index));
                    write_json(&caps, &mut out)?;
                }
            }
        }
        Ok(out.into())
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
    let [start, end] = format.frame(resource.is_none()).map(|text| stream::iter([Ok(Bytes::from(text))]));
    let all = request.read(move |tx| match caps::gather(tx, resource.as_ref(), day, known_at)? {
        none if none.is_empty() && resource.is_some() => Err(Error::NotFound("Resource")),
        all => Ok(all),
    });
    let worker = request.worker();
    let portions = stream::iter(caps::in_portions(all.await?).enumerate()).map(move |(portion, some)| {
        let write =
            move |app: &App, actor: &Actor| format.write(portion, app.read(actor, |tx| caps::work_out(tx.db, some))?);
        // A task of its own, so that it gives its thread back even while the reader stalls.
        rt::spawn(worker.run(write)).map(|done| done.context("a portion was lost")?)
    });
    // An error cuts the connection, so that half a fleet never passes for the whole.
    let portions = portions.buffered(PORTIONS_AT_ONCE).inspect_err(Error::log);
    let body = start.chain(portions).chain(end);
    let content_type = if format == Format::Csv { "text/csv; charset=utf-8" } else { "application/json" };
    Ok(files::attachment(&file_name, content_type).streaming(body))
}

async fn changes(call: Call) -> Reply {
    let (cursor, size) = (call.query.optional("cursor")?, call.page_size()?);
    call.show(move |tx| caps::feed::after(tx, cursor, size)).await
}
