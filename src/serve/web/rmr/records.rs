//! Listing, entering and removing what is recorded of an RMR unit. The forms share a page, so no two share a field.

use std::{collections::BTreeMap, ops::RangeInclusive};

use itertools::Itertools;

use super::{month_page, required_figure};
use crate::{
    platform::error::{At, Error, Result},
    rules::{
        accounts::access::Permission,
        rmr::records::{
            Availability, AvailableHour, BalancingEnergy, CapacityTest, Forecast, Forecasts, FuelApproval, Misconduct,
            MisconductEvent, RevisedOm, RevisedPrice,
        },
    },
    serve::web::frame::{Context, Done},
    values::{Day, Hour, Labelled, Month, OperatingHour, ResourceName, coded_enum, hours_ending},
    workflow::{
        action::Tx,
        rmr::{
            prices,
            records::{self, Entry, Records},
            unit::Unit,
        },
    },
};

coded_enum! {
    RecordKind {
        Test = "test", "Capacity test";
        Om = "om", "Revised O&M";
        Availability = "availability", "Availability";
        Misconduct = "misconduct", "Misconduct";
        Fuel = "fuel", "Fuel approved";
        Proposal = "proposal", "Price proposed";
        Price = "price", "Revised fuel price";
        Balancing = "balancing", "Balancing Energy";
        Forecast = "forecast", "Forecast";
    }
}

pub struct Listed {
    pub kind: RecordKind,
    pub day: Day,
    /// Of a Misconduct Event.
    pub hour: Option<Hour>,
    pub text: String,
    pub is_removable: bool,
}

pub fn listed(cx: &Context, all: &Records, month: Month) -> Vec<Listed> {
    let line = |kind, day: &Day, text: String| {
        let is_validators = matches!(kind, RecordKind::Fuel | RecordKind::Price);
        let is_removable = if is_validators { cx.may_validate() } else { cx.may_maintain() };
        Listed { kind, day: *day, hour: None, text, is_removable }
    };
    let tests =
        standing(&all.capacity_tests, month).map(|(day, it)| line(RecordKind::Test, day, format!("{} MW", it.mw)));
    let om = standing(&all.revised_om, month).map(|(day, it)| {
        line(RecordKind::Om, day, format!("${} a start, and ${} a MWh", it.startup_om, it.variable_om))
    });
    let availability = all.availability.iter().map(|(day, it)| line(RecordKind::Availability, day, reported(*day, it)));
    let misconduct =
        all.misconduct.iter().flat_map(|(day, it)| it.events.iter().map(move |it| (day, it))).map(|(day, it)| {
            let text =
                format!("Hour ending {}, {}excused: {}", it.hour, if it.excused { "" } else { "not " }, it.description);
            Listed { hour: Some(it.hour), ..line(RecordKind::Misconduct, day, text) }
        });
    let fuel = all.fuel_approvals.iter().map(|(day, it)| {
        let purposes = [(it.warming, "warming"), (it.testing, "testing")].into_iter().filter(|it| it.0).map(|it| it.1);
        line(RecordKind::Fuel, day, format!("For {}, through {}", purposes.format(" and "), it.through))
    });
    let prices = all.revised_prices.iter().map(|(day, it)| line(RecordKind::Price, day, format!("${}", it.fuel_price)));
    let balancing = all.balancing_energy.map(|it| {
        line(RecordKind::Balancing, &month.first_day(), format!("{} of {} MWh", it.balancing_mwh, it.total_mwh))
    });
    let forecasts = all.forecasts.iter().map(|(day, it)| {
        let each = it.each().map(|(horizon, it)| format!("{}: {} hours, {} MWh", horizon.label(), it.hours, it.mwh));
        line(RecordKind::Forecast, day, { each }.join("; "))
    });
    tests
        .chain(om)
        .chain(misconduct)
        .chain(fuel)
        .chain(prices)
        .chain(balancing)
        .chain(forecasts)
        .chain(availability)
        .collect()
}

/// The one that stood when the month began, and those after it.
fn standing<T>(all: &BTreeMap<Day, T>, month: Month) -> impl Iterator<Item = (&Day, &T)> {
    all.range(all.range(..=month.first_day()).next_back().map_or(Day::FIRST, |(day, _)| *day)..)
}

fn reported(day: Day, report: &Availability) -> String {
    let by_level = report.hours.iter().map(|it| (it.mw, it.hour)).into_group_map();
    let levels = by_level.len();
    let lowest =
        by_level.into_iter().sorted().take(2).map(|(mw, hours)| format!("{mw} MW in {}", hours_ending(day, hours)));
    lowest.chain((levels > 2).then(|| "more in the rest".to_owned())).join("; ")
}

/// The unit in the path, if the actor may enter an `E` for it. That comes before any fault in the form.
fn unit<E: Entry>(tx: &mut Tx, cx: &Context) -> Result<ResourceName> {
    Ok(Unit::load(tx, &cx.param("name")?, E::BY)?.name)
}

fn back(cx: &Context, message: &str) -> Result<Done> {
    Ok(Done::new(month_page(&cx.param("name")?, cx.param("month")?), message))
}

pub fn test(tx: &mut Tx, cx: &Context) -> Result<Done> {
    let (name, form) = (unit::<CapacityTest>(tx, cx)?, &cx.form);
    records::put(tx, &name, form.required("test_day")?, CapacityTest { mw: required_figure(form, "tested_mw")? })?;
    back(cx, "The capacity test is recorded.")
}

pub fn revise_om(tx: &mut Tx, cx: &Context) -> Result<Done> {
    let (name, form) = (unit::<RevisedOm>(tx, cx)?, &cx.form);
    let om = RevisedOm { startup_om: required_figure(form, "startup_om")?, variable_om: form.required("variable_om")? };
    records::put(tx, &name, form.required("om_day")?, om)?;
    back(cx, "The O&M is revised, and the cost caps follow it.")
}

fn hours_between(cx: &Context, day: Day) -> Result<RangeInclusive<Hour>> {
    let end = |name, usual: Option<OperatingHour>| match cx.form.optional(name)? {
        Some(hour) => OperatingHour::new(day, hour).at(name).map(|_| hour),
        None => usual.map(OperatingHour::hour).ok_or_else(|| Error::invalid(name, "this is required")),
    };
    let hours = end("first_hour", OperatingHour::all(day).next())?..=end("last_hour", OperatingHour::all(day).last())?;
    if hours.is_empty() { Err(Error::invalid("last_hour", "it cannot be before the first")) } else { Ok(hours) }
}

pub fn availability(tx: &mut Tx, cx: &Context) -> Result<Done> {
    let (name, day) = (unit::<Availability>(tx, cx)?, cx.form.required("report_day")?);
    let (range, mw) = (hours_between(cx, day)?, required_figure(&cx.form, "available_mw")?);
    let hours = OperatingHour::all(day).map(OperatingHour::hour).filter(|hour| range.contains(hour));
    records::amend(tx, &name, day, |it: &mut Availability| {
        *it = it.with(hours.map(|hour| AvailableHour { hour, mw }))
    })?;
    back(cx, "The availability is recorded.")
}

pub fn misconduct(tx: &mut Tx, cx: &Context) -> Result<Done> {
    let (name, form) = (unit::<Misconduct>(tx, cx)?, &cx.form);
    let (day, hour) = (form.required("event_day")?, form.required("event_hour")?);
    let event =
        MisconductEvent { hour, description: form.required("description")?, excused: cx.is_ticked("excused", "yes") };
    records::amend(tx, &name, day, |it: &mut Misconduct| {
        it.events.retain(|other| other.hour != hour);
        it.events.push(event);
    })?;
    back(cx, "The Misconduct Event is recorded, and the QSE is told.")
}

pub fn approve_fuel(tx: &mut Tx, cx: &Context) -> Result<Done> {
    let (name, from) = (unit::<FuelApproval>(tx, cx)?, cx.form.required("first_day")?);
    let (warming, testing) = (cx.is_ticked("warming", "yes"), cx.is_ticked("testing", "yes"));
    records::put(tx, &name, from, FuelApproval { through: cx.form.required("through")?, warming, testing })?;
    back(cx, "The fuel is approved, and the QSE is told.")
}

pub fn propose_price(tx: &mut Tx, cx: &Context) -> Result<Done> {
    let (Unit { name, .. }, form) = (Unit::load(tx, &cx.param("name")?, Permission::Submit)?, &cx.form);
    prices::propose(tx, &name, form.required("price_day")?, form.required("fuel_price")?, form.required("reason")?)?;
    back(cx, "Your price is with ERCOT. It applies once it is approved.")
}

pub fn approve_price(tx: &mut Tx, cx: &Context) -> Result<Done> {
    let (name, form) = (unit::<RevisedPrice>(tx, cx)?, &cx.form);
    records::put(tx, &name, form.required("day")?, RevisedPrice { fuel_price: form.required("fuel_price")? })?;
    back(cx, "The revised price is approved, and the QSE is told.")
}

pub fn balancing(tx: &mut Tx, cx: &Context) -> Result<Done> {
    let (name, month) = (unit::<BalancingEnergy>(tx, cx)?, cx.param::<Month>("month")?);
    let share = BalancingEnergy {
        balancing_mwh: required_figure(&cx.form, "balancing_mwh")?,
        total_mwh: required_figure(&cx.form, "total_mwh")?,
    };
    records::put(tx, &name, month.first_day(), share)?;
    back(cx, "The Balancing Energy is recorded.")
}

pub fn forecast(tx: &mut Tx, cx: &Context) -> Result<Done> {
    let (name, form) = (unit::<Forecasts>(tx, cx)?, &cx.form);
    let (from, horizon) = (form.required("forecast_day")?, form.required("horizon")?);
    let forecast = Forecast {
        hours: form.required("hours")?,
        mwh: required_figure(form, "mwh")?,
        starts: form.required("starts")?,
        pattern: form.optional("pattern")?,
    };
    records::amend(tx, &name, from, |it: &mut Forecasts| it.set(horizon, forecast))?;
    back(cx, "The forecast is posted, for all to read.")
}

pub fn remove(tx: &mut Tx, cx: &Context) -> Result<Done> {
    let (name, day) = (&cx.param("name")?, cx.form.required("day")?);
    match cx.form.required("record")? {
        RecordKind::Test => records::remove::<CapacityTest>(tx, name, day)?,
        RecordKind::Om => records::remove::<RevisedOm>(tx, name, day)?,
        RecordKind::Availability => records::remove::<Availability>(tx, name, day)?,
        RecordKind::Fuel => records::remove::<FuelApproval>(tx, name, day)?,
        RecordKind::Proposal => prices::dismiss(tx, name, day)?,
        RecordKind::Price => records::remove::<RevisedPrice>(tx, name, day)?,
        RecordKind::Balancing => records::remove::<BalancingEnergy>(tx, name, day)?,
        RecordKind::Forecast => records::remove::<Forecasts>(tx, name, day)?,
        RecordKind::Misconduct => {
            let hour: Hour = cx.form.required("hour")?;
            records::amend(tx, name, day, |it: &mut Misconduct| it.events.retain(|other| other.hour != hour))?;
        }
    }
    back(cx, "It is removed.")
}
