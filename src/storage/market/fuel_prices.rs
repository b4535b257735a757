//! The daily index prices, FIP and FOP.

use std::{collections::BTreeMap, ops::RangeInclusive};

use diesel::prelude::*;

use super::series::{IndexPrices, is_published};
use crate::{
    platform::error::Result,
    rules::market::{FuelIndex, IndexPrice},
    storage::db::{Db, schema::index_prices as t},
    values::{Day, FuelPrice, Instant},
};

macro_rules! of_index {
    ($index:expr) => {
        t::table.filter(t::fuel_index.eq($index)).filter(is_published!(t, IndexPrices))
    };
}

#[derive(Debug, Clone, Queryable, Selectable)]
#[diesel(table_name = t)]
pub struct RecordedPrice {
    pub day: Day,
    pub price: FuelPrice,
    pub recorded_at: Instant,
}

impl RecordedPrice {
    pub fn index_price(&self) -> IndexPrice {
        IndexPrice { price: self.price, day: self.day }
    }
}

/// The price that applied to `day` by what was known at `known_at`: its own, or the latest earlier one.
pub fn applying_at(db: &mut Db, index: FuelIndex, day: Day, known_at: Instant) -> Result<Option<RecordedPrice>> {
    let known = of_index!(index).filter(t::day.le(day)).filter(t::recorded_at.le(known_at));
    Ok(known.order((t::day.desc(), t::id.desc())).select(RecordedPrice::as_select()).first(db).optional()?)
}

pub fn applying(db: &mut Db, index: FuelIndex, day: Day) -> Result<Option<IndexPrice>> {
    Ok(applying_at(db, index, day, Instant::END)?.map(|it| it.index_price()))
}

/// The first day after `day` that has a price of its own.
pub fn next_day(db: &mut Db, index: FuelIndex, day: Day) -> Result<Option<Day>> {
    let later = of_index!(index).filter(t::day.gt(day));
    Ok(later.order(t::day).select(t::day).first(db).optional()?)
}

/// The days' own prices, as last corrected.
pub fn own_prices(db: &mut Db, index: FuelIndex, days: RangeInclusive<Day>) -> Result<BTreeMap<Day, FuelPrice>> {
    let within = of_index!(index).filter(t::day.between(days.start(), days.end()));
    Ok(within.order((t::day, t::id)).select((t::day, t::price)).load(db)?.into_iter().collect())
}

/// Every price of an index, corrected ones too, in the order they were recorded.
pub fn all(db: &mut Db, index: FuelIndex) -> Result<Vec<RecordedPrice>> {
    Ok(of_index!(index).order(t::id).select(RecordedPrice::as_select()).load(db)?)
}

/// Every version of the days' own prices, in the order they were recorded.
pub fn versions(db: &mut Db, index: FuelIndex, days: RangeInclusive<Day>) -> Result<Vec<RecordedPrice>> {
    let within = of_index!(index).filter(t::day.between(days.start(), days.end()));
    Ok(within.order(t::id).select(RecordedPrice::as_select()).load(db)?)
}
