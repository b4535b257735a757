//! Running an installation: health, the audit trail, the outbox and the sandbox's clock.

use actix_web::{HttpResponse, web::Data};
use serde::{Deserialize, Serialize};

use super::{Call, Public, Reply, tables};
use crate::{
    lists,
    rules::{Email, Instant},
    scheduler::Scheduler,
    workflow::{history, mailroom},
};

#[derive(Serialize)]
struct Health {
    status: &'static str,
}

/// Answers only if the database does.
pub async fn health(Public(call): Public) -> Reply {
    call.show(|_| Ok(Health { status: "ok" })).await
}

pub async fn events(call: Call) -> Reply {
    let (cursor, size) = (call.query.optional("cursor")?, call.page_size()?);
    call.show(move |tx| history::newest(tx, cursor, size)).await
}

#[derive(Serialize)]
struct UnsentMail {
    id: i64,
    recipient: Email,
    subject: String,
    attempts: i64,
    next_attempt_at: Option<Instant>,
    last_error: Option<String>,
}

pub async fn unsent_mail(call: Call) -> Reply {
    let (cursor, size) = (call.query.optional("cursor")?, call.page_size()?);
    call.show(move |tx| {
        Ok(mailroom::unsent(tx, cursor, size)?.map(|mail| UnsentMail {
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

#[derive(Serialize)]
struct Retried {
    queued: usize,
}

pub async fn retry_mail(call: Call) -> Reply {
    call.act(|tx| mailroom::retry_failed(tx).map(|queued| Retried { queued })).await
}

#[derive(Serialize, Deserialize)]
struct ClockSetting {
    now: Instant,
}

pub async fn set_clock(mut call: Call, scheduler: Data<Scheduler>) -> Reply {
    let ClockSetting { now } = call.json().await?;
    call.block(move |_, actor| scheduler.move_clock(actor, now)).await?;
    Ok(HttpResponse::Ok().json(ClockSetting { now }))
}

pub async fn export_list(call: Call) -> Reply {
    let (name, query): (String, _) = (call.param("list")?, call.query.clone());
    Ok(tables::sheet_reply(&call, call.read(move |tx| lists::sheet(tx, &name, &query)).await?).await?)
}
