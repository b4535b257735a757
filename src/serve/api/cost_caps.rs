//! Startup, minimum-energy and energy caps, and what ERCOT enters for them.

use std::{collections::BTreeMap, rc::Rc};

use itertools::Itertools;
use rust_decimal::Decimal;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::frame::{
    call::{Call, Reply, json_reply},
    endpoint::{Endpoint, delete, get, put},
};
use crate::{
    platform::error::Result,
    rules::{
        accounts::access::Permission, caps::cost_caps::CostCaps, market::terms::SettlementTerms,
        rulebook::standard_om::Starts,
    },
    storage::db::Page,
    values::{Day, HeatRate, Hour, Month, ResourceName, quotient_to_cents},
    workflow::{
        action::Tx,
        caps::cost_caps::{self, CostDay},
    },
};

pub fn endpoints() -> Vec<Endpoint> {
    vec![
        get("/resources/{name}/cost-caps/{day}", of_resource, "Read a Resource's cost caps for a day")
            .gives::<DayCostCaps>(),
        get("/cost-caps/{day}", of_fleet, "Read every Resource's cost caps for a day").lists::<DayCostCaps>(),
        get("/resources/{name}/settlement", terms, "List what a Resource is settled as").lists::<DatedTerms>(),
        put(
            "/resources/{name}/settlement/{day}",
            put_terms,
            "Set a Resource's category and Settlement Point from a day on",
        )
        .needs(Permission::Maintain)
        .takes::<SettlementTerms>()
        .gives::<SettlementTerms>(),
        delete("/resources/{name}/settlement/{day}", take_terms_back, "Take back the terms that begin on a day")
            .needs(Permission::Maintain)
            .lists::<DatedTerms>(),
        get("/proxy-heat-rates", proxy_heat_rates, "List the proxy heat rates").lists::<PostedRate>(),
        put("/proxy-heat-rates/{month}", put_proxy_heat_rate, "Post a month's proxy heat rate")
            .needs(Permission::Maintain)
            .takes::<ProxyHeatRate>()
            .gives::<PostedRate>(),
    ]
}

#[derive(ToSchema)]
#[expect(dead_code, reason = "it describes what `write_json` writes")]
struct DayCostCaps {
    resource: ResourceName,
    operating_day: Day,
    hours: Vec<HourCostCaps>,
}

#[derive(ToSchema)]
#[expect(dead_code, reason = "it describes what `write_json` writes")]
struct HourCostCaps {
    hour: Hour,
    #[serde(flatten)]
    caps: RoundedCaps,
}

#[derive(Serialize, ToSchema)]
struct RoundedCaps {
    startup: Option<StartupCaps>,
    minimum_energy: Option<Decimal>,
    energy: Option<Decimal>,
    /// Why a cap is null.
    #[serde(skip_serializing_if = "Option::is_none")]
    missing: Option<String>,
}

#[derive(Serialize, ToSchema)]
struct StartupCaps {
    hot: Decimal,
    intermediate: Decimal,
    cold: Decimal,
}

impl From<&CostCaps> for RoundedCaps {
    fn from(caps: &CostCaps) -> Self {
        let startup = caps.startup.ok().map(|it| it.map(quotient_to_cents));
        Self {
            startup: startup.map(|Starts { hot, intermediate, cold }| StartupCaps { hot, intermediate, cold }),
            minimum_energy: caps.minimum_energy.ok().map(quotient_to_cents),
            energy: caps.energy.ok().map(quotient_to_cents),
            missing: caps.gaps(),
        }
    }
}

/// Writes a [`DayCostCaps`]. Most hours share their caps, and those are written out once.
fn write_json(day: &CostDay, out: &mut String) -> Result<()> {
    out.push_str(&format!(r#"{{"resource":"{}","operating_day":"{}","hours":["#, day.resource, day.inputs.market.day));
    for run in day.hours().chunk_by(|(_, a), (_, b)| Rc::ptr_eq(a, b)) {
        let caps = serde_json::to_string(&run.first().map(|(_, caps)| RoundedCaps::from(&**caps)))?;
        for (hour, _) in run {
            out.extend([r#"{"hour":""#, &hour.to_string(), "\",", caps.trim_start_matches('{'), ","]);
        }
    }
    out.pop();
    out.push_str("]}");
    Ok(())
}

fn as_json(days: &[CostDay]) -> Result<String> {
    let mut out = String::new();
    for day in days {
        out.extend((!out.is_empty()).then_some(','));
        write_json(day, &mut out)?;
    }
    Ok(out)
}

async fn of_resource(call: Call) -> Reply {
    let (name, day) = (call.param("name")?, call.param("day")?);
    json_reply(call.read(move |tx| as_json(&[cost_caps::of_resource(tx, &name, day)?])).await?)
}

async fn of_fleet(call: Call) -> Reply {
    let day = call.param("day")?;
    let items = call.read(move |tx| as_json(&cost_caps::of_fleet(tx, day)?)).await?;
    json_reply(format!(r#"{{"items":[{items}],"next":null}}"#))
}

#[derive(Serialize, ToSchema)]
struct DatedTerms {
    from: Day,
    terms: SettlementTerms,
}

fn dated_terms(tx: &mut Tx, name: &ResourceName) -> Result<Page<DatedTerms>> {
    Ok(Page::whole(cost_caps::terms(tx, name)?.into_iter().map(|(from, terms)| DatedTerms { from, terms }).collect()))
}

async fn terms(call: Call) -> Reply {
    let name = call.param("name")?;
    call.show(move |tx| dated_terms(tx, &name)).await
}

async fn put_terms(call: Call) -> Reply {
    let (name, from) = (call.param("name")?, call.param("day")?);
    call.act_on(move |tx, terms: SettlementTerms| cost_caps::put_terms(tx, &name, from, Some(&terms)).map(|_| terms))
        .await
}

async fn take_terms_back(call: Call) -> Reply {
    let (name, from) = (call.param("name")?, call.param("day")?);
    call.act(move |tx| cost_caps::put_terms(tx, &name, from, None).and_then(|_| dated_terms(tx, &name))).await
}

#[derive(Deserialize, ToSchema)]
struct ProxyHeatRate {
    heat_rate: HeatRate,
}

#[derive(Serialize, ToSchema)]
struct PostedRate {
    month: Month,
    heat_rate: HeatRate,
}

async fn proxy_heat_rates(call: Call) -> Reply {
    let posted =
        |all: BTreeMap<_, _>| all.into_iter().map(|(month, heat_rate)| PostedRate { month, heat_rate }).collect_vec();
    call.show(move |tx| cost_caps::proxy_heat_rates(tx).map(posted).map(Page::whole)).await
}

async fn put_proxy_heat_rate(call: Call) -> Reply {
    let month = call.param("month")?;
    call.act_on(move |tx, ProxyHeatRate { heat_rate }| {
        cost_caps::put_proxy_heat_rate(tx, month, heat_rate).map(|_| PostedRate { month, heat_rate })
    })
    .await
}
