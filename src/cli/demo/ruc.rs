//! The demo's categories and offers, and the two storm days on which ERCOT ordered a unit to run.

use rust_decimal::{Decimal, dec};
use serde_json::json;

use super::{
    Script,
    market::{ADMIN, BEGAN, TRADER, UNITS, Unit, fip},
    value,
};
use crate::{
    platform::error::Result,
    rules::{
        caps::offer::{self, Tender},
        settlement::intervals::{AN_HOUR, Intervals},
    },
    values::{Day, Hour, OperatingHour, to_cents},
    workflow::{
        action::Tx,
        caps::{cost_caps, offers},
        ruc::commitments,
        settlement::readings,
    },
};

/// In the order of `UNITS`.
const CATEGORIES: [&str; 7] = [
    "simple-cycle-large",
    "simple-cycle-large",
    "reheat-boiler",
    "combined-cycle-large",
    "simple-cycle-small",
    "reheat-boiler",
    "simple-cycle-small",
];
const ORDERED: [&str; 5] = ["6", "7", "8", "9", "10"];
/// As days ago, each with the price that the morning began at.
const DAYS: [(u16, u16); 2] = [(12, 150), (11, 210)];

fn point(unit: Unit) -> String {
    format!("{}_RN", unit.name.split('_').next().unwrap_or(unit.name))
}

pub fn write(script: &mut Script) {
    let (first, today, [unit, ..]) = (script.day(BEGAN), script.day(0), UNITS);
    script.on(BEGAN, 9, ADMIN, move |tx| categorise(tx, first, today));
    for (ago, price) in DAYS {
        let day = script.day(ago);
        script.on(ago + 1, 9, TRADER, move |tx| offer(tx, unit, day, fip(ago + 1)));
        script.on(ago + 1, 15, ADMIN, move |tx| commit(tx, unit, day));
        script.on(ago - 1, 7, ADMIN, move |tx| meter(tx, unit, day, price));
    }
    script.at(script.now, Some(TRADER), move |tx| offer(tx, unit, today.plus(1), fip(0)));
}

fn categorise(tx: &mut Tx, first: Day, today: Day) -> Result<()> {
    let in_house = tx.app.is_in_house();
    for (unit, category) in UNITS.into_iter().zip(CATEGORIES).filter(|(unit, _)| unit.is_shown(in_house)) {
        let turbines = category.starts_with("combined").then_some(2);
        let terms = json!({ "category": category, "settlement_point": point(unit), "combustion_turbines": turbines });
        cost_caps::put_terms(tx, &value(unit.name)?, first, Some(&serde_json::from_value(terms)?))?;
    }
    first
        .through(today.plus(1))
        .filter(|day| *day == first || *day == day.month().first_day())
        .try_for_each(|day| cost_caps::put_proxy_heat_rate(tx, day.month(), value("9.5")?).map(drop))
}

/// Its top is steep enough for the cap to cut.
fn offer(tx: &mut Tx, unit: Unit, day: Day, fip: Decimal) -> Result<()> {
    let priced = |fuel: u16, om: u16| to_cents(Decimal::from(fuel) * fip + Decimal::from(om));
    let curve = [(30, 10), (60, 12), (85, 15), (100, 24)]
        .map(|(percent, rate)| json!({ "mw": unit.hsl * percent / 100, "price": priced(rate, 5) }));
    let tender: Tender = serde_json::from_value(json!({
        "startup": { "hot": priced(420, 1500), "intermediate": priced(600, 2000), "cold": priced(800, 2600) },
        "minimum_energy": priced(28, 5), "curve": curve, "mix": { "gas_percent": 100, "oil_percent": 0 },
    }))?;
    let open = OperatingHour::all(day).filter(|&hour| offer::check_open(hour, tx.now).is_ok());
    offers::submit(tx, &value(unit.name)?, day, &open.map(|hour| (hour.hour(), tender.clone())).collect()).map(drop)
}

fn commit(tx: &mut Tx, unit: Unit, day: Day) -> Result<()> {
    let hours = ORDERED.map(|hour| json!({ "hour": hour, "by": "ruc" }));
    let given = json!({ "hours": hours, "starts": [{ "hour": ORDERED.first(), "warmth": "cold", "eligible": true }] });
    commitments::put(tx, &value(unit.name)?, day, serde_json::from_value(given)?).map(drop)
}

fn meter(tx: &mut Tx, unit: Unit, day: Day, price: u16) -> Result<()> {
    let (mut prices, mut metered) = (Intervals::default(), Intervals::default());
    let first: Hour = value("6")?;
    let hours = OperatingHour::all(day).filter(|it| it.hour() >= first).take(ORDERED.len());
    for (step, place) in
        (0_u16..).zip(hours.flat_map(|hour| (0..AN_HOUR).map(move |index| Intervals::first_of(hour) + index)))
    {
        let rise = step.min(19 - step);
        prices.put(place, Decimal::from(price + rise * 11) + dec!(0.35));
        metered.put(place, Decimal::from(unit.hsl * (18 + rise * 8).min(80) / 100) / Decimal::from(AN_HOUR));
    }
    readings::put_prices(tx, &value(point(unit))?, day, prices)?;
    readings::put_metered(tx, &value(unit.name)?, day, metered).map(drop)
}
