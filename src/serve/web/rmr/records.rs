//! Listing, entering and removing what is recorded of an RMR unit.

use std::collections::BTreeMap;

use itertools::Itertools;

use super::month_page;
use crate::{
    platform::{
        error::{At, Error, Result},
        fields::Fields,
        gather::{All, gather},
    },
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
    let (day, mw) = (form.typed("test_day"), form.typed("tested_mw")).all()?;
    records::put(tx, &name, day, CapacityTest { mw })?;
    back(cx, "The capacity test is recorded.")
}

pub fn revise_om(tx: &mut Tx, cx: &Context) -> Result<Done> {
    let (name, form) = (unit::<RevisedOm>(tx, cx)?, &cx.form);
    let om = gather!(RevisedOm { startup_om: form.typed("startup_om"), variable_om: form.typed("variable_om") });
    let (day, om) = (form.typed("om_day"), om).all()?;
    records::put(tx, &name, day, om)?;
    back(cx, "The O&M is revised, and the cost caps follow it.")
}

/// The day of a report, and its hours.
fn reported_hours(form: &Fields) -> Result<(Day, Vec<Hour>)> {
    let (day, first, last) =
        (form.typed("report_day"), form.optional("first_hour"), form.optional("last_hour")).all()?;
    let check = |name, hour: Option<Hour>| hour.map(|hour| OperatingHour::new(day, hour).at(name)).transpose();
    (check("first_hour", first), check("last_hour", last)).all()?;
    let is_within = |hour: &Hour| first.is_none_or(|first| first <= *hour) && last.is_none_or(|last| *hour <= last);
    let hours = OperatingHour::all(day).map(OperatingHour::hour).filter(is_within).collect_vec();
    if hours.is_empty() { Err(Error::invalid("last_hour", "it cannot be before the first")) } else { Ok((day, hours)) }
}

pub fn availability(tx: &mut Tx, cx: &Context) -> Result<Done> {
    let name = unit::<Availability>(tx, cx)?;
    let ((day, hours), mw) = (reported_hours(&cx.form), cx.form.typed("available_mw")).all()?;
    records::amend(tx, &name, day, |it: &mut Availability| {
        *it = it.with(hours.into_iter().map(|hour| AvailableHour { hour, mw }))
    })?;
    back(cx, "The availability is recorded.")
}

pub fn misconduct(tx: &mut Tx, cx: &Context) -> Result<Done> {
    let (name, form) = (unit::<Misconduct>(tx, cx)?, &cx.form);
    let (day, hour, description) =
        (form.typed("event_day"), form.required("event_hour"), form.required("description")).all()?;
    let event = MisconductEvent { hour, description, excused: cx.is_ticked("excused", "yes") };
    records::amend(tx, &name, day, |it: &mut Misconduct| {
        it.events.retain(|other| other.hour != hour);
        it.events.push(event);
    })
    .map_err(|error| error.moved("day", "event_day").moved("events", "event_hour"))?;
    back(cx, cx.words("The Misconduct Event is recorded, and the QSE is told.", "The Misconduct Event is recorded."))
}

pub fn approve_fuel(tx: &mut Tx, cx: &Context) -> Result<Done> {
    let name = unit::<FuelApproval>(tx, cx)?;
    let (from, through) = (cx.form.typed("first_day"), cx.form.typed("through")).all()?;
    let (warming, testing) = (cx.is_ticked("warming", "yes"), cx.is_ticked("testing", "yes"));
    records::put(tx, &name, from, FuelApproval { through, warming, testing })?;
    back(cx, cx.words("The fuel is approved, and the QSE is told.", "ERCOT's approval is recorded."))
}

pub fn propose_price(tx: &mut Tx, cx: &Context) -> Result<Done> {
    let (Unit { name, .. }, form) = (Unit::load(tx, &cx.param("name")?, Permission::Submit)?, &cx.form);
    let (day, price, reason) = (form.typed("price_day"), form.typed("fuel_price"), form.required("reason")).all()?;
    prices::propose(tx, &name, day, price, reason)?;
    back(
        cx,
        cx.words(
            "Your price is with ERCOT. It applies once it is approved.",
            "The proposal is recorded. Put it to ERCOT yourself, and record the answer here.",
        ),
    )
}

pub fn approve_price(tx: &mut Tx, cx: &Context) -> Result<Done> {
    let (name, form) = (unit::<RevisedPrice>(tx, cx)?, &cx.form);
    records::put(tx, &name, form.required("day")?, RevisedPrice { fuel_price: form.required("fuel_price")? })?;
    back(cx, cx.words("The revised price is approved, and the QSE is told.", "ERCOT's approval is recorded."))
}

pub fn balancing(tx: &mut Tx, cx: &Context) -> Result<Done> {
    let (name, month) = (unit::<BalancingEnergy>(tx, cx)?, cx.param::<Month>("month")?);
    let share = gather!(BalancingEnergy {
        balancing_mwh: cx.form.typed("balancing_mwh"),
        total_mwh: cx.form.typed("total_mwh")
    })?;
    records::put(tx, &name, month.first_day(), share)?;
    back(cx, "The Balancing Energy is recorded.")
}

pub fn forecast(tx: &mut Tx, cx: &Context) -> Result<Done> {
    let (name, form) = (unit::<Forecasts>(tx, cx)?, &cx.form);
    let forecast = gather!(Forecast {
        hours: form.required("hours"),
        mwh: form.typed("mwh"),
        starts: form.required("starts"),
        pattern: form.optional("pattern")
    });
    let (horizon, from, forecast) = (form.required("horizon"), form.typed("forecast_day"), forecast).all()?;
    records::amend(tx, &name, from, |it: &mut Forecasts| it.set(horizon, forecast))?;
    back(cx, cx.words("The forecast is posted, for all to read.", "ERCOT's forecast is recorded."))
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
