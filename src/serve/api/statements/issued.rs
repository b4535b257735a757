//! Settlement Statements, and the April reports.

use chrono::Datelike;
use rust_decimal::Decimal;
use serde::Serialize;
use utoipa::ToSchema;

use crate::{
    exchange::exports::statements::sheet,
    rules::{
        accounts::access::Permission,
        settlement::{billed::BilledDifference, charge::ChargeType, runs::Run},
    },
    serve::{
        api::frame::{
            call::{Call, Reply},
            endpoint::{Endpoint, delete, get},
            parameters::{FILE_FORMAT, Parameter, YEAR, parameter},
            shape,
        },
        http::files,
    },
    storage::db::Page,
    values::{Day, Hour, Instant, QseCode, ResourceName},
    workflow::statements::{
        billed,
        read::{self, Statement},
        reports::{self, AprilReports},
    },
};

pub fn endpoints() -> Vec<Endpoint> {
    vec![
        get("/statements", list, "List the statements that have something on them, newest first")
            .query(&[
                parameter("qse", shape::of::<QseCode>, "Only this QSE's."),
                parameter("day", shape::of::<Day>, "Only this Operating Day's."),
            ])
            .pages::<StatementSummary>(),
        get("/qses/{code}/statements/{day}", of_day, "Read a QSE's statements for an Operating Day, oldest first")
            .detail("A run that has passed with nothing to settle has no lines. A payment to the QSE is below zero.")
            .lists::<StatementView>(),
        get("/qses/{code}/statements/{day}/lines", lines, "Download a QSE's statements for an Operating Day")
            .query(&[FILE_FORMAT, parameter("number", shape::integer, "Only the day's first, second, … statement.")])
            .gives_sheet(),
        delete("/billed-amounts/{day}", remove_billed, "Remove the billed amounts that you imported for a day")
            .needs(Permission::Submit)
            .gives::<RemovedBills>(),
        get("/annual-reports", annual_reports, "Read the two April reports on a year's make-whole payments")
            .needs(Permission::Oversee)
            .query(&[Parameter { about: "Last year unless given.", ..YEAR }])
            .gives::<AprilReports>(),
    ]
}

#[derive(Serialize, ToSchema)]
struct StatementSummary {
    qse: QseCode,
    operating_day: Day,
    run: Run,
    issued_at: Instant,
    total: Decimal,
    change: Decimal,
    /// How many Resources have an amount withheld.
    withheld: i64,
}

#[derive(Serialize, ToSchema)]
struct StatementView {
    run: Run,
    issued_at: Instant,
    lines: Vec<LineView>,
    total: Decimal,
    change: Decimal,
    withheld: Vec<WithheldView>,
    /// The differences from what the QSE has imported as billed for this run.
    billed: Vec<BilledDifference>,
}

#[derive(Serialize, ToSchema)]
struct LineView {
    charge_type: ChargeType,
    resource: ResourceName,
    hour: Hour,
    amount: Decimal,
    /// From the statement before. On the first, the whole amount.
    change: Decimal,
}

/// An amount that cannot be worked out. Any lines that it had before stand as they were.
#[derive(Serialize, ToSchema)]
struct WithheldView {
    charge_type: ChargeType,
    resource: ResourceName,
    gaps: Vec<String>,
}

#[derive(Serialize, ToSchema)]
struct RemovedBills {
    removed: usize,
}

impl From<Statement> for StatementView {
    fn from(Statement { run, issued_at, body, billed, .. }: Statement) -> Self {
        let (total, change) = (body.total(), body.change());
        let lines = body.lines.into_iter().map(|it| LineView {
            charge_type: it.charge_type,
            resource: it.resource,
            hour: it.hour,
            amount: it.amount,
            change: it.change,
        });
        let withheld = body.withheld.into_iter();
        let withheld =
            withheld.map(|(_, it)| WithheldView { charge_type: it.charge_type, resource: it.resource, gaps: it.gaps });
        Self { run, issued_at, lines: lines.collect(), total, change, withheld: withheld.collect(), billed }
    }
}

async fn list(call: Call) -> Reply {
    let (qse, day) = (call.query.optional("qse")?, call.query.optional("day")?);
    let (before, size) = (call.query.optional("cursor")?, call.page_size()?);
    call.show(move |tx| {
        Ok(read::newest(tx, qse.as_ref(), day, before, size)?.map(|it| StatementSummary {
            operating_day: it.day,
            run: it.run,
            issued_at: it.issued_at,
            total: it.total(),
            change: it.change(),
            withheld: it.withheld,
            qse: it.qse,
        }))
    })
    .await
}

async fn of_day(call: Call) -> Reply {
    let (qse, day) = (call.param("code")?, call.param("day")?);
    call.show(move |tx| Ok(Page::whole(read::of_day(tx, &qse, day)?.issued).map(StatementView::from))).await
}

async fn lines(call: Call) -> Reply {
    let (qse, day, number) = (call.param("code")?, call.param("day")?, call.query.optional("number")?);
    Ok(files::export(&call, move |tx, out| out.add(sheet(tx, &qse, day, number)?)).await?)
}

async fn remove_billed(call: Call) -> Reply {
    let day = call.param("day")?;
    call.act(move |tx| Ok(RemovedBills { removed: billed::remove(tx, day)? })).await
}

async fn annual_reports(call: Call) -> Reply {
    let year = call.query.optional("year")?;
    call.show(move |tx| reports::of_year(tx, year.unwrap_or(tx.now.day().date().year() - 1))).await
}
