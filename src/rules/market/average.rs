//! The average FIP of days 1 to 15 of the month before, which the Verifiable Cost Manual's appendices use.

use std::ops::RangeInclusive;

use rust_decimal::Decimal;

use crate::values::{Day, FuelPrice, Month};

const DAYS: u16 = 15;

/// The days that are averaged for Operating Days of `month`.
pub fn days_for(month: Month) -> RangeInclusive<Day> {
    let first = month.previous().first_day();
    first..=first.plus(DAYS - 1)
}

/// `None` unless a price applies to every one of the days.
pub fn of(month: Month, applying: impl Fn(Day) -> Option<FuelPrice>) -> Option<Decimal> {
    let (first, last) = days_for(month).into_inner();
    let sum: Option<Decimal> = first.through(last).map(|day| applying(day).map(FuelPrice::get)).sum();
    sum.map(|sum| sum / Decimal::from(DAYS))
}

/// The Operating Days whose average takes in any of the `changed` days.
pub fn days_resting_on(changed: RangeInclusive<Day>) -> Option<RangeInclusive<Day>> {
    let (from, through) = changed.into_inner();
    let next = from.month().next();
    let first = if days_for(next).contains(&from) { next } else { next.next() }.first_day();
    let last = through.month().next().next().first_day().minus(1).min(Day::LAST);
    (first <= last).then_some(first..=last)
}
