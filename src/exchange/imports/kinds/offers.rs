//! A QSE's Three-Part Supply Offers, with each curve's points across its row.

use std::collections::{BTreeMap, BTreeSet};

use itertools::Itertools;
use serde::{Deserialize, Serialize};

use crate::{
    exchange::imports::{Action, Batch, Entry, Kind, Plan, Reading, Rows, screen::STATUS},
    platform::error::{Error, Fault, Result},
    rules::{
        accounts::access::Permission,
        caps::offer::{self, OfferPoint, Tender},
        costs::verifiable::OfferMix,
        rulebook::standard_om::Starts,
    },
    sheet::{Column, Measure, Row, Value},
    storage::{caps::offers as stored, db::Among, market::representations},
    values::{Day, Hour, OperatingHour, ResourceName, hours_ending, padded},
    workflow::{
        action::{Effect, Tx, access},
        caps::offers,
    },
};

macro_rules! start {
    ($key:literal, $label:literal, $($warmth:literal)+) => {
        Column::optional($key, $label, &[$(
            concat!("start up ", $warmth), concat!($warmth, " start"), concat!($warmth, " startup"),
            concat!($warmth, " start cost"), concat!($warmth, " startup cost"), concat!($warmth, " start offer"),
            concat!($warmth, " start price"), concat!("start up ", $warmth, " offer"), $warmth
        ),+]).of(Measure::Money)
    };
}

const HOT: Column = start!("startup_hot", "Hot start ($)", "hot");
const INTERMEDIATE: Column = start!("startup_intermediate", "Intermediate start ($)", "intermediate" "inter" "warm");
const COLD: Column = start!("startup_cold", "Cold start ($)", "cold");
const MINIMUM: Column = Column::optional(
    "minimum_energy",
    "Minimum energy ($/MWh)",
    &[
        "min gen cost",
        "min energy",
        "minimum energy offer",
        "minimum energy price",
        "minimum energy cost",
        "min energy cost",
        "min energy price",
        "meo",
    ],
)
.of(Measure::EnergyPrice);
const GAS: Column =
    Column::optional("gas_percent", "Gas (%)", &["gas", "gas pct", "fip percent", "fip pct"]).of(Measure::Percent);
const OIL: Column =
    Column::optional("oil_percent", "Oil (%)", &["oil", "oil pct", "fop percent", "fop pct"]).of(Measure::Percent);
const STARTUP_GAS: Column =
    Column::optional("startup_gas_percent", "Gas to start, if it differs (%)", &["startup gas"]).of(Measure::Percent);
const STARTUP_OIL: Column =
    Column::optional("startup_oil_percent", "Oil to start, if it differs (%)", &["startup oil"]).of(Measure::Percent);
/// ERCOT's disclosures hold the whole market.
const QSE: Column = Column::extra("qse", "QSE", &["qse code", "qse name"]);

/// The columns above, then a pair for each point.
macro_rules! columns {
    ($($point:literal)+) => {&[
        Column::RESOURCE, Column::OPERATING_DAY, Column::HOUR,
        HOT, INTERMEDIATE, COLD, MINIMUM, GAS, OIL, STARTUP_GAS, STARTUP_OIL,
        $(
            Column::optional(
                concat!("mw_", $point),
                concat!("Point ", $point, ": MW"),
                &[concat!("qse submitted curve mw ", $point), concat!("curve mw ", $point), concat!("quantity ", $point),
                  concat!("point ", $point, " mw")],
            ).of(Measure::Power),
            Column::optional(
                concat!("price_", $point),
                concat!("Point ", $point, ": price ($/MWh)"),
                &[concat!("qse submitted curve price ", $point), concat!("curve price ", $point),
                  concat!("offer price ", $point), concat!("point ", $point, " price")],
            ).of(Measure::EnergyPrice),
        )+
        Column::REPEATED_HOUR, Column::LAST_DAY, Column::FIRST_HOUR, Column::TIME_ZONE, QSE, STATUS, BEYOND,
    ]};
}

/// So that a longer curve is refused, and not cut short.
const BEYOND: Column =
    Column::extra("mw_11", "Point 11, which is too many", &["qse submitted curve mw 11", "curve mw 11"]);
const COLUMNS: &[Column] = columns!(1 2 3 4 5 6 7 8 9 10);

pub const KINDS: &[Kind] = &[Kind {
    code: "offers",
    label: "Three-Part Supply Offers",
    about: "A row for a Resource and an hour or a range, with the curve's points across it. An empty part stays as it is. If any hour would be refused, none is taken.",
    columns: COLUMNS,
    permission: Permission::Submit,
    plan,
    list,
}];

/// One row's offer for one day, as the row has it.
#[derive(Serialize, Deserialize, PartialEq)]
pub struct Change {
    name: ResourceName,
    day: Day,
    hours: Vec<Hour>,
    tender: Tender,
}

impl Change {
    pub fn carry_out(&self, tx: &mut Tx) -> Result<Effect> {
        let Self { name, day, tender, .. } = self;
        let standing = stored::standing(tx.db, tx.actor.qse()?, name, *day)?;
        let meant = match tender.startup_mix {
            Some(_) => tender.clone(),
            None => Tender { mix: None, ..tender.clone() }.burning(tender.mix),
        };
        let mut tenders = BTreeMap::new();
        for at in OperatingHour::all(*day).filter(|it| self.hours.contains(&it.hour())) {
            let stands = |sent: &&Tender| standing.get(&at.hour()).is_some_and(|it| sent.over(&it.offer) == it.offer);
            // What stands is not judged again, so a day's file can be sent anew once its first hours have closed.
            match [tender, &meant].into_iter().find(stands) {
                Some(_) if offer::check_open(at, tx.now).is_err() => {}
                same => tenders.extend([(at.hour(), same.unwrap_or(&meant).clone())]),
            }
        }
        if tenders.is_empty() {
            return Ok(Effect::Unchanged);
        }
        access::representative(tx, name, *day).map_err(|error| match error {
            Error::NotFound(_) => {
                Error::invalid("", format!("there is no Resource {name} that your QSE represents on {day}"))
            }
            other => other,
        })?;
        let judged = offers::submit_whole(tx, name, *day, &tenders)?;
        match offers_refused(*day, &judged) {
            reasons if reasons.is_empty() => {
                Ok(judged.into_iter().flat_map(|it| it.outcome).fold(Effect::Unchanged, Effect::and))
            }
            reasons => Err(Error::Invalid(reasons.into_iter().map(|it| Fault::new("", it)).collect())),
        }
    }
}

/// Each reason once, with the run of hours that it refuses.
pub fn offers_refused(day: Day, judged: &[offers::Judged]) -> Vec<String> {
    let refused = judged.iter().filter_map(|it| Some((it.hour, it.outcome.as_ref().err()?))).chunk_by(|(_, why)| *why);
    let words = refused
        .into_iter()
        .map(|(why, run)| format!("{}, {}: {why}", why.code(), hours_ending(day, run.map(|it| it.0))));
    words.collect()
}

type Offered = (ResourceName, OperatingHour, Tender);

fn plan<'a>(tx: &mut Tx, batch: &mut Batch<'a>) -> Result<Plan<'a>> {
    let (own, fleet, mut named) = (tx.actor.qse()?, representations::among(tx.db, Among::All)?, BTreeSet::new());
    let entries = batch.read(|row| {
        let is_named_anothers =
            row.optional(&QSE, Row::label)?.is_some_and(|qse| !qse.trim().eq_ignore_ascii_case(own));
        let name = row.text::<ResourceName>(&Column::RESOURCE);
        if is_named_anothers && !name.as_ref().is_ok_and(|name| fleet.get(name).is_some_and(|it| it.includes(own))) {
            return Ok(Reading::skip("another QSE's Resource"));
        }
        read(row, name?, &mut named)
    })?;
    let same_row = entries.chunk_by(|a, b| {
        (a.row.position(), a.value.1.day(), &a.value.2) == (b.row.position(), b.value.1.day(), &b.value.2)
    });
    let rows = same_row.filter_map(|all| {
        let Entry { row, value: (name, first, tender), .. } = all.first()?;
        let (day, hours) = (first.day(), all.iter().map(|it| it.value.1.hour()).collect_vec());
        let subject = format!("{name}, {day}, {}", hours_ending(day, hours.iter().copied()));
        let value = Action::Offer(Change { name: name.clone(), day, hours, tender: tender.clone() });
        Some(Entry { row: *row, subject, shown: shown(tender), value })
    });
    Ok(Plan::actions(rows.collect()))
}

fn shown(tender: &Tender) -> String {
    let mix = |it: OfferMix| format!("{}% gas, {}% oil", it.gas_percent, it.oil_percent);
    let parts = [
        tender.startup.map(|it| format!("starts ${}, ${} and ${}", it.hot, it.intermediate, it.cold)),
        tender.minimum_energy.map(|price| format!("minimum energy ${price}")),
        tender.curve.as_ref().map(|points| points.iter().map(|it| format!("${} at {} MW", it.price, it.mw)).join(", ")),
        tender.mix.map(mix),
        tender.startup_mix.map(|it| format!("{} to start", mix(it))),
    ];
    parts.into_iter().flatten().join("; ")
}

/// `named` gathers the hours that could have been meant for the repeated one.
fn read(row: Row, name: ResourceName, named: &mut BTreeSet<(ResourceName, Day)>) -> Result<Reading<Offered>> {
    let tender = tender(row)?;
    let hours = match row.hours() {
        // A sheet of 24 rows has one for the hour that spring skips.
        Err(_) if tender.is_empty() => Vec::new(),
        hours => hours?,
    };
    if hours.iter().any(|it| OperatingHour::is_repeated(it.day(), it.hour()) && !named.insert((name.clone(), it.day())))
    {
        return Err(row.fault(&Column::HOUR, "this hour is given twice; write the repeated one as 2R, or flag it"));
    } else if tender.is_empty() {
        return Ok(Reading::skip(format_args!("{name} has no offer in this row")));
    }
    let entry = |it: OperatingHour| {
        Reading::entry(
            format_args!("{name}, {}, hour ending {}", it.day(), it.hour()),
            "",
            (name.clone(), it, tender.clone()),
        )
    };
    Ok(Reading::Each(hours.into_iter().map(entry).collect()))
}

fn tender(row: Row) -> Result<Tender> {
    let starts = [&HOT, &INTERMEDIATE, &COLD];
    let startup = match starts.iter().find(|column| !row.has(column)) {
        None => {
            Some(Starts { hot: row.number(&HOT)?, intermediate: row.number(&INTERMEDIATE)?, cold: row.number(&COLD)? })
        }
        Some(empty) if starts.iter().any(|column| row.has(column)) => {
            return Err(row.fault(empty, "give a price for all three starts, or for none"));
        }
        Some(_) => None,
    };
    let mut points = Vec::new();
    for (mw, price) in
        COLUMNS.iter().skip_while(|it| it.key != "mw_1").take_while(|it| it.key != Column::REPEATED_HOUR.key).tuples()
    {
        match (row.optional(mw, Row::number)?, row.optional(price, Row::number)?) {
            (Some(mw), Some(price)) => points.push(OfferPoint { mw, price }),
            (None, None) => {}
            (None, _) => return Err(row.fault(mw, "this point has a price but no output")),
            (_, None) => return Err(row.fault(price, "this point has an output but no price")),
        }
    }
    if row.has(&BEYOND) {
        return Err(row.fault(&BEYOND, "a curve has at most 10 points, Protocol 4.4.9.3.1 (offer_curve_invalid)"));
    }
    let mix =
        |gas, oil| Ok::<_, Error>(OfferMix::of(row.optional(gas, Row::percent)?, row.optional(oil, Row::percent)?));
    Ok(Tender {
        startup,
        minimum_energy: row.optional(&MINIMUM, Row::number)?,
        curve: Some(points).filter(|points| !points.is_empty()),
        mix: mix(&GAS, &OIL)?,
        startup_mix: mix(&STARTUP_GAS, &STARTUP_OIL)?,
    })
}

/// Every row has all ten points, so that the table's width is known from the start.
fn list(tx: &mut Tx, out: Rows) -> Result<()> {
    let (scope, width) =
        (tx.actor.scope()?, COLUMNS.iter().take_while(|it| it.key != Column::REPEATED_HOUR.key).count());
    let money = |amount| Value::Decimal(padded(amount, 2));
    let shares = |mix: Option<OfferMix>| match mix {
        Some(it) => [it.gas_percent, it.oil_percent].map(|share| Value::Decimal(share.get().normalize())),
        None => [Value::Empty, Value::Empty],
    };
    for (day, name) in stored::offered(tx.db, scope, Day::FIRST..=Day::LAST)? {
        let standing = match scope {
            Some(qse) => stored::standing(tx.db, qse, &name, day)?,
            None => offers::own(tx, &name, day)?,
        };
        let rows = standing.into_iter().map(|(hour, stored::Standing { offer, .. })| {
            let mut row = vec![Value::text(&name), Value::Day(day), Value::text(hour)];
            row.extend(
                offer.startup.iter().flat_map(Starts::each).map(|it| money(it.get())).pad_using(3, |_| Value::Empty),
            );
            row.push(offer.minimum_energy.map_or(Value::Empty, |it| money(it.get())));
            row.extend([offer.mix, offer.startup_mix].into_iter().flat_map(shares));
            row.extend(
                offer
                    .curve
                    .iter()
                    .flatten()
                    .flat_map(|it| [Value::Decimal(it.mw.get().normalize()), money(it.price.get())]),
            );
            row.resize(width, Value::Empty);
            row
        });
        out(rows.collect())?;
    }
    Ok(())
}
