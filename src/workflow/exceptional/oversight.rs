//! The whole market at a glance, for ERCOT and the market monitor.

use std::{collections::BTreeMap, ops::RangeInclusive};

use itertools::Itertools;
use rust_decimal::Decimal;

use crate::{
    platform::error::{Error, Result},
    rules::{accounts::access::Permission, claims::State, exceptional::case::Case, market::FuelIndex},
    storage::{
        claims::queue::{Filter, Order},
        exceptional::{
            gaps::{self, Gap},
            totals::{self, DayTotals, Tally},
        },
        market::fuel_prices,
    },
    values::{Day, FuelPrice, Instant, QseCode},
    workflow::{action::Tx, exceptional},
};

const ROWS: u16 = 10;
/// Each with the least age, in days since the Operating Day, that it holds.
const AGES: [(&str, i64); 4] =
    [("Over 60 days", 61), ("31 to 60 days", 31), ("16 to 30 days", 16), ("Up to 15 days", i64::MIN)];

pub struct Dashboard {
    pub days: Vec<MarketDay>,
    pub backlog: Vec<Backlog>,
    pub coming: Vec<Case>,
    pub missed: Vec<Case>,
    pub qses: BTreeMap<QseCode, Tally>,
    pub gaps: Vec<Gap>,
}

pub struct MarketDay {
    pub day: Day,
    pub fip: Option<FuelPrice>,
    pub cases: i64,
    pub top_wafp: Option<Decimal>,
}

pub struct Backlog {
    pub age: &'static str,
    pub with_qse: i64,
    pub with_ercot: i64,
}

/// The Operating Days from `from` through `through`, which default to the last 90.
pub fn period(tx: &Tx, from: Option<Day>, through: Option<Day>) -> Result<RangeInclusive<Day>> {
    let through = through.unwrap_or(tx.now.day().plus(1));
    let from = from.unwrap_or(through.minus(89));
    if from > through || from.plus(366) <= through {
        return Err(Error::invalid("from", "choose a period of 1 to 366 days"));
    }
    Ok(from..=through)
}

/// Every open case is due at some time, and no other is.
pub fn coming(now: Instant) -> Filter {
    Filter { due_from: Some(now), due_before: Some(Instant::END), ..Filter::default() }
}

pub fn missed(now: Instant) -> Filter {
    Filter { states: State::OWING.to_vec(), due_before: Some(now), ..Filter::default() }
}

/// The backlog and the deadlines are today's, whatever the `period`.
pub fn dashboard(tx: &mut Tx, period: &RangeInclusive<Day>) -> Result<Dashboard> {
    tx.actor.require(Permission::Oversee)?;
    let days = totals::days(tx.db, period)?;
    Ok(Dashboard {
        coming: exceptional::list(tx, coming(tx.now), Order::Due, None, ROWS)?.items,
        missed: exceptional::list(tx, missed(tx.now), Order::Due, None, ROWS)?.items,
        days: market_days(tx, period, &days)?,
        backlog: backlog(tx)?,
        qses: totals::by_qse(tx.db, period)?,
        gaps: gaps::widest(tx.db, &days, ROWS)?,
    })
}

fn market_days(tx: &mut Tx, period: &RangeInclusive<Day>, totals: &[DayTotals]) -> Result<Vec<MarketDay>> {
    let mut totals = totals.iter().peekable();
    let own = fuel_prices::own_prices(tx.db, FuelIndex::Fip, period.clone())?;
    let mut fip = fuel_prices::applying(tx.db, FuelIndex::Fip, *period.start())?.map(|it| it.price);
    let days = period.start().through(*period.end()).map(|day| {
        fip = own.get(&day).copied().or(fip);
        let (cases, top_wafp) = totals.next_if(|it| it.day == day).map_or((0, None), |it| (it.cases(), it.top_wafp()));
        MarketDay { day, fip, cases, top_wafp }
    });
    Ok(days.collect())
}

fn backlog(tx: &mut Tx) -> Result<Vec<Backlog>> {
    let mut bands = AGES.map(|(age, least)| (least, Backlog { age, with_qse: 0, with_ercot: 0 }));
    for (day, (state, count)) in totals::open_days(tx.db)?.iter().flat_map(|it| it.open().map(|open| (it.day, open))) {
        let age = (tx.now.day().date() - day.date()).num_days();
        if let Some((_, band)) = bands.iter_mut().find(|(least, _)| age >= *least) {
            *(if State::WITH_ERCOT.contains(&state) { &mut band.with_ercot } else { &mut band.with_qse }) += count;
        }
    }
    Ok(bands.into_iter().rev().map(|(_, band)| band).collect_vec())
}
