//! Each Resource's net generation, month by month.

use std::collections::HashMap;

use chrono::Datelike;

use super::{by_resource, draft};
use crate::{
    exchange::imports::{Batch, Kind, Plan, Reading, Rows, screen::STATUS},
    platform::error::{Error, Result},
    rules::accounts::access::Permission,
    sheet::{Column, Measure, Row, Table, Value, Words},
    values::ResourceName,
    workflow::{action::Tx, costs::capacity_factors},
};

const MONTH: Column = Column::MONTH;
const MWH: Column = Column::required(
    "mwh",
    "Net generation (MWh)",
    &["net generation", "net gen", "net", "generation", "mwh", "energy", "?", "*mwh"],
)
.of(Measure::Energy)
.unlike(&["gross", "forecast", "budget", "ytd", "cumulative"]);

pub const KIND: Kind = Kind {
    code: "generation",
    label: "Monthly generation",
    about: "A row for each Resource and month. Any twelve months in a row give the capacity factor for the second month after them.",
    columns: &[Column::RESOURCE, MONTH, MWH, Column::YEAR, STATUS],
    permission: Permission::Maintain,
    plan,
    list,
};

fn plan<'a>(tx: &mut Tx, batch: &mut Batch<'a>) -> Result<Plan<'a>> {
    check_net_and_monthly(batch.table)?;
    let read = |row: Row| {
        let (name, month, mwh): (ResourceName, _, _) =
            (row.text(&Column::RESOURCE)?, row.month(&MONTH)?, row.number(&MWH)?);
        Ok(Reading::entry(format!("{name}, {month}"), format!("{mwh} MWh"), (name, month, mwh)))
    };
    let generation = draft(tx, batch, read, capacity_factors::check_generation_month)?;
    let generated = capacity_factors::Generated::work_out(tx, generation)?;
    Ok(Plan::figures(move |tx| generated.keep(tx)))
}

/// Equal days would pass for one month that is given again.
fn check_net_and_monthly(table: &Table) -> Result<()> {
    const ADVICE: &str = "these are daily or hourly figures, and not monthly ones; add them up by month";
    let rows = table.rows()?;
    let is_finer = |text: &str| Words::of(text).is(&["day", "hour", "he", "hour ending", "interval", "day of month"]);
    if let Some(heading) = table.unread().find(|it| is_finer(&it.text)) {
        return Err(Error::invalid(format_args!("column {heading}"), ADVICE));
    }
    if table.captions().any(|it| it.has(&["gross"]) && !it.has(&["net"]))
        && !table.heading(&MWH).is_some_and(|it| it.mentions(&["net"]))
        && !table.options.settles(&MWH)
    {
        return Err(table.refuse(&MWH, "by the file's title this is gross generation; give net generation"));
    }
    for heading in table.unread().filter(|_| table.options.only.is_empty()) {
        if let Some(row) = table.rows()?.find(|row| row.under(heading).eq_ignore_ascii_case("gross")) {
            let message = "this is gross generation; pick the net rows with the option only (COLUMN=net)";
            return Err(row.fault_under(heading, message));
        }
    }
    let mut days = HashMap::new();
    for (row, day) in rows.filter_map(|row| Some((row, row.day_if_any(&MONTH)?))) {
        let (first, known) =
            *days.entry((row.label(&Column::RESOURCE).ok(), day.month())).or_insert((row.position(), day));
        if known != day {
            return Err(row.fault(&MONTH, format_args!("row {first} has another day of this month: {ADVICE}")));
        }
        if day.date().day() != 1 && day.plus(1).date().day() != 1 {
            row.remark(&MONTH, "days", || format!("a day such as {day} was taken for its whole month"));
        }
    }
    Ok(())
}

fn list(tx: &mut Tx, out: Rows) -> Result<()> {
    by_resource(tx, out, |tx, name| {
        let months = capacity_factors::generation(tx, name)?.into_iter();
        Ok(months.map(|(month, mwh)| vec![Value::text(month), Value::Decimal(mwh.get().normalize())]).collect())
    })
}
