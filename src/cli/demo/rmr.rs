//! The demo's RMR unit: a short Agreement with one month trued up and one due, and a renewal from today.

use rust_decimal::{Decimal, dec};
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use super::{
    Script, in_house,
    market::{ADMIN, OFFICER, TRADER, VALIDATOR},
    value,
};
use crate::{
    platform::error::{Error, Result},
    rules::{
        claims::DocumentKind,
        market::{registration::Resource, terms::SettlementTerms},
        rmr::{
            RmrFiling,
            agreement::last_day,
            records::{Availability, CapacityTest, Forecasts, FuelApproval, Misconduct},
        },
        settlement::intervals::{AN_HOUR, Intervals},
    },
    values::{Day, Month, OperatingHour},
    workflow::{
        action::Tx,
        caps::cost_caps,
        claims::{
            Target,
            attest::{self, Signatory},
            documents::Upload,
            upload,
        },
        market::registry,
        rmr::{agreements, filings, records, review},
        ruc::commitments,
        settlement::readings,
    },
};

const UNIT: &str = "JUNIPER_ST1";
const POINT: &str = "JUNIPER_RN";

fn read<T: DeserializeOwned>(json: Value) -> Result<T> {
    Ok(serde_json::from_value(json)?)
}

pub fn write(script: &mut Script) {
    let today = script.day(0);
    let (due, trued_up) = (today.month().previous(), today.month().previous().previous());
    let (from, through) = (last_day(trued_up).minus(4), due.first_day().plus(3));
    script.at(from.minus(2).at(10), Some(ADMIN), move |tx| enter(tx, from, through));
    let warming = FuelApproval { through, warming: true, testing: false };
    script
        .at(from.minus(1).at(10), Some(VALIDATOR), move |tx| records::put(tx, &value(UNIT)?, from, warming).map(drop));
    for day in [from.plus(1), from.plus(2), through.minus(1)] {
        script.at(day.plus(1).at(7), Some(ADMIN), move |tx| run(tx, day));
    }
    script.at(from.plus(4).at(9), Some(ADMIN), move |tx| mishap(tx, from.plus(3)));
    script.at(due.first_day().plus(8).at(11), Some(TRADER), move |tx| file(tx, trued_up, from));
    script.at(due.first_day().plus(9).at(9), Some(OFFICER), move |tx| swear(tx, trued_up));
    if script.in_house {
        let send = move |tx: &mut Tx| filing(tx, trued_up).and_then(|it| in_house::send::<RmrFiling>(tx, it));
        script.at(due.first_day().plus(9).at(15), Some(TRADER), send);
    }
    script.at(due.first_day().plus(13).at(14), Some(VALIDATOR), move |tx| approve(tx, trued_up));
    script.at(today.minus(1).at(15), Some(ADMIN), move |tx| renew(tx, today));
}

/// The budget and the limits follow the length of the term.
fn agree(tx: &mut Tx, from: Day, through: Day) -> Result<()> {
    let days = from.through(through).count();
    let terms = json!({
        "through": through, "capacity_mw": 100, "target_availability_percent": 92, "standby_per_hour": 950,
        "startup_fuel": 1200, "fuel_adder": "0.50", "input_output": [100, 9, "0.005", 0],
        "startup_om": 2600, "variable_om": "4.75",
        "budget": { "fuel": days * 9_000, "non_capital": days * 21_000, "capital": days * 1_500 },
        "limits": { "hours": days * 3, "mwh": days * 250, "starts": days.div_ceil(3) },
    });
    agreements::put(tx, &value(UNIT)?, from, read(terms)?).map(drop)
}

fn enter(tx: &mut Tx, from: Day, through: Day) -> Result<()> {
    let registration = json!({ "qse": "CAPROCK", "commercial_operations_date": "1968-05-01", "lsl": 30, "hsl": 100 });
    let resource = Resource { name: value(UNIT)?, registration: read(registration)? };
    registry::put_resource(tx, &resource)?;
    let terms: SettlementTerms = read(json!({ "category": "reheat-boiler", "settlement_point": POINT }))?;
    cost_caps::put_terms(tx, &resource.name, from, Some(&terms))?;
    agree(tx, from, through)?;
    records::put(tx, &resource.name, from, CapacityTest { mw: value(95)? }).map(drop)
}

/// Hours ending 15 to 20, from a cold start.
fn run(tx: &mut Tx, day: Day) -> Result<()> {
    let (name, mut metered, mut prices) = (value(UNIT)?, Intervals::default(), Intervals::default());
    let hours: Vec<_> = OperatingHour::all(day).filter(|it| (15..=20).contains(&it.hour().report_number())).collect();
    for (hour, mw) in hours.iter().zip([40, 70, 95, 95, 80, 45].map(Decimal::from)) {
        for place in (Intervals::first_of(*hour)..).take(AN_HOUR) {
            metered.put(place, mw / dec!(4));
            prices.put(place, dec!(19.50) + mw / dec!(5));
        }
    }
    let instructed: Vec<_> = hours.iter().map(|it| json!({ "hour": it.hour(), "by": "rmr" })).collect();
    let starts = json!([{ "hour": "15", "warmth": "cold", "eligible": true }]);
    commitments::put(tx, &name, day, read(json!({ "hours": instructed, "starts": starts }))?)?;
    readings::put_metered(tx, &name, day, metered)?;
    readings::put_prices(tx, &value(POINT)?, day, prices).map(drop)
}

fn mishap(tx: &mut Tx, day: Day) -> Result<()> {
    let out: Vec<_> = OperatingHour::all(day).skip(8).map(|it| json!({ "hour": it.hour(), "mw": 0 })).collect();
    records::put::<Availability>(tx, &value(UNIT)?, day, read(json!({ "hours": out }))?)?;
    let event = json!({ "hour": "9", "description": "A boiler tube leak was reported late", "excused": true });
    records::put::<Misconduct>(tx, &value(UNIT)?, day, read(json!({ "events": [event] }))?).map(drop)
}

fn file(tx: &mut Tx, month: Month, warmed_on: Day) -> Result<()> {
    let costs = json!([
        { "category": "fuel", "description": "Gas and transport", "amount": "44180.25" },
        { "category": "warming-fuel", "description": "Boiler warming", "amount": "1260.00", "day": warmed_on },
        { "category": "non-capital", "description": "Labor and materials", "amount": "98400.00" },
        { "category": "non-capital", "description": "Head office allocation", "amount": "6500.00" },
        { "category": "capital", "description": "Feedwater pump", "amount": "7200.00" },
    ]);
    let (_, filing) = filings::file(tx, &value(UNIT)?, month, read(costs)?)?;
    let invoice = tx.app.vault.stage("INVENTED INVOICES, for the Fuelcase demo\n".as_bytes())?;
    let (name, contents) = (value(format!("invoices-{month}.txt"))?, tx.app.vault.keep(invoice)?);
    let uploads = vec![Upload { kind: DocumentKind::Invoice, name, contents }];
    upload::upload::<RmrFiling>(tx, filing.number.into(), None, uploads).map(drop)
}

fn filing(tx: &mut Tx, month: Month) -> Result<Target> {
    let filing = filings::of_months(tx, &value(UNIT)?, month..=month)?.pop();
    Ok(filing.ok_or(Error::NotFound("RMR filing"))?.number.into())
}

fn swear(tx: &mut Tx, month: Month) -> Result<()> {
    let (target, signatory) =
        (filing(tx, month)?, Signatory { name: value("Omar Officer")?, title: value("Treasurer")? });
    attest::attest::<RmrFiling>(tx, target, signatory).map(drop)
}

fn approve(tx: &mut Tx, month: Month) -> Result<()> {
    let verdict = json!({
        "reason": "The head office would have cost the same with the unit mothballed, so its allocation is left out.",
        "costs": [
            { "category": "fuel", "amount": "44180.25" }, { "category": "warming-fuel", "amount": "1260.00" },
            { "category": "non-capital", "amount": "98400.00" }, { "category": "capital", "amount": "7200.00" },
        ],
    });
    let target = filing(tx, month)?;
    review::approve(tx, target, read(verdict)?).map(drop)
}

fn renew(tx: &mut Tx, from: Day) -> Result<()> {
    agree(tx, from, from.plus_years(1).minus(1))?;
    let forecasts = json!({
        "annual": { "hours": 640, "mwh": 47_000, "starts": 85, "pattern": "Summer afternoons, and winter cold spells" },
        "monthly": { "hours": 18, "mwh": 1_300, "starts": 3 },
        "week_ahead": { "hours": 6, "mwh": 425, "starts": 1, "pattern": "One evening, during a line outage" },
    });
    records::put::<Forecasts>(tx, &value(UNIT)?, from, read(forecasts)?).map(drop)
}
