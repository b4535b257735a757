//! The kinds of table, one to a file.

pub mod capacity_factors;
pub mod commitments;
mod daily;
mod fuel;
pub mod fuel_prices;
pub mod generation;
pub mod indices;
pub mod ledger;
pub mod mitigation;
pub mod offers;
pub mod qses;
pub mod resources;
pub mod rmr;
pub mod ruc_instructions;
pub mod settlement;
pub mod startup_costs;
pub mod terms;
pub mod verifiable_costs;
pub mod wafps;

use std::{collections::HashSet, fmt::Display};

use itertools::Itertools;
use rust_decimal::Decimal;

use super::{Batch, Entry, Reading, Rows};
use crate::{
    platform::error::{Error, Result},
    rules::accounts::access::Permission,
    sheet::{Column, Row, Value, squeeze},
    storage::market::series,
    values::{BadValue, Labelled, ResourceName, Volume},
    workflow::{
        action::{Tx, access},
        changes::series::{Draft, Told},
        market::registry,
    },
};

/// The Resources that a file has named so far, and that are known.
#[derive(Default)]
struct Known(HashSet<ResourceName>);

impl Known {
    /// Refuses the row by name if its Resource is unknown, or another QSE's.
    fn require(&mut self, tx: &mut Tx, row: Row, name: &ResourceName) -> Result<()> {
        if self.0.contains(name) {
            return Ok(());
        }
        match access::resource(tx, name, Permission::Read) {
            Err(Error::NotFound(_)) => Err(row.fault(&Column::RESOURCE, format_args!("there is no Resource {name}"))),
            found => found.map(|it| self.0.extend([it.name])),
        }
    }
}

/// A code or its label, however it is spaced and capitalised.
fn choice<T: Labelled + Display + Copy>(row: Row, column: &Column, all: &[T]) -> Result<T> {
    let text = row.label(column)?;
    let found = all.iter().find(|it| [it.to_string().as_str(), it.label()].map(squeeze).contains(&squeeze(&text)));
    found.copied().ok_or_else(|| {
        row.fault(column, BadValue::quoting(&text, format_args!("is not one of: {}", all.iter().format(", "))))
    })
}

/// A whole number from 0 to 255.
fn count(row: Row, column: &Column) -> Result<u8> {
    let number = row.number::<Volume>(column)?.get();
    let whole = Some(number).filter(Decimal::is_integer).and_then(|it| it.try_into().ok());
    whole.ok_or_else(|| row.fault(column, format_args!("{number} is not a whole number up to 255")))
}

fn figure(value: Option<Decimal>) -> Value {
    value.map_or(Value::Empty, |it| Value::Decimal(it.normalize()))
}

/// Reads a table of Resources' figures, and counts what each would change.
fn draft<S: Told>(
    tx: &mut Tx,
    batch: &mut Batch,
    read: impl FnMut(Row) -> Result<Reading<series::Entry<S>>>,
    check: fn(&Tx, S::Period) -> Result<()>,
) -> Result<Draft<S>> {
    let (entries, mut known, mut draft) = (batch.read(read)?, Known::default(), Draft::default());
    batch.count(&entries, |Entry { row, value: (name, period, figure), .. }| {
        known.require(tx, *row, name)?;
        check(tx, *period)?;
        draft.put(tx, name, *period, *figure)
    })?;
    Ok(draft)
}

/// The rows of each Resource that the actor may see, with its name before them.
fn by_resource(tx: &mut Tx, out: Rows, rows_of: fn(&mut Tx, &ResourceName) -> Result<Vec<Vec<Value>>>) -> Result<()> {
    for resource in registry::resources(tx)? {
        let rows = rows_of(tx, &resource.name)?.into_iter();
        out(rows.map(|cells| [vec![Value::text(&resource.name)], cells].concat()).collect())?;
    }
    Ok(())
}
