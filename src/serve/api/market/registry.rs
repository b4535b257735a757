//! QSEs, Resources, their costs, fuel prices and holidays.

use chrono::Datelike;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::{
    platform::error::Result,
    rules::{
        accounts::access::Permission,
        costs::verifiable::VerifiableCosts,
        market::{
            FuelIndex,
            registration::{Registration, Resource},
        },
    },
    serve::api::frame::{
        call::{Call, Reply},
        endpoint::{Endpoint, delete, get, put},
        parameters::YEAR,
    },
    storage::{db::Page, market::registry::Qse},
    values::{Day, FuelPrice, Line, Month, Percent, ResourceName},
    workflow::{
        action::{Tx, access},
        changes::what_if::Reach,
        costs::approved,
        market::{
            fuel_prices::{self, DayPrices},
            holidays, registry,
        },
    },
};

pub fn endpoints() -> Vec<Endpoint> {
    vec![
        get("/qses", qses, "List QSEs").lists::<Qse>(),
        put("/qses/{code}", put_qse, "Register or rename a QSE")
            .needs(Permission::Maintain)
            .takes::<Named>()
            .gives::<Qse>(),
        get("/resources", resources, "List Resources").lists::<Resource>(),
        get("/resources/{name}", resource, "Read a Resource").gives::<Resource>(),
        put("/resources/{name}", put_resource, "Register or change a Resource")
            .needs(Permission::Maintain)
            .takes::<Registration>()
            .gives::<Resource>(),
        get("/resources/{name}/verifiable-costs", verifiable_costs, "List a Resource's approved costs")
            .lists::<CostsView>(),
        put("/resources/{name}/verifiable-costs/{day}", put_verifiable_costs, "Set approved costs from a day on")
            .needs(Permission::Maintain)
            .takes::<VerifiableCosts>()
            .gives_or_previews::<CostsView>(),
        get("/resources/{name}/capacity-factors", capacity_factors, "List a Resource's capacity factors")
            .lists::<FactorView>(),
        put("/resources/{name}/capacity-factors/{month}", put_capacity_factor, "Set a month's capacity factor")
            .needs(Permission::Maintain)
            .takes::<Factor>()
            .gives::<FactorView>(),
        get("/fuel-prices/{day}", fuel_prices, "Read the index prices that apply on a day").gives::<ApplyingPrices>(),
        put("/fuel-prices/{day}", put_fuel_prices, "Set a day's index prices")
            .needs(Permission::Maintain)
            .takes::<OwnPrices>()
            .gives_or_previews::<ApplyingPrices>(),
        get("/holidays", holidays, "List a year's holidays").query(&[YEAR]).lists::<Holiday>(),
        put("/holidays/{day}", put_holiday, "Make a day a holiday")
            .needs(Permission::Maintain)
            .takes::<Named>()
            .lists::<Holiday>(),
        delete("/holidays/{day}", delete_holiday, "Take a holiday off the calendar")
            .needs(Permission::Maintain)
            .lists::<Holiday>(),
    ]
}

#[derive(Deserialize, ToSchema)]
struct Named {
    name: Line,
}

async fn qses(call: Call) -> Reply {
    call.show(|tx| registry::qses(tx).map(Page::whole)).await
}

async fn put_qse(call: Call) -> Reply {
    let code = call.param("code")?;
    call.act_on(move |tx, Named { name }| {
        let qse = Qse { code, name };
        registry::put_qse(tx, &qse).map(|_| qse)
    })
    .await
}

async fn resources(call: Call) -> Reply {
    call.show(|tx| registry::resources(tx).map(Page::whole)).await
}

async fn resource(call: Call) -> Reply {
    let name = call.param("name")?;
    call.show(move |tx| access::resource(tx, &name, Permission::Read)).await
}

async fn put_resource(call: Call) -> Reply {
    let name = call.param("name")?;
    call.act_on(move |tx, registration| {
        let resource = Resource { name, registration };
        registry::put_resource(tx, &resource).map(|_| resource)
    })
    .await
}

#[derive(Serialize, ToSchema)]
struct CostsView {
    effective_on: Day,
    #[serde(flatten)]
    costs: VerifiableCosts,
}

async fn verifiable_costs(call: Call) -> Reply {
    let name = call.param("name")?;
    call.show(move |tx| {
        Ok(Page::whole(approved::verifiable_costs(tx, &name)?)
            .map(|set| CostsView { effective_on: set.effective_on, costs: set.costs }))
    })
    .await
}

async fn put_verifiable_costs(call: Call) -> Reply {
    let (name, effective_on): (ResourceName, _) = (call.param("name")?, call.param("day")?);
    let reach = Reach { resource: Some(name.clone()), from: effective_on };
    call.correct(
        reach,
        move |tx, costs| approved::put_verifiable_costs(tx, &name, effective_on, costs),
        move |_, costs| Ok(CostsView { effective_on, costs }),
    )
    .await
}

#[derive(Deserialize, ToSchema)]
struct Factor {
    percent: Percent,
}

#[derive(Serialize, ToSchema)]
struct FactorView {
    month: Month,
    percent: Percent,
}

async fn capacity_factors(call: Call) -> Reply {
    let name = call.param("name")?;
    call.show(move |tx| {
        Ok(Page::whole(approved::capacity_factors(tx, &name)?)
            .map(|it| FactorView { month: it.month, percent: it.percent }))
    })
    .await
}

async fn put_capacity_factor(call: Call) -> Reply {
    let (name, month) = (call.param("name")?, call.param("month")?);
    call.act_on(move |tx, Factor { percent }| {
        approved::put_capacity_factor(tx, &name, month, percent).map(|_| FactorView { month, percent })
    })
    .await
}

#[derive(Deserialize, ToSchema)]
struct OwnPrices {
    fip: FuelPrice,
    fop: Option<FuelPrice>,
}

#[derive(Serialize, ToSchema)]
struct ApplyingPrices {
    fip: Option<FuelPrice>,
    fip_day: Option<Day>,
    fop: Option<FuelPrice>,
    fop_day: Option<Day>,
}

fn applying(tx: &mut Tx, day: Day) -> Result<ApplyingPrices> {
    let mut look_up =
        |index| fuel_prices::applying(tx, index, day).map(|found| found.map(|it| (it.price, it.day)).unzip());
    let ((fip, fip_day), (fop, fop_day)) = (look_up(FuelIndex::Fip)?, look_up(FuelIndex::Fop)?);
    Ok(ApplyingPrices { fip, fip_day, fop, fop_day })
}

async fn fuel_prices(call: Call) -> Reply {
    let day = call.param("day")?;
    call.show(move |tx| applying(tx, day)).await
}

async fn put_fuel_prices(call: Call) -> Reply {
    let day = call.param("day")?;
    let change =
        move |tx: &mut Tx, it: &OwnPrices| fuel_prices::put_day(tx, day, DayPrices { fip: Some(it.fip), fop: it.fop });
    call.correct(Reach { resource: None, from: day }, change, move |tx, _| applying(tx, day)).await
}

#[derive(Serialize, ToSchema)]
struct Holiday {
    day: Day,
    name: String,
}

fn holidays_of(tx: &mut Tx, year: i32) -> Result<Page<Holiday>> {
    Ok(Page::whole(holidays::of_year(tx, year)?).map(|(day, name)| Holiday { day, name }))
}

async fn holidays(call: Call) -> Reply {
    let year = call.query.optional("year")?;
    call.show(move |tx| holidays_of(tx, year.unwrap_or(tx.now.day().date().year()))).await
}

async fn put_holiday(call: Call) -> Reply {
    let day: Day = call.param("day")?;
    call.act_on(move |tx, Named { name }| {
        holidays::correct(tx, day, Some(&name)).and_then(|()| holidays_of(tx, day.date().year()))
    })
    .await
}

async fn delete_holiday(call: Call) -> Reply {
    let day: Day = call.param("day")?;
    call.act(move |tx| holidays::correct(tx, day, None).and_then(|()| holidays_of(tx, day.date().year()))).await
}
