//! Each Resource's capacity factor, month by month.

use super::{by_resource, require_resource};
use crate::{
    exchange::imports::{Batch, Kind, Reading},
    platform::error::Result,
    rules::accounts::access::Permission,
    sheet::{Column, Value},
    values::ResourceName,
    workflow::{action::Tx, costs::approved},
};

const MONTH: Column = Column::required("month", "Month", &["effective month", "operating month", "period", "date"]);
const PERCENT: Column = Column::required(
    "percent",
    "Capacity factor (%)",
    &["capacity factor", "cf", "cf percent", "factor", "*capacityfactor"],
);

pub const KIND: Kind = Kind {
    code: "capacity-factors",
    label: "Capacity factors",
    about: "A row for each Resource and month in which the 12-month factor applies. 25 means 25%.",
    columns: &[Column::RESOURCE, MONTH, PERCENT],
    permission: Permission::Administer,
    store,
    list,
};

fn store(tx: &mut Tx, batch: &mut Batch) -> Result<()> {
    let entries = batch.read(|row| {
        let name: ResourceName = row.text(&Column::RESOURCE)?;
        let (month, percent) = (row.month(&MONTH)?, row.percent(&PERCENT)?);
        Ok(Reading::entry(format!("{name}, {month}"), format!("{percent}%"), (name, month, percent)))
    })?;
    batch.store(&entries, |entry| {
        let (name, month, percent) = &entry.value;
        require_resource(tx, entry.row, name)?;
        approved::put_capacity_factor(tx, name, *month, *percent)
    })
}

fn list(tx: &mut Tx) -> Result<Vec<Vec<Value>>> {
    by_resource(tx, |tx, name| {
        let factors = approved::capacity_factors(tx, name)?.into_iter().rev();
        Ok(factors.map(|it| vec![Value::text(it.month), Value::Decimal(it.percent.get().normalize())]).collect())
    })
}
