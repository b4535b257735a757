//! Three-Part Supply Offers.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::frame::{
    call::{Call, Reply},
    endpoint::{Endpoint, delete, get, put},
};
use crate::{
    platform::error::Result,
    rules::{
        accounts::access::Permission,
        caps::offer::{OfferPoint, Tender, is_day_ahead},
        costs::verifiable::OfferMix,
        rulebook::standard_om::Starts,
    },
    storage::caps::offers::Standing,
    values::{Cost, Day, EnergyPrice, Hour, Instant, Percent, ResourceName, coded_enum},
    workflow::{
        action::Tx,
        caps::offers::{self, Judged},
    },
};

pub fn endpoints() -> Vec<Endpoint> {
    vec![
        put("/resources/{name}/offers/{day}", submit, "Make or change a Three-Part Supply Offer")
            .detail("Each hour is judged alone. A part that is left out stays as it is.")
            .needs(Permission::Submit)
            .takes::<ThreePartOffer>()
            .gives::<OfferOutcomes>(),
        get("/resources/{name}/offers/{day}", show, "Read a Resource's offers for a day").gives::<DayOffers>(),
        delete("/resources/{name}/offers/{day}/hours/{hour}", withdraw, "Withdraw an hour's offer")
            .needs(Permission::Submit)
            .gives::<DayOffers>(),
    ]
}

#[derive(Deserialize, ToSchema)]
struct ThreePartOffer {
    hours: BTreeSet<Hour>,
    startup: Option<Starts<Cost>>,
    minimum_energy: Option<EnergyPrice>,
    curve: Option<Vec<OfferPoint>>,
    /// With `oil_percent`, the fuel mix of the parts that are given. Alone, that of the curve.
    gas_percent: Option<Percent>,
    oil_percent: Option<Percent>,
    /// Where starting and minimum energy burn another mix than the curve.
    startup_mix: Option<OfferMix>,
}

coded_enum! {
    OfferStatus {
        Accepted = "accepted", "Accepted";
        Rejected = "rejected", "Rejected";
    }
}

#[derive(Serialize, ToSchema)]
struct OfferOutcomes {
    hours: Vec<OfferOutcome>,
}

#[derive(Serialize, ToSchema)]
struct OfferOutcome {
    hour: Hour,
    status: OfferStatus,
    #[serde(skip_serializing_if = "Option::is_none")]
    code: Option<&'static str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    message: Option<String>,
}

impl From<Judged> for OfferOutcome {
    fn from(Judged { hour, outcome }: Judged) -> Self {
        let (code, message) = outcome.err().map(|refusal| (refusal.code(), refusal.to_string())).unzip();
        Self { hour, status: if code.is_some() { OfferStatus::Rejected } else { OfferStatus::Accepted }, code, message }
    }
}

async fn submit(call: Call) -> Reply {
    let (name, day) = (call.param("name")?, call.param("day")?);
    call.act_on(
        move |tx, ThreePartOffer { hours, startup, minimum_energy, curve, gas_percent, oil_percent, startup_mix }| {
            let tender = Tender { startup, minimum_energy, curve, mix: None, startup_mix }
                .burning(OfferMix::of(gas_percent, oil_percent));
            let tenders = hours.into_iter().map(|hour| (hour, tender.clone())).collect();
            Ok(OfferOutcomes { hours: offers::submit(tx, &name, day, &tenders)?.into_iter().map(Into::into).collect() })
        },
    )
    .await
}

#[derive(Serialize, ToSchema)]
struct DayOffers {
    hours: Vec<HourOffer>,
}

#[derive(Serialize, ToSchema)]
struct HourOffer {
    hour: Hour,
    #[serde(flatten)]
    offer: Tender,
    received_at: Instant,
    /// Whether it came, as it stands, before 10:00 on the day before.
    day_ahead: bool,
}

fn standing(tx: &mut Tx, name: &ResourceName, day: Day) -> Result<DayOffers> {
    let view = |(hour, Standing { offer, recorded_at })| HourOffer {
        hour,
        offer,
        received_at: recorded_at,
        day_ahead: is_day_ahead(day, recorded_at),
    };
    Ok(DayOffers { hours: offers::own(tx, name, day)?.into_iter().map(view).collect() })
}

async fn show(call: Call) -> Reply {
    let (name, day) = (call.param("name")?, call.param("day")?);
    call.show(move |tx| standing(tx, &name, day)).await
}

async fn withdraw(call: Call) -> Reply {
    let (name, day, hour) = (call.param("name")?, call.param("day")?, call.param("hour")?);
    call.act(move |tx| offers::withdraw(tx, &name, day, &[hour].into()).and_then(|_| standing(tx, &name, day))).await
}
