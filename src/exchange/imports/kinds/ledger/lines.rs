//! From a row to the burn, fee or deal that it gives.

use itertools::Itertools;
use rust_decimal::Decimal;

use super::{
    AMOUNT, DAILY_MMBTU, DESCRIPTION, MMBTU, MWH, PRICE, PURCHASED_AT, RECORD, Record, SUPPLIER, TRADE, TRADE_DATE,
    TRADE_MMBTU,
    deal::{Deal, When},
    trade::{self, Signs},
};
use crate::{
    exchange::imports::{
        Reading,
        kinds::fuel::{self, Fuel, PRODUCT},
        screen,
    },
    platform::error::Result,
    rules::exceptional::ledger::{Burn, FixedCost, Purchase, spread, trade_key},
    sheet::{Column, Period, Row, Words, hours_of},
    values::{BadValue, Day, OperatingHour, ResourceName, Volume},
};

const DAY: &Column = &Column::OPERATING_DAY;
const OF_TRADES: [&Column; 5] = [&TRADE, &SUPPLIER, &PURCHASED_AT, &TRADE_MMBTU, &PRICE];

pub enum Line {
    Burn(ResourceName, Day, Burn),
    Fee(ResourceName, Day, FixedCost),
    Deal(Box<Deal>),
}

impl Line {
    pub fn resource(&self) -> Option<&ResourceName> {
        match self {
            Self::Burn(resource, ..) | Self::Fee(resource, ..) => Some(resource),
            Self::Deal(deal) => deal.resource.as_ref(),
        }
    }

    pub fn when(&self) -> When {
        match self {
            Self::Burn(_, day, _) | Self::Fee(_, day, _) => When::Day(*day),
            Self::Deal(deal) => deal.when.whole(),
        }
    }

    pub fn deal(&self) -> Option<&Deal> {
        if let Self::Deal(deal) = self { Some(deal) } else { None }
    }
}

pub fn read(row: Row, signs: &Signs) -> Result<Reading<Line>> {
    let record = record(row)?;
    // The template's rows, left as they came.
    if !OF_TRADES.into_iter().chain([&MMBTU, &DAILY_MMBTU, &MWH, &DESCRIPTION, &AMOUNT]).any(|it| row.has(it)) {
        return Ok(Reading::skip("it has no figures"));
    }
    let lines = match record {
        Record::Burn => burns(row)?,
        Record::Fee => {
            let cost = FixedCost { description: row.text(&DESCRIPTION)?, amount: row.number(&AMOUNT)? };
            vec![Line::Fee(row.text(&Column::RESOURCE)?, row.day(DAY)?, cost)]
        }
        Record::Purchase => match signs.objection(row)? {
            Some(reason) => return Ok(Reading::Void(reason)),
            None => deals(row)?,
        },
    };
    Ok(Reading::Each(lines.into_iter().map(|line| Reading::entry("", "", line)).collect()))
}

/// By its own column, or else by the cells that are filled.
fn record(row: Row) -> Result<Record> {
    if row.table().source(&RECORD).is_none() {
        return Ok(match OF_TRADES.iter().any(|it| row.has(it)) {
            _ if row.has(&AMOUNT) && !row.has(&PRICE) && !row.has(&MMBTU) => Record::Fee,
            true => Record::Purchase,
            false => Record::Burn,
        });
    }
    let name = row.label(&RECORD)?;
    match Words::of(&name) {
        words if words.is(&["burn"]) => Ok(Record::Burn),
        words if words.is(&["purchase", "buy", "sale", "sell"]) => Ok(Record::Purchase),
        words if words.is(&["fee", "fixed cost"]) => Ok(Record::Fee),
        _ => Err(row.fault(&RECORD, BadValue::quoting(&name, "is not one of: burn, purchase, fee"))),
    }
}

fn burns(row: Row) -> Result<Vec<Line>> {
    let (hours, mmbtu) = (row.hours()?, row.number(&MMBTU)?);
    match period(row, &MMBTU)? {
        Some(Period::Hour) => {}
        Some(_) => return Err(row.table().refuse(&MMBTU, "this is a rate for a day; give each hour's burn")),
        None if hours.len() > 1 => {
            let message = "this could be each hour's burn or their total; write MMBtu/hour in the heading";
            return Err(row.fault(&MMBTU, message));
        }
        None => {}
    }
    let mwh = if row.is_negative(&MWH) {
        row.remark(&MWH, "negative", || {
            "an hour that drew more than it made was read as having no generation".to_owned()
        });
        None
    } else {
        row.optional(&MWH, Row::number)?
    };
    if fuel::is_other_than(row, Fuel::Gas)? {
        row.remark(&PRODUCT, "fuels", || "other fuels than gas were counted in the burn".to_owned());
    }
    let resource: ResourceName = row.text(&Column::RESOURCE)?;
    Ok(hours
        .into_iter()
        .map(|it| Line::Burn(resource.clone(), it.day(), Burn { hour: it.hour(), mmbtu, mwh }))
        .collect())
}

/// One for each day that the row names.
fn deals(row: Row) -> Result<Vec<Line>> {
    screen::require_in_force(row)?;
    let (trade_id, supplier, kind) = (row.text(&TRADE)?, row.text(&SUPPLIER)?, trade::kind(row)?);
    let (purchased_at, whens) = (row.instant(&PURCHASED_AT, &TRADE_DATE)?, whens(row)?);
    let lengths = whens.iter().map(|when| match when {
        When::Hours(_, hours) => hours.len(),
        _ => hours_of(when.day(), matches!(when, When::GasDay(_))).count(),
    });
    let lengths = lengths.collect_vec();
    // A cell with the hour as well as the day is no range.
    let days = row.days(DAY).map_or(1, |days| days.start().through(*days.end()).count());
    let span = Span { days, hours: lengths.iter().sum() };
    let (volume, mmbtu) = volumes(row, span)?;
    let trade =
        Purchase { trade_id, supplier, kind, purchased_at, mmbtu, price: row.number(&PRICE)?, allocations: Vec::new() };
    let resource = row.optional(&Column::RESOURCE, Row::text)?;
    let is_hourly = whens.iter().any(|it| matches!(it, When::Hours(..))) || period(row, &MMBTU)? == Some(Period::Hour);
    let weight = |length: usize| Volume::try_from(Decimal::from(if is_hourly { length } else { 1 }));
    let parts = lengths.into_iter().map(weight).try_collect().and_then(|weights: Vec<_>| spread(volume, &weights));
    let deal =
        |(when, volume)| Line::Deal(Box::new(Deal { when, resource: resource.clone(), volume, trade: trade.clone() }));
    Ok(whens.into_iter().zip(parts.map_err(|bad| row.fault(&MMBTU, bad))?).map(deal).collect())
}

fn whens(row: Row) -> Result<Vec<When>> {
    if row.has(&Column::HOUR) {
        let days = row.hours()?.into_iter().chunk_by(|hour| hour.day());
        return Ok(days
            .into_iter()
            .map(|(day, hours)| When::Hours(day, hours.map(OperatingHour::hour).collect()))
            .collect());
    }
    let (first, last) = row.days(DAY)?.into_inner();
    if row.table().is_of_gas_days() {
        row.remark(DAY, "gas day's deals", || "a gas day's deals go to the burn from 09:00 to 09:00".to_owned());
    }
    Ok(first.through(last).map(if row.table().is_of_gas_days() { When::GasDay } else { When::Day }).collect())
}

/// A trade that a void row takes back, on one day.
pub struct Void<'a> {
    pub row: Row<'a>,
    pub key: String,
    pub resource: Option<ResourceName>,
    pub when: When,
}

impl<'a> Void<'a> {
    /// None, unless the row says that much.
    pub fn all_in(row: Row<'a>) -> Vec<Self> {
        let (Some(key), Ok(resource), Ok(whens)) =
            (key_in(row), row.optional(&Column::RESOURCE, Row::text), whens(row))
        else {
            return Vec::new();
        };
        whens
            .iter()
            .map(|when| Self { row, key: key.clone(), resource: resource.clone(), when: when.whole() })
            .collect()
    }
}

pub fn key_in(row: Row) -> Option<String> {
    Some(trade_key(&row.text(&SUPPLIER).ok()?, &row.text(&TRADE).ok()?))
}

#[derive(Clone, Copy)]
struct Span {
    days: usize,
    hours: usize,
}

/// What the row allocates over all its days, and the size of the whole trade.
fn volumes(row: Row, span: Span) -> Result<(Volume, Volume)> {
    let table = row.table();
    if let Some(signed) = [&MMBTU, &DAILY_MMBTU, &TRADE_MMBTU].into_iter().find(|it| row.is_negative(it)) {
        return Err(row.fault(
            signed,
            "a volume below zero could be a sale; give the side in a Buy/Sell column, and the volume without its sign",
        ));
    }
    let times = |column: &Column, count: usize| {
        let each: Volume = row.number(column)?;
        if count > 1 {
            row.remark(column, "rate", || "a volume for each day or hour was multiplied by their number".to_owned());
        }
        Volume::try_from(each.get() * Decimal::from(count)).map_err(|bad| row.fault(column, bad))
    };
    let is_total = |column: &Column| {
        let is_said = table.heading(column).is_some_and(|it| it.mentions(&["total"]) || it.text == TRADE_MMBTU.key);
        is_said || (column.key == TRADE_MMBTU.key && table.options.settles(column))
    };
    // `None` if it could be each day's or their total.
    let total = |column: &Column| match period(row, column)? {
        Some(Period::Hour) => times(column, span.hours).map(Some),
        Some(_) => times(column, span.days).map(Some),
        None => (span.days == 1 || is_total(column)).then(|| times(column, 1)).transpose(),
    };
    let doubt = |column| {
        let message = "this could be each day's volume or their total; say which with the option column \
            (daily_mmbtu=LETTER or trade_mmbtu=LETTER)";
        row.fault(column, message)
    };
    let whole = match table.source(&TRADE_MMBTU) {
        Some(_) => Some(total(&TRADE_MMBTU)?.ok_or_else(|| doubt(&TRADE_MMBTU))?),
        None => None,
    };
    let part = match ([&MMBTU, &DAILY_MMBTU].into_iter().find(|it| row.has(it)), whole) {
        (None, Some(whole)) => whole,
        (None, None) => row.number(if table.source(&DAILY_MMBTU).is_some() { &DAILY_MMBTU } else { &MMBTU })?,
        (Some(column), _) => match total(column)? {
            Some(part) => part,
            None => {
                let both = [times(column, 1)?, times(column, span.days)?];
                whole.filter(|it| both.contains(it)).ok_or_else(|| doubt(column))?
            }
        },
    };
    Ok((part, whole.unwrap_or(part)))
}

/// What a volume is given for each of.
fn period(row: Row, column: &Column) -> Result<Option<Period>> {
    let says = |word| row.table().heading(column).is_some_and(|it| it.mentions(&[word]));
    let by_name = if column.key == DAILY_MMBTU.key || says("daily") {
        Some(Period::Day)
    } else {
        says("hourly").then_some(Period::Hour)
    };
    Ok(row.unit(column)?.and_then(|unit| unit.period).or(by_name))
}
