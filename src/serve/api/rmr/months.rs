//! Agreements, and what a unit's month comes to.

use actix_web::http::StatusCode;
use rust_decimal::Decimal;
use serde::Serialize;
use utoipa::ToSchema;

use crate::{
    platform::error::{Error, Result},
    rules::{
        accounts::access::Permission,
        rmr::{agreement::Agreement, costs::PaidOn},
    },
    serve::api::frame::{
        call::{Call, Reply},
        endpoint::{Endpoint, delete, get, put},
    },
    storage::db::Page,
    values::{Day, Month, QseCode, ResourceName},
    workflow::{
        action::Tx,
        rmr::{
            agreements,
            months::{self, Part, UnitMonth},
            records::{self, Records},
            unit::Unit,
            usage,
        },
    },
};

pub fn endpoints() -> Vec<Endpoint> {
    vec![
        get("/rmr-agreements", list, "List RMR Agreements, with the use of their limits").lists::<AgreementView>(),
        put("/resources/{name}/rmr-agreements/{day}", save, "Enter or correct the RMR Agreement that begins on a day")
            .detail("Agreements may not overlap. To end one early, correct its `through`.")
            .needs(Permission::Maintain)
            .takes::<Agreement>()
            .gives::<AgreementView>(),
        delete("/resources/{name}/rmr-agreements/{day}", remove, "Remove an RMR Agreement")
            .needs(Permission::Maintain)
            .lists::<AgreementView>(),
        get("/resources/{name}/rmr/{month}", month, "Read an RMR unit's month, on today's inputs")
            .detail("A payment to the QSE is negative. A figure that lacks an input is null, and `gaps` says why.")
            .gives::<MonthView>()
            .or(StatusCode::NOT_FOUND),
    ]
}

#[derive(Serialize, ToSchema)]
#[schema(as = RmrAgreementView)]
struct AgreementView {
    resource: ResourceName,
    from: Day,
    #[serde(flatten)]
    terms: Agreement,
    used: Used,
}

#[derive(Serialize, ToSchema)]
#[schema(as = RmrUse)]
struct Used {
    hours: usize,
    mwh: Decimal,
    starts: usize,
}

fn views(tx: &mut Tx, unit: &Unit) -> Result<Vec<AgreementView>> {
    let view = |(from, terms): (Day, &Agreement)| {
        let usage = usage::of(tx, &unit.name, (from, terms))?;
        let used = Used { hours: usage.hours, mwh: usage.mwh.normalize(), starts: usage.starts };
        Ok(AgreementView { resource: unit.name.clone(), from, terms: terms.clone(), used })
    };
    unit.seen_agreements().map(view).collect()
}

fn views_of(tx: &mut Tx, name: &ResourceName) -> Result<Vec<AgreementView>> {
    Unit::load(tx, name, Permission::Read).and_then(|unit| views(tx, &unit))
}

async fn list(call: Call) -> Reply {
    call.show(|tx| {
        let all: Result<Vec<_>> = Unit::all(tx)?.iter().map(|unit| views(tx, unit)).collect();
        Ok(Page::whole(all?.into_iter().flatten().collect::<Vec<_>>()))
    })
    .await
}

async fn save(call: Call) -> Reply {
    let (name, from) = (call.param("name")?, call.param("day")?);
    call.act_on(move |tx, agreement| {
        agreements::put(tx, &name, from, agreement)?;
        views_of(tx, &name)?.into_iter().find(|it| it.from == from).ok_or(Error::NotFound("RMR Agreement"))
    })
    .await
}

async fn remove(call: Call) -> Reply {
    let (name, from) = (call.param("name")?, call.param("day")?);
    call.act(move |tx| agreements::remove(tx, &name, from).and_then(|()| views_of(tx, &name)).map(Page::whole)).await
}

#[derive(Serialize, ToSchema)]
#[schema(as = RmrMonth)]
struct MonthView {
    resource: ResourceName,
    month: Month,
    energy_estimate: Option<Decimal>,
    energy: Option<Decimal>,
    /// In $/MWh. Zero on estimates; null where actual costs meet no generation.
    variable_cost_component: Option<Decimal>,
    standby_estimate: Decimal,
    standby: Decimal,
    adjustment: Option<Decimal>,
    misconduct: Decimal,
    incentive_earned: Decimal,
    incentive_lost: Decimal,
    contracted_hours: usize,
    mwh: Decimal,
    /// Rolling, at the month's last contracted hour.
    availability_percent: Decimal,
    /// The last day on which costs are in time for the Final statement. The earliest of the `parts`.
    final_due: Option<Day>,
    true_up_due: Option<Day>,
    gaps: Vec<String>,
    /// One for each QSE that has contracted days in the month.
    parts: Vec<PartView>,
    records: Records,
}

#[derive(Serialize, ToSchema)]
#[schema(as = RmrMonthPart)]
struct PartView {
    qse: QseCode,
    paid_on: PaidOn,
    filing: Option<i64>,
    final_due: Day,
    true_up_due: Day,
}

async fn month(call: Call) -> Reply {
    let (name, month): (ResourceName, Month) = (call.param("name")?, call.param("month")?);
    call.show(move |tx| {
        let unit = Unit::load(tx, &name, Permission::Read)?;
        let UnitMonth { parts, figures, .. } = months::today(tx, &unit, month)?;
        let part = |it: Part| PartView {
            paid_on: it.basis.paid_on(),
            filing: it.filing.map(|it| it.number),
            final_due: it.final_due.day(),
            true_up_due: it.true_up_due.day(),
            qse: it.qse,
        };
        let parts: Vec<_> = parts.into_iter().map(part).collect();
        Ok(MonthView {
            resource: name,
            month,
            energy_estimate: figures.energy_estimate,
            energy: figures.energy,
            variable_cost_component: figures.variable_cost_component,
            standby_estimate: figures.standby_estimate,
            standby: figures.standby,
            adjustment: figures.adjustment,
            misconduct: figures.misconduct,
            incentive_earned: figures.incentive_earned,
            incentive_lost: figures.incentive_lost,
            contracted_hours: figures.contracted_hours,
            mwh: figures.mwh,
            availability_percent: figures.availability,
            final_due: parts.iter().map(|it| it.final_due).min(),
            true_up_due: parts.iter().map(|it| it.true_up_due).min(),
            gaps: figures.gaps,
            parts,
            records: records::of_month(tx, &unit, month)?,
        })
    })
    .await
}
