//! A QSE's hourly prices for its whole fleet, as one submission.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use itertools::Itertools;

use super::fuel::{self, Fuel, PRODUCT};
use crate::{
    exchange::imports::{Batch, Entry, Kind, Plan, Reading, Rows, screen::STATUS},
    platform::error::{Error, Result},
    rules::{accounts::access::Permission, exceptional::case::Prices},
    sheet::{Column, Measure, Row, Value},
    storage::{
        claims::queue::{Filter, Order},
        db::BATCH,
        exceptional::{cases, totals},
    },
    values::{Day, Hour, OperatingHour, ResourceName, Wafp, padded},
    workflow::{
        action::{Effect, Tx},
        exceptional::{
            self,
            judge::Standards,
            submit::{Bid, BidHour},
        },
    },
};

const WAFP: Column = Column::required(
    "wafp",
    "WAFP ($/MMBtu)",
    &[
        "weighted average fuel price",
        "exceptional fuel cost",
        "fuel price",
        "gas price",
        "gas cost",
        "fuel cost",
        "price",
        "?",
    ],
)
.of(Measure::FuelPrice);

pub const KIND: Kind = Kind {
    code: "wafps",
    label: "Hourly prices (WAFPs)",
    about: "A row for each Resource, Operating Day and hour. If any price would be refused, none is submitted.",
    columns: &[
        Column::RESOURCE,
        Column::OPERATING_DAY,
        Column::HOUR,
        WAFP,
        Column::REPEATED_HOUR,
        Column::LAST_DAY,
        Column::FIRST_HOUR,
        Column::TIME_ZONE,
        PRODUCT,
        STATUS,
    ],
    permission: Permission::Submit,
    plan,
    list,
};

type Price = ((ResourceName, Day), Wafp, Hour);

fn plan<'a>(tx: &mut Tx, batch: &mut Batch<'a>) -> Result<Plan<'a>> {
    let (mut named, mut news) = (BTreeSet::new(), BTreeMap::<_, Vec<_>>::new());
    let entries = batch.read(|row| {
        // The receipt of a refused file names what was meant, even where no price could be read.
        read(row, &mut named).inspect_err(|_| {
            let key = row.text(&Column::RESOURCE).ok().zip(row.day(&Column::OPERATING_DAY).ok());
            news.extend(key.map(|key| (key, Vec::new())));
        })
    })?;
    let keys: BTreeSet<_> = entries.iter().map(|entry| &entry.value.0).collect();
    let standards = Standards::load(tx, keys.iter().map(|(resource, day)| (resource, *day)))?;
    let standing = standing(tx, &keys)?;
    let effect = |(key, wafp, hour): &Price| {
        let before = standing.get(key).and_then(|prices| prices.get(hour)).filter(|price| !price.suspended);
        Effect::of(before.map(|price| &price.wafp), wafp)
    };
    for (key, wafp, hour) in entries.iter().map(|entry| &entry.value).filter(|it| effect(it) != Effect::Unchanged) {
        news.entry(key.clone()).or_default().push(BidHour { hour: *hour, wafp: *wafp });
    }
    batch.count(&entries, |Entry { row, value: price @ (key, wafp, hour), .. }| {
        // A price in force is not judged again, so a day's file can be sent anew once its first hours have closed.
        if effect(price) == Effect::Unchanged {
            return Ok(Effect::Unchanged);
        }
        let judged = standards.judge(tx.doer(), &bid(key, vec![BidHour { hour: *hour, wafp: *wafp }]));
        let judged = judged.map_err(|error| match error {
            Error::NotFound(_) => row.fault(
                &Column::RESOURCE,
                format_args!("there is no Resource {} that your QSE represents on {}", key.0, key.1),
            ),
            other => other,
        });
        match judged?.hours.into_iter().find_map(|it| it.refusal) {
            Some(it) => Err(row.fault(&WAFP, format_args!("{} ({})", it.message.trim_end_matches('.'), it.code))),
            None => Ok(effect(price)),
        }
    })?;
    Ok(Plan::Bids(news.into_iter().map(|(key, hours)| bid(&key, hours)).collect()))
}

/// The QSE's prices in force, but for those that it can still send again to outrank another QSE's.
fn standing(tx: &mut Tx, keys: &BTreeSet<&(ResourceName, Day)>) -> Result<HashMap<(ResourceName, Day), Prices>> {
    let (own, mut standing) = (tx.actor.qse()?, HashMap::new());
    for (day, names) in keys.iter().map(|(resource, day)| (*day, resource.clone())).into_group_map() {
        let open = OperatingHour::open(day, tx.now);
        for names in names.chunks(BATCH) {
            let all = cases::of_day(tx.db, day, names)?;
            for case in all.iter().filter(|case| case.qse == *own) {
                let outranked = case.outranked_hours(all.iter().filter(|other| other.resource == case.resource));
                let mut prices = case.prices.clone();
                prices.retain(|hour, _| !outranked.contains(hour) || !open.contains(hour));
                standing.insert((case.resource.clone(), day), prices);
            }
        }
    }
    Ok(standing)
}

fn bid((resource, day): &(ResourceName, Day), hours: Vec<BidHour>) -> Bid {
    Bid { resource: resource.clone(), operating_day: *day, hours }
}

/// `named` gathers the hours that could have been meant for the repeated one.
fn read(row: Row, named: &mut BTreeSet<(ResourceName, Day)>) -> Result<Reading<Price>> {
    let resource: ResourceName = row.text(&Column::RESOURCE)?;
    if fuel::is_other_than(row, Fuel::Gas)? {
        return Ok(Reading::skip(format_args!("“{:.60}” is not gas", row.label(&PRODUCT)?)));
    }
    let hours = match row.hours() {
        // A sheet of 24 rows has one for the hour that spring skips.
        Err(_) if !row.has(&WAFP) && row.has(&Column::HOUR) => {
            return Ok(Reading::skip(format_args!("{resource}, {} has no price", row.day(&Column::OPERATING_DAY)?)));
        }
        hours => hours?,
    };
    if hours
        .iter()
        .any(|it| OperatingHour::is_repeated(it.day(), it.hour()) && !named.insert((resource.clone(), it.day())))
    {
        return Err(row.fault(&Column::HOUR, "this hour is given twice; write the repeated one as 2R, or flag it"));
    }
    let wafp = row.optional::<Wafp>(&WAFP, Row::number)?;
    let reading = |it: OperatingHour| {
        let subject = format!("{resource}, {}, hour ending {}", it.day(), it.hour());
        match wafp {
            Some(wafp) => Reading::entry(subject, format!("${wafp}"), ((resource.clone(), it.day()), wafp, it.hour())),
            None => Reading::skip(format_args!("{subject} has no price")),
        }
    };
    Ok(Reading::Each(hours.into_iter().map(reading).collect()))
}

fn list(tx: &mut Tx, out: Rows) -> Result<()> {
    for day in totals::days(tx.db, &(Day::FIRST..=Day::LAST))?.into_iter().map(|it| it.day) {
        let filter = Filter { from: Some(day), through: Some(day), ..Filter::default() };
        let cases = exceptional::list(tx, filter, Order::Newest, None, u16::MAX)?.items;
        let in_force = cases.iter().flat_map(|case| {
            let prices = case.prices.iter().filter(|(_, price)| !price.suspended);
            prices.map(|(hour, price)| (&case.resource, *hour, price.wafp))
        });
        let rows = in_force.sorted().map(|(resource, hour, wafp)| {
            vec![Value::text(resource), Value::Day(day), Value::text(hour), Value::Decimal(padded(wafp.get(), 2))]
        });
        out(rows.collect())?;
    }
    Ok(())
}
