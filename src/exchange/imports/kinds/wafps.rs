//! A QSE's hourly prices for its whole fleet, as one submission.

use std::collections::{BTreeMap, BTreeSet};

use itertools::Itertools;

use crate::{
    exchange::imports::{Batch, Entry, Kind, Reading},
    platform::error::{Error, Result},
    rules::{
        accounts::access::Permission,
        exceptional::case::{Case, Prices},
    },
    sheet::{Column, Row, Value},
    storage::claims::queue::{Filter, Order},
    values::{Day, Hour, OperatingHour, ResourceName, Wafp, padded},
    workflow::{
        action::{self, Effect, Tx},
        exceptional::{
            self,
            submit::{self, Bid, BidHour},
        },
    },
};

const WAFP: Column = Column::required(
    "wafp",
    "WAFP ($/MMBtu)",
    &["weighted average fuel price", "exceptional fuel cost", "fuel price", "gas price", "price"],
);

pub const KIND: Kind = Kind {
    code: "wafps",
    label: "Hourly prices (WAFPs)",
    about: "A row for each Resource, Operating Day and hour. If any price would be refused, none is submitted.",
    columns: &[Column::RESOURCE, Column::OPERATING_DAY, Column::HOUR, WAFP, Column::REPEATED_HOUR],
    permission: Permission::Submit,
    store,
    list,
};

type Price = ((ResourceName, Day), Wafp, Hour);

fn store(tx: &mut Tx, batch: &mut Batch) -> Result<()> {
    let mut named = BTreeSet::new();
    let entries = batch.read(|row| read(row, &mut named))?;
    let mut standing = BTreeMap::new();
    let mut news = BTreeMap::<_, Vec<_>>::new();
    batch.store(&entries, |Entry { row, value: (key, wafp, hour), .. }| {
        if !standing.contains_key(key) {
            let mut prices = Prices::new();
            if let Some(case) = exceptional::own(tx, &key.0, key.1)? {
                let outranked = submit::outranked_hours(tx, &case)?;
                let is_kept =
                    |hour: &Hour| !outranked.contains(hour) || !OperatingHour::open(key.1, tx.now).contains(hour);
                prices.extend(case.prices.iter().filter(|(hour, _)| is_kept(hour)));
            }
            standing.insert(key.clone(), prices);
        }
        let before = standing.get(key).and_then(|prices| prices.get(hour)).filter(|price| !price.suspended);
        let effect = Effect::of(before.map(|price| &price.wafp), wafp);
        // A price in force is not judged again, so a day's file can be sent anew once its first hours have closed.
        if effect != Effect::Unchanged {
            let price = BidHour { hour: *hour, wafp: *wafp };
            let judged = submit::judge(tx, &bid(key, vec![price])).map_err(|error| match error {
                Error::NotFound(_) => row.fault(
                    &Column::RESOURCE,
                    format_args!("there is no Resource {} that your QSE represents on {}", key.0, key.1),
                ),
                other => other,
            });
            if let Some(refusal) = judged?.into_iter().find_map(|it| it.refusal) {
                return Err(
                    row.fault(&WAFP, format_args!("{} ({})", refusal.message.trim_end_matches('.'), refusal.code))
                );
            }
            news.entry(key.clone()).or_default().push(price);
        }
        Ok(effect)
    })?;
    if batch.is_sound() && !news.is_empty() {
        let bids: Vec<_> = news.into_iter().map(|(key, hours)| bid(&key, hours)).collect();
        batch.set_receipt(submit::submit(tx, &bids)?.id);
    }
    Ok(())
}

fn bid((resource, day): &(ResourceName, Day), hours: Vec<BidHour>) -> Bid {
    Bid { resource: resource.clone(), operating_day: *day, hours }
}

/// `named` gathers the hours that could have been meant for the repeated one.
fn read(row: Row, named: &mut BTreeSet<String>) -> Result<Reading<Price>> {
    let (resource, day): (ResourceName, _) = (row.text(&Column::RESOURCE)?, row.day(&Column::OPERATING_DAY)?);
    let hour = row.hour(&Column::HOUR, day)?.hour();
    let subject = format!("{resource}, {day}, hour ending {hour}");
    let repeats = format!("{hour}R").parse().and_then(|again| OperatingHour::new(day, again)).is_ok();
    if repeats && !named.insert(subject.clone()) {
        return Err(row.fault(&Column::HOUR, "this hour is given twice; write the repeated one as 2R, or flag it"));
    }
    Ok(match row.optional::<Wafp>(&WAFP, Row::number)? {
        Some(wafp) => Reading::entry(subject, format!("${wafp}"), ((resource, day), wafp, hour)),
        None => Reading::skip(format_args!("{subject} has no price")),
    })
}

fn list(tx: &mut Tx) -> Result<Vec<Vec<Value>>> {
    let in_force = |case: Case| {
        let prices = case.prices.iter().filter(|(_, price)| !price.suspended);
        prices.map(|(hour, price)| (case.day, case.resource.clone(), *hour, price.wafp)).collect_vec()
    };
    let cases =
        action::whole(|after| Ok(exceptional::list(tx, Filter::default(), Order::Newest, after, 500)?.map(in_force)))?;
    let rows = cases.into_iter().flatten().sorted().map(|(day, resource, hour, wafp)| {
        vec![Value::text(resource), Value::Day(day), Value::text(hour), Value::Decimal(padded(wafp.get(), 2))]
    });
    Ok(rows.collect())
}
