//! Running an installation: the audit trail, the outbox and the sandbox's clock.

pub mod monitoring;

use actix_web::{HttpResponse, http::StatusCode, web::Data};
use serde::{Deserialize, Serialize};
use serde_json::json;
use utoipa::ToSchema;

use super::{
    DOCUMENT, claims,
    frame::{
        call::{Call, Reply},
        endpoint::{Endpoint, JSON, get, post, put},
        parameters::{FILE_FORMAT, Parameter, YEAR, parameter},
        shape,
    },
};
use crate::{
    exchange::exports,
    rules::accounts::access::Permission,
    serve::{http::files, scheduler::Scheduler},
    storage::record::events::Event,
    values::{Day, Email, Instant, Month},
    workflow::{mail::failures, record::trail},
};

const LISTS: &str = "`list` is `cases`, `receipts`, `events`, `caps`, `users`, `notices`, `filings`, `thresholds`, \
    `posted-factors`, `subscribers`, `holidays`, `outbox`, `market-days`, `backlog`, or a kind of import. Each takes \
    the role and the filters of its page.";

const LIST_OPTIONS: &[Parameter] = &[
    FILE_FORMAT,
    YEAR,
    parameter("day", shape::of::<Day>, "For `caps`. Today unless given."),
    parameter("month", shape::of::<Month>, "For `posted-factors`. This month unless given."),
];

const EVENT_FILTERS: &[Parameter] = &[
    parameter("actor", shape::text, "Events by anyone whose name holds this."),
    parameter("action", shape::text, "Events of this action, as `case.decided`, or of its family, as `case`."),
    parameter("claim", shape::text, "Events of this claim: `case-12`, `filing-3`, `dispute-4` or `rmr-filing-5`."),
];

pub fn endpoints() -> Vec<Endpoint> {
    vec![
        get("/openapi.json", openapi, "Read this description").public().gives_as(JSON, |_| json!({ "type": "object" })),
        get("/events", events, "List the audit trail, newest first")
            .needs(Permission::Oversee)
            .query(EVENT_FILTERS)
            .query(&[
                parameter("from", shape::of::<Day>, "The first day, in Central time."),
                parameter("through", shape::of::<Day>, "The last day."),
                parameter("q", shape::text, "Words that the summary holds, in any order and case."),
            ])
            .pages::<Event>(),
        get("/mail", unsent_mail, "List mail that has not gone out")
            .needs(Permission::Administer)
            .pages::<UnsentMail>(),
        post("/mail/retry", retry_mail, "Queue failed mail again").needs(Permission::Administer).gives::<Retried>(),
        get("/lists/{list}", export_list, "Download one of the pages' lists")
            .detail(LISTS)
            .query(LIST_OPTIONS)
            .query(EVENT_FILTERS)
            .query(claims::FILTERS)
            .gives_sheet()
            .or(StatusCode::FORBIDDEN)
            .or(StatusCode::CONFLICT)
            .or(StatusCode::PAYLOAD_TOO_LARGE),
        put("/sandbox/clock", set_clock, "Move a sandbox's clock")
            .detail("Replies once all work due by then is done. Only forward once there is market data.")
            .needs(Permission::Administer)
            .takes::<ClockSetting>()
            .gives::<ClockSetting>(),
    ]
}

async fn openapi() -> Reply {
    Ok(HttpResponse::Ok().json(&*DOCUMENT))
}

async fn events(call: Call) -> Reply {
    let (query, cursor, size) = (call.query.clone(), call.query.optional("cursor")?, call.page_size()?);
    call.show(move |tx| trail::newest(tx, &query, cursor, size)).await
}

#[derive(Serialize, ToSchema)]
struct UnsentMail {
    id: i64,
    recipient: Email,
    subject: String,
    attempts: i64,
    next_attempt_at: Option<Instant>,
    last_error: Option<String>,
}

async fn unsent_mail(call: Call) -> Reply {
    let (cursor, size) = (call.query.optional("cursor")?, call.page_size()?);
    call.show(move |tx| {
        Ok(failures::unsent(tx, cursor, size)?.map(|mail| UnsentMail {
            id: mail.id,
            recipient: mail.recipient,
            subject: mail.subject,
            attempts: mail.attempts,
            next_attempt_at: mail.next_attempt_at,
            last_error: mail.last_error,
        }))
    })
    .await
}

#[derive(Serialize, ToSchema)]
struct Retried {
    queued: usize,
}

async fn retry_mail(call: Call) -> Reply {
    call.act(|tx| failures::retry_failed(tx).map(|queued| Retried { queued })).await
}

#[derive(Serialize, Deserialize, ToSchema)]
struct ClockSetting {
    now: Instant,
}

async fn set_clock(mut call: Call, scheduler: Data<Scheduler>) -> Reply {
    let ClockSetting { now } = call.json().await?;
    call.block(move |_, actor| scheduler.move_clock(actor, now)).await?;
    Ok(HttpResponse::Ok().json(ClockSetting { now }))
}

async fn export_list(call: Call) -> Reply {
    let (name, query): (String, _) = (call.param("list")?, call.query.clone());
    Ok(files::export(&call, move |tx, out| exports::write(tx, &name, &query, out)).await?)
}
