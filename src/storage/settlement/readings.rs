//! Fifteen-minute prices, metered generation and other revenue, a day to a row.

use std::{collections::BTreeMap, ops::RangeInclusive};

use diesel::{prelude::*, sql_types::Text};

use crate::{
    platform::error::Result,
    rules::settlement::intervals::Intervals,
    storage::{
        db::{Db, statement::statement},
        market::series::{MeteredGeneration, OtherRevenues, Series, SettlementPrices},
    },
    values::{Day, ResourceName, SettlementPoint},
};

pub type Days = BTreeMap<Day, Intervals>;

/// Any of the three series.
pub trait Readings: Series<Period = Day, Figure = Intervals> {}

impl<S: Series<Period = Day, Figure = Intervals>> Readings for S {}

/// In $/MWh.
pub fn prices(db: &mut Db, point: &SettlementPoint, days: RangeInclusive<Day>) -> Result<Days> {
    standing::<SettlementPrices>(db, point, days)
}

/// In MWh. `name` may be a Combined Cycle Train's.
pub fn metered(db: &mut Db, name: &ResourceName, days: RangeInclusive<Day>) -> Result<Days> {
    standing::<MeteredGeneration>(db, name, days)
}

/// Voltage support, emergency and ancillary revenue, in $ received.
pub fn other_revenue(db: &mut Db, name: &ResourceName, days: RangeInclusive<Day>) -> Result<Days> {
    standing::<OtherRevenues>(db, name, days)
}

pub fn standing<S: Readings>(db: &mut Db, subject: &S::Subject, days: RangeInclusive<Day>) -> Result<Days> {
    let (table, [of, ..]) = (S::TABLE, S::COLUMNS);
    let query = statement::<(Text, Text)>(format!(
        "SELECT day, figures FROM {table} WHERE {of} = ? AND day BETWEEN ? AND ?
        AND NOT EXISTS (SELECT 1 FROM staged_rows WHERE table_name = '{table}' AND first_id <= id) ORDER BY id"
    ));
    Ok(query.text(subject.to_string()).text(days.start()).text(days.end()).load(db)?.into_iter().collect())
}
