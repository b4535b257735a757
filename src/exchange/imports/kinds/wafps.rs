//! A QSE's hourly prices for its whole fleet, as one submission.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use itertools::Itertools;

use super::fuel::{self, Fuel, PRODUCT};
use crate::{
    exchange::imports::{Batch, Entry, Kind, Plan, Reading, Rows, screen::STATUS},
    platform::error::{Error, Result},
    rules::{
        accounts::access::Permission,
        exceptional::{
            case::{PriceChange, Prices},
            history,
        },
    },
    sheet::{Column, Measure, Row, Value},
    storage::{
        claims::queue::{Filter, Order},
        db::BATCH,
        exceptional::{cases, totals},
    },
    values::{Day, Hour, Instant, OperatingHour, ResourceName, Wafp, padded},
    workflow::{
        action::{Effect, Tx},
        exceptional::{
            self,
            judge::Standards,
            sending,
            submit::{Bid, BidHour, DatedBid},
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

const SENT_AT: Column =
    Column::extra("sent_at", "Sent to ERCOT at (in house only)", &["sent to ercot", "sent to ercot at"]);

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
        SENT_AT,
    ],
    permission: Permission::Submit,
    plan,
    list,
};

type Subject = (ResourceName, Day);

#[derive(PartialEq)]
struct Price {
    subject: Subject,
    hour: Hour,
    wafp: Wafp,
    sent_at: Option<Instant>,
}

/// What the QSE has on record for a Resource and day.
struct Standing {
    /// In force, but for those that it can still send again to outrank another QSE's.
    prices: Prices,
    /// Only in house.
    history: Vec<PriceChange>,
}

impl Standing {
    fn effect(&self, &Price { hour, wafp, sent_at, .. }: &Price) -> Effect {
        let before = self.prices.get(&hour).filter(|price| !price.suspended).map(|price| &price.wafp);
        match sent_at {
            None => Effect::of(before, &wafp),
            Some(sent_at) if history::is_recorded(&self.history, hour, wafp, sent_at) => Effect::Unchanged,
            Some(_) if before.is_some() => Effect::Changed,
            Some(_) => Effect::of(None, &wafp),
        }
    }
}

fn plan<'a>(tx: &mut Tx, batch: &mut Batch<'a>) -> Result<Plan<'a>> {
    let (mut named, mut news) = (BTreeSet::new(), BTreeMap::<_, Vec<_>>::new());
    let entries = batch.read(|row| {
        // The receipt of a refused file names what was meant, even where no price could be read.
        read(tx, row, &mut named).inspect_err(|_| {
            let subject = row.text(&Column::RESOURCE).ok().zip(row.day(&Column::OPERATING_DAY).ok());
            news.extend(subject.map(|subject| ((subject, None), Vec::new())));
        })
    })?;
    let subjects: BTreeSet<_> = entries.iter().map(|entry| &entry.value.subject).collect();
    let standards = Standards::load(tx, subjects.iter().map(|(resource, day)| (resource, *day)))?;
    let standing = standing(tx, &subjects)?;
    let effect = |price: &Price| standing.get(&price.subject).map_or(Effect::of(None, price), |it| it.effect(price));
    for price in entries.iter().map(|entry| &entry.value).filter(|it| effect(it) != Effect::Unchanged) {
        let hours = news.entry((price.subject.clone(), price.sent_at)).or_default();
        hours.push(BidHour { hour: price.hour, wafp: price.wafp });
    }
    batch.count(&entries, |Entry { row, value: price @ Price { subject, hour, wafp, sent_at }, .. }| {
        // A price in force is not judged again, so a day's file can be sent anew once its first hours have closed.
        if effect(price) == Effect::Unchanged {
            return Ok(Effect::Unchanged);
        }
        let judged = standards.judge(tx.doer(), &bid(subject, vec![BidHour { hour: *hour, wafp: *wafp }]), *sent_at);
        let judged = judged.map_err(|error| match error {
            Error::NotFound(_) => row.fault(
                &Column::RESOURCE,
                format_args!("there is no Resource {} that your QSE represents on {}", subject.0, subject.1),
            ),
            other => other,
        });
        match judged?.hours.into_iter().find_map(|it| it.refusal) {
            Some(it) => Err(row.fault(&WAFP, format_args!("{} ({})", it.message.trim_end_matches('.'), it.code))),
            None => Ok(effect(price)),
        }
    })?;
    let bids = news.into_iter().map(|((subject, sent_at), hours)| DatedBid { bid: bid(&subject, hours), sent_at });
    Ok(Plan::Bids(bids.collect()))
}

fn standing(tx: &mut Tx, subjects: &BTreeSet<&Subject>) -> Result<HashMap<Subject, Standing>> {
    let (own, mut standing) = (tx.actor.qse()?, HashMap::new());
    for (day, names) in subjects.iter().map(|(resource, day)| (*day, resource.clone())).into_group_map() {
        let open = OperatingHour::open(day, tx.now);
        for names in names.chunks(BATCH) {
            let all = cases::of_day(tx.db, day, names)?;
            let in_house = all.iter().filter(|_| tx.app.is_in_house()).map(|case| case.id).collect_vec();
            let mut histories = cases::price_changes(tx.db, &in_house)?;
            for case in all.iter().filter(|case| case.qse == *own) {
                let outranked = case.outranked_hours(all.iter().filter(|other| other.resource == case.resource));
                let (mut prices, history) = (case.prices.clone(), histories.remove(&case.id).unwrap_or_default());
                prices.retain(|hour, _| !outranked.contains(hour) || !open.contains(hour));
                standing.insert((case.resource.clone(), day), Standing { prices, history });
            }
        }
    }
    Ok(standing)
}

fn bid((resource, day): &Subject, hours: Vec<BidHour>) -> Bid {
    Bid { resource: resource.clone(), operating_day: *day, hours }
}

fn sent_at(tx: &Tx, row: Row) -> Result<Option<Instant>> {
    let sent_at = row.optional(&SENT_AT, |row, column| row.instant(column, column))?;
    match sending::check_time(sent_at, tx.app.is_in_house(), tx.now) {
        Err(Error::Invalid(faults)) => Err(row.fault(&SENT_AT, faults.iter().map(|it| &it.message).join("; "))),
        checked => checked.map(|()| sent_at),
    }
}

/// `named` gathers the hours that could have been meant for the repeated one.
fn read(tx: &Tx, row: Row, named: &mut BTreeSet<(Subject, Option<Instant>)>) -> Result<Reading<Price>> {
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
    let sent_at = sent_at(tx, row)?;
    if hours.iter().any(|it| {
        OperatingHour::is_repeated(it.day(), it.hour()) && !named.insert(((resource.clone(), it.day()), sent_at))
    }) {
        return Err(row.fault(&Column::HOUR, "this hour is given twice; write the repeated one as 2R, or flag it"));
    }
    let wafp = row.optional::<Wafp>(&WAFP, Row::number)?;
    let sent = sent_at.map(|at| format!(", sent {}", at.exact())).unwrap_or_default();
    let reading = |it: OperatingHour| {
        let subject = format!("{resource}, {}, hour ending {}{sent}", it.day(), it.hour());
        let price = |wafp| Price { subject: (resource.clone(), it.day()), hour: it.hour(), wafp, sent_at };
        match wafp {
            Some(wafp) => Reading::entry(subject, format!("${wafp}"), price(wafp)),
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
