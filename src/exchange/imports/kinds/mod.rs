//! The kinds of table, one to a file.

pub mod capacity_factors;
pub mod fuel_prices;
pub mod inputs;
pub mod ledger;
pub mod qses;
pub mod resources;
pub mod verifiable_costs;
pub mod wafps;

use crate::{
    platform::error::{Error, Result},
    rules::accounts::access::Permission,
    sheet::{Column, Row, Value},
    values::ResourceName,
    workflow::{
        action::{Tx, access},
        market::registry,
    },
};

/// Refuses the row by name if its Resource is unknown, or another QSE's.
fn require_resource(tx: &mut Tx, row: Row, name: &ResourceName) -> Result<()> {
    match access::resource(tx, name, Permission::Read) {
        Err(Error::NotFound(_)) => Err(row.fault(&Column::RESOURCE, format_args!("there is no Resource {name}"))),
        found => found.map(drop),
    }
}

/// The rows of each Resource that the actor may see, with its name before them.
fn by_resource(tx: &mut Tx, rows_of: fn(&mut Tx, &ResourceName) -> Result<Vec<Vec<Value>>>) -> Result<Vec<Vec<Value>>> {
    let mut rows = Vec::new();
    for resource in registry::resources(tx)? {
        rows.extend(
            rows_of(tx, &resource.name)?.into_iter().map(|cells| [vec![Value::text(&resource.name)], cells].concat()),
        );
    }
    Ok(rows)
}
