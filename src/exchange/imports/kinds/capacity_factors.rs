//! Each Resource's capacity factor, month by month.

use super::{by_resource, draft};
use crate::{
    exchange::imports::{Batch, Kind, Plan, Reading, Rows, screen::STATUS},
    platform::error::Result,
    rules::accounts::access::Permission,
    sheet::{Column, Measure, Row, Value},
    storage::market::series::CapacityFactors,
    values::ResourceName,
    workflow::{action::Tx, costs::approved},
};

const MONTH: Column = Column::MONTH;
const PERCENT: Column = Column::required(
    "percent",
    "Capacity factor (%)",
    &["capacity factor", "cf", "cf percent", "factor", "*capacityfactor"],
)
.of(Measure::Percent);

pub const KIND: Kind = Kind {
    code: "capacity-factors",
    label: "Capacity factors",
    about: "A row for each Resource and month in which the 12-month factor applies. 25 means 25%.",
    columns: &[Column::RESOURCE, MONTH, PERCENT, Column::YEAR, STATUS],
    permission: Permission::Maintain,
    plan,
    list,
};

fn plan<'a>(tx: &mut Tx, batch: &mut Batch<'a>) -> Result<Plan<'a>> {
    let read = |row: Row| {
        let name: ResourceName = row.text(&Column::RESOURCE)?;
        let (month, percent) = (row.month(&MONTH)?, row.percent(&PERCENT)?);
        Ok(Reading::entry(format!("{name}, {month}"), format!("{percent}%"), (name, month, percent)))
    };
    let news = draft::<CapacityFactors>(tx, batch, read, |_, _| Ok(()))?.finish()?;
    Ok(Plan::figures(move |tx| news.keep(tx)))
}

fn list(tx: &mut Tx, out: Rows) -> Result<()> {
    by_resource(tx, out, |tx, name| {
        let factors = approved::capacity_factors(tx, name)?.into_iter().rev();
        Ok(factors.map(|it| vec![Value::text(it.month), Value::Decimal(it.percent.get().normalize())]).collect())
    })
}
