//! The hours in which a Resource was mitigated.

use actix_web::http::StatusCode;
use serde::Serialize;
use utoipa::ToSchema;

use crate::{
    platform::error::Result,
    rules::{accounts::access::Permission, exceptional::mitigation::MitigatedHours},
    serve::api::frame::{
        call::{Call, Reply},
        endpoint::{Endpoint, delete, get, put},
    },
    storage::{db::Page, market::facts::Recorded},
    values::{Day, Hour, Instant, ResourceName},
    workflow::{action::Tx, exceptional::mitigation},
};

pub fn endpoints() -> Vec<Endpoint> {
    const PATH: &str = "/resources/{name}/mitigated-hours/{day}";
    vec![
        get("/mitigated-hours/{day}", list, "List a day's Resources that have a case or mitigated hours")
            .pages::<View>(),
        get(PATH, show, "Read the hours in which a Resource was mitigated").gives::<View>(),
        put(PATH, record, "Record the hours in which a Resource was mitigated")
            .detail("Once the day has ended. It replaces the day's record, and an empty list means no hour.")
            .needs(Permission::Maintain)
            .takes::<MitigatedHours>()
            .gives::<View>()
            .or(StatusCode::CONFLICT),
        delete(PATH, remove, "Take back a day's mitigated hours")
            .detail("Every hour of its cases needs proof again.")
            .needs(Permission::Maintain)
            .gives::<View>(),
    ]
}

#[derive(Serialize, ToSchema)]
#[schema(as = MitigatedHoursView)]
struct View {
    resource: ResourceName,
    operating_day: Day,
    /// Null until ERCOT has recorded them.
    hours: Option<Vec<Hour>>,
    recorded_at: Option<Instant>,
    /// Whether the rules of that day ask for proof of these hours alone.
    applies: bool,
}

impl View {
    fn new(resource: ResourceName, day: Day, recorded: Option<Recorded<MitigatedHours>>, applies: bool) -> Self {
        let (recorded_at, hours) = recorded.map(|it| (it.recorded_at, it.fact.hours.into_iter().collect())).unzip();
        Self { resource, operating_day: day, hours, recorded_at, applies }
    }
}

fn view(tx: &mut Tx, name: ResourceName, day: Day) -> Result<View> {
    let recorded = mitigation::get(tx, &name, day)?;
    Ok(View::new(name, day, recorded, mitigation::applies_on(tx, day)?))
}

async fn list(call: Call) -> Reply {
    let (day, after, size) = (call.param("day")?, call.query.optional("cursor")?, call.page_size()?);
    call.show(move |tx| {
        let ((lines, more), applies) =
            (mitigation::of_day(tx, day, after.as_ref(), size)?, mitigation::applies_on(tx, day)?);
        let next = lines.keys().next_back().filter(|_| more).map(ToString::to_string);
        Ok(Page {
            items: lines.into_iter().map(|(name, it)| View::new(name, day, it.recorded, applies)).collect(),
            next,
        })
    })
    .await
}

async fn show(call: Call) -> Reply {
    let (name, day) = (call.param("name")?, call.param("day")?);
    call.show(move |tx| view(tx, name, day)).await
}

async fn record(call: Call) -> Reply {
    let (name, day) = (call.param("name")?, call.param("day")?);
    call.act_on(move |tx, hours| mitigation::put(tx, &name, day, Some(&hours)).and_then(|_| view(tx, name, day))).await
}

async fn remove(call: Call) -> Reply {
    let (name, day) = (call.param("name")?, call.param("day")?);
    call.act(move |tx| mitigation::put(tx, &name, day, None).and_then(|_| view(tx, name, day))).await
}
