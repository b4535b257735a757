//! The inputs that are one figure for each subject and period. A correction is a new row.
//!
//! A long list is staged: it is written in slices above an id that hides it, and published by taking that mark away.

use std::{collections::BTreeMap, str::FromStr};

use diesel::{
    prelude::*,
    sql_types::{BigInt, Text},
};

use crate::{
    platform::error::Result,
    rules::{market::FuelIndex, settlement::intervals::Intervals},
    storage::db::{
        Db, Stamp,
        rows::{self, ToCell, row},
        schema::staged_rows,
        statement::statement,
    },
    values::{BadValue, Day, Energy, FuelPrice, Month, Percent, ResourceName, SettlementPoint},
};

/// A table with the columns id, subject, period, figure, and who recorded it when.
pub trait Series {
    type Subject: ToCell + ToString + Ord + Clone;
    type Period: ToCell + FromStr<Err = BadValue> + Ord + Copy;
    type Figure: ToCell + FromStr<Err = BadValue> + PartialEq + Clone;

    const TABLE: &str;
    /// The names of the subject's, the period's and the figure's.
    const COLUMNS: [&str; 3];
}

macro_rules! series {
    ($($name:ident in $table:literal: $subject:ident $S:ty, $period:ident $P:ty, $figure:ident $F:ty;)+) => {
        $(
            pub enum $name {}

            impl Series for $name {
                type Subject = $S;
                type Period = $P;
                type Figure = $F;

                const TABLE: &str = $table;
                const COLUMNS: [&str; 3] = [stringify!($subject), stringify!($period), stringify!($figure)];
            }
        )+
        const TABLES: &[&str] = &[$($table),+];
    };
}

series! {
    CapacityFactors in "capacity_factors": resource ResourceName, month Month, percent Percent;
    Generation in "monthly_generation": resource ResourceName, month Month, mwh Energy;
    IndexPrices in "index_prices": fuel_index FuelIndex, day Day, price FuelPrice;
    ResourcePrices in "resource_prices": resource ResourceName, day Day, price FuelPrice;
    SettlementPrices in "settlement_prices": point SettlementPoint, day Day, figures Intervals;
    MeteredGeneration in "metered_generation": resource ResourceName, day Day, figures Intervals;
    OtherRevenues in "other_revenues": resource ResourceName, day Day, figures Intervals;
}

pub type Figures<S> = BTreeMap<<S as Series>::Period, <S as Series>::Figure>;
pub type Entry<S> = (<S as Series>::Subject, <S as Series>::Period, <S as Series>::Figure);

/// The condition that every reader of a series must have.
macro_rules! is_published {
    ($table:ident, $series:ty) => {{
        use $crate::storage::{db::schema::staged_rows as marks, market::series::Series};
        let hiding = marks::table_name.eq(<$series>::TABLE).and(marks::first_id.le($table::id));
        diesel::dsl::not(diesel::dsl::exists(marks::table.filter(hiding)))
    }};
}
pub(crate) use is_published;

/// Each period's figure, as last corrected.
pub fn standing<S: Series>(db: &mut Db, subject: &S::Subject) -> Result<Figures<S>> {
    let (table, [of, period, figure]) = (S::TABLE, S::COLUMNS);
    let query = statement::<(Text, Text)>(format!(
        "SELECT {period}, {figure} FROM {table} WHERE {of} = ?
        AND NOT EXISTS (SELECT 1 FROM staged_rows WHERE table_name = '{table}' AND first_id <= id) ORDER BY {period}, id"
    ));
    let read = |(period, figure): (String, String)| anyhow::Ok((period.parse()?, figure.parse()?));
    Ok(query.text(subject.to_string()).load(db)?.into_iter().map(read).collect::<Result<_, _>>()?)
}

pub fn add<S: Series>(db: &mut Db, entries: &[Entry<S>], stamp: Stamp) -> Result<()> {
    let numbered = (free_id(db, S::TABLE)?..).zip(entries);
    let rows = numbered.map(|(id, (subject, period, figure))| row![id, subject, period, figure, stamp.at, stamp.by]);
    rows::insert(db, S::TABLE, rows.collect())
}

fn free_id(db: &mut Db, table: &str) -> Result<i64> {
    Ok(statement::<BigInt>(format!("SELECT COALESCE(MAX(id), 0) + 1 FROM {table}")).get_result(db)?)
}

/// Hides what is added to the series from here on.
pub fn stage<S: Series>(db: &mut Db) -> Result<()> {
    let first = free_id(db, S::TABLE)?;
    rows::insert(db, "staged_rows", vec![row![S::TABLE, first]])
}

pub fn publish(db: &mut Db) -> Result<()> {
    Ok(diesel::delete(staged_rows::table).execute(db).map(drop)?)
}

pub fn is_any_staged(db: &mut Db) -> Result<bool> {
    Ok(mark(db)?.is_some())
}

fn mark(db: &mut Db) -> Result<Option<(String, i64)>> {
    Ok(staged_rows::table.first(db).optional()?)
}

/// Removes some of the staged rows, and returns whether there may be more.
pub fn discard_some(db: &mut Db) -> Result<bool> {
    let Some((marked, first)) = mark(db)? else { return Ok(false) };
    // The mark may have come from a backup, so its text never becomes SQL.
    if let Some(table) = TABLES.iter().find(|table| **table == marked) {
        let from = first.max(free_id(db, table)? - 1000);
        if statement::<()>(format!("DELETE FROM {table} WHERE id >= ?")).int(from).execute(db)? > 0 {
            return Ok(true);
        }
    }
    Ok(diesel::delete(staged_rows::table.find(marked)).execute(db).map(|_| true)?)
}
