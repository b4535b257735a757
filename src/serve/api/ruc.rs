//! Commitments, and a RUC-committed day's settlement.

use rust_decimal::Decimal;
use serde::Serialize;
use utoipa::ToSchema;

use super::frame::{
    call::{Call, Reply},
    endpoint::{Endpoint, get, put},
};
use crate::{
    rules::{
        accounts::access::Permission,
        ruc::{RucInputs, commitment::Commitments, guarantee::Figures},
    },
    values::{ResourceName, quotient_to_cents},
    workflow::{
        rmr,
        ruc::{self, commitments},
    },
};

pub fn endpoints() -> Vec<Endpoint> {
    vec![
        put("/resources/{name}/commitments/{day}", put_commitments, "Record a day's committed hours and starts")
            .detail("They replace the day's earlier ones. With no hour, those are taken back.")
            .needs(Permission::Maintain)
            .takes::<Commitments>()
            .gives::<SavedCommitments>(),
        get("/resources/{name}/commitments/{day}", show_commitments, "Read a day's committed hours and starts")
            .gives::<Commitments>(),
        get("/resources/{name}/ruc/{day}", show, "Work out a day's RUC Guarantee, and its payment or charge")
            .detail(
                "On today's inputs. A figure that lacks one is null, and `missing` names it. A payment is negative.",
            )
            .gives::<RucDay>(),
    ]
}

#[derive(Serialize, ToSchema)]
struct SavedCommitments {
    #[serde(flatten)]
    commitments: Commitments,
    /// The limits of an RMR Agreement that they pass.
    warnings: Vec<String>,
}

async fn put_commitments(call: Call) -> Reply {
    let (name, day) = (call.param("name")?, call.param("day")?);
    call.act_on(move |tx, given| {
        commitments::put(tx, &name, day, given)?;
        let commitments = commitments::get(tx, &name, day)?;
        Ok(SavedCommitments { warnings: rmr::limit_warnings(tx, &name, day, &commitments)?, commitments })
    })
    .await
}

async fn show_commitments(call: Call) -> Reply {
    let (name, day) = (call.param("name")?, call.param("day")?);
    call.show(move |tx| commitments::get(tx, &name, day)).await
}

#[derive(Serialize, ToSchema)]
struct RucDay {
    /// The Resource, or the train that it is a configuration of.
    settled_as: ResourceName,
    guarantee: Option<Decimal>,
    /// The part of the guarantee that disputes have added.
    granted: Decimal,
    minimum_energy_revenue: Option<Decimal>,
    revenue_above_lsl: Option<Decimal>,
    clawback_hour_revenue: Option<Decimal>,
    make_whole: Option<Decimal>,
    clawback: Option<Decimal>,
    missing: Vec<String>,
}

impl RucDay {
    fn new(name: ResourceName, inputs: Option<RucInputs>) -> Self {
        let figures = inputs.as_ref().map_or(Figures::NOTHING, RucInputs::figures);
        let (settled_as, granted) = inputs.map_or((name, Decimal::ZERO), |it| (it.name, it.granted));
        Self {
            settled_as,
            guarantee: figures.guarantee.map(quotient_to_cents),
            granted: quotient_to_cents(granted),
            minimum_energy_revenue: figures.minimum_energy_revenue.map(quotient_to_cents),
            revenue_above_lsl: figures.revenue_above_lsl.map(quotient_to_cents),
            clawback_hour_revenue: figures.clawback_hour_revenue.map(quotient_to_cents),
            make_whole: figures.make_whole(),
            clawback: figures.clawback(),
            missing: figures.gaps,
        }
    }
}

async fn show(call: Call) -> Reply {
    let (name, day): (ResourceName, _) = (call.param("name")?, call.param("day")?);
    call.show(move |tx| ruc::of_resource(tx, &name, day).map(|inputs| RucDay::new(name, inputs))).await
}
