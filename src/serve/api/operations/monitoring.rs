//! Routes for a load balancer and for Prometheus.

use std::time::Duration;

use actix_web::{HttpResponse, web::Data};
use anyhow::{Context, anyhow};
use prometheus_client::{encoding::text::encode, metrics::gauge::ConstGauge, registry::Registry};
use serde::Serialize;
use utoipa::ToSchema;

use crate::{
    platform::error::Error,
    rules::accounts::access::Permission,
    serve::{
        api::frame::{
            call::{Call, Public, Reply},
            endpoint::{Endpoint, get},
        },
        scheduler::Scheduler,
    },
    values::Instant,
    workflow::operations::vitals,
};

const OPEN_METRICS: &str = "application/openmetrics-text";
/// A database whose host has gone takes longer to fail than a load balancer waits.
const PROBE: Duration = Duration::from_secs(5);

pub fn endpoints() -> Vec<Endpoint> {
    vec![
        get("/health", health, "Check that the server and its database answer")
            .unversioned()
            .public()
            .gives::<Health>(),
        get("/health/live", live, "Check that the process answers").unversioned().public().gives::<Health>(),
        get("/health/ready", ready, "Check that the database takes writes and the disk has room")
            .unversioned()
            .public()
            .gives::<Health>(),
        get("/metrics", metrics, "Read the gauges for Prometheus")
            .unversioned()
            .needs(Permission::Oversee)
            .gives_file(OPEN_METRICS),
    ]
}

#[derive(Serialize, ToSchema)]
struct Health {
    status: &'static str,
}

const OK: Health = Health { status: "ok" };

async fn live() -> Reply {
    Ok(HttpResponse::Ok().json(OK))
}

async fn health(Public(call): Public) -> Reply {
    promptly(call.show(|_| Ok(OK))).await
}

/// Leaves the bucket out. All servers share it, and taking them all out of service would stop prices too.
async fn ready(Public(call): Public) -> Reply {
    // Even a transaction that reads can begin only on a node that takes writes.
    promptly(call.show(|tx| Ok(tx.app.vault.receive()?.append(b"ready").map(|()| OK)?))).await
}

async fn promptly(check: impl Future<Output = Reply>) -> Reply {
    let late = |_| Error::Unavailable(anyhow!("the database has not answered in {PROBE:?}"));
    tokio::time::timeout(PROBE, check).await.map_err(late)?
}

async fn metrics(call: Call, scheduler: Data<Scheduler>) -> Reply {
    let vitals = call.read(vitals::read).await?;
    let seconds = |at: Instant| at.central().timestamp();
    let gauges = [
        ("outbox_depth", "Mail that has not gone out", Some(vitals.unsent_mail)),
        ("outbox_failed", "Unsent mail that has failed at least once", Some(vitals.failed_mail)),
        (
            "scheduler_last_run_timestamp_seconds",
            "When this server last did all due work",
            scheduler.last_run().map(seconds),
        ),
        (
            "notice_deadline_timestamp_seconds",
            "The Protocol's deadline for the next Market Notice",
            vitals.notice_deadline.map(seconds),
        ),
        ("fip_age_days", "The age of the FIP that applies today", vitals.fip_age),
    ];
    let mut registry = Registry::with_prefix("fuelcase");
    for (name, help, value) in gauges {
        value.into_iter().for_each(|value| registry.register(name, help, ConstGauge::new(value)));
    }
    let mut text = String::new();
    encode(&mut text, &registry).context("the metrics cannot be written").map_err(Error::from)?;
    Ok(HttpResponse::Ok().content_type(format!("{OPEN_METRICS}; version=1.0.0; charset=utf-8")).body(text))
}
