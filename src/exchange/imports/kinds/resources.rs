//! Resources, from a list of one's own or from ERCOT's Capacity, Demand and Reserves (CDR) report.

use std::collections::HashSet;

use itertools::Itertools;

use crate::{
    exchange::imports::{Action, Batch, Kind, Plan, Reading, Rows, screen::STATUS},
    platform::error::{Error, Result},
    rules::{
        accounts::access::Permission,
        market::registration::{Registration, Resource},
    },
    sheet::{Column, Measure, Row, Value},
    workflow::{action::Tx, market::registry},
};

const QSE: Column = Column::required("qse", "QSE", &["qse code", "qse short name", "qse name"]);
const IN_SERVICE: Column = Column::required(
    "commercial_operations_date",
    "Commercial Operations Date",
    &["commercial operation date", "cod", "in service date", "in service", "online date", "commercial date"],
);
const LSL: Column =
    Column::required("lsl", "LSL (MW)", &["lsl mw", "low sustained limit", "low sustainable limit", "min mw", "pmin"])
        .of(Measure::Power);
const HSL: Column = Column::required(
    "hsl",
    "HSL (MW)",
    &["hsl mw", "high sustained limit", "high sustainable limit", "max mw", "pmax", "installed capacity", "capacity"],
)
.of(Measure::Power);

pub const KIND: Kind = Kind {
    code: "resources",
    label: "Resources",
    about: "A row for each Resource. A QSE that is not yet known is registered under its code.",
    columns: &[Column::RESOURCE, QSE, IN_SERVICE, LSL, HSL, STATUS],
    permission: Permission::Maintain,
    plan,
    list,
};

fn plan<'a>(tx: &mut Tx, batch: &mut Batch<'a>) -> Result<Plan<'a>> {
    let is_cdr = batch.table.headings().iter().any(|heading| heading.mentions(&["cdrstatus"]));
    let entries = batch.read(|row| read(row, is_cdr))?;
    let known: HashSet<_> = registry::qses(tx)?.into_iter().map(|qse| qse.code).collect();
    let named = entries.iter().map(|entry| &entry.value.registration.qse);
    let new_qses = named.filter(|qse| !known.contains(qse)).unique().join(", ");
    if !new_qses.is_empty() {
        batch.note(format_args!("QSEs not known before, and registered by this import: {new_qses}."));
    }
    Ok(Plan::actions(entries.into_iter().map(|entry| entry.map(Action::Resource)).collect()))
}

fn read(row: Row, is_cdr: bool) -> Result<Reading<Resource>> {
    let unit = || Ok((row.text(&Column::RESOURCE)?, row.day(&IN_SERVICE)?, row.number(&HSL)?));
    let (name, commercial_operations_date, hsl) = match unit() {
        // Among its units, the report lists planned projects, DC ties and negative adjustments.
        Err(error @ Error::Invalid(_)) if is_cdr => {
            let place = format!("{}, ", row.place());
            return Ok(Reading::skip(format_args!(
                "not a unit in service ({})",
                error.to_string().replace(&place, "")
            )));
        }
        unit => unit?,
    };
    let registration = Registration { qse: row.text(&QSE)?, commercial_operations_date, lsl: row.number(&LSL)?, hsl };
    let shown = format!("{}, since {commercial_operations_date}, {} to {hsl} MW", registration.qse, registration.lsl);
    let resource = Resource { name, registration };
    Ok(Reading::entry(resource.name.clone(), shown, resource))
}

fn list(tx: &mut Tx, out: Rows) -> Result<()> {
    let row = |Resource { name, registration: Registration { qse, commercial_operations_date, lsl, hsl } }| {
        let limits = [lsl, hsl].map(|mw| Value::Decimal(mw.get().normalize()));
        [Value::text(name), Value::text(qse), Value::Day(commercial_operations_date)]
            .into_iter()
            .chain(limits)
            .collect()
    };
    out(registry::resources(tx)?.into_iter().map(row).collect())
}
