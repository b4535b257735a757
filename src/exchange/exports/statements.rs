//! A QSE's statements for a day, as a table.

use crate::{
    platform::error::Result,
    sheet::{Sheet, Value},
    values::{Day, Labelled, QseCode},
    workflow::{action::Tx, statements::read},
};

const HEADINGS: [&str; 11] = [
    "qse",
    "operating_day",
    "run",
    "issued_at",
    "charge_type",
    "description",
    "resource",
    "hour",
    "amount",
    "change",
    "withheld",
];

/// Every statement's lines, or those of the one with this `number`, from 1. What is withheld has a row without an amount.
pub fn sheet(tx: &mut Tx, qse: &QseCode, day: Day, number: Option<usize>) -> Result<Sheet> {
    let (issued, mut rows) = (read::of_day(tx, qse, day)?.issued, Vec::new());
    let mut name = format!("{qse}-{day}");
    for (_, it) in (1..).zip(&issued).filter(|(own, _)| number.is_none_or(|number| number == *own)) {
        let head = [Value::text(qse), Value::Day(day), Value::text(it.run), Value::Instant(it.issued_at)];
        for line in &it.body.lines {
            let what = [line.charge_type.code(), line.charge_type.label(), &line.resource].map(Value::text);
            let note = if line.is_carried { Value::text("The earlier amount stands.") } else { Value::Empty };
            let figures = [Value::text(line.hour), Value::Decimal(line.amount), Value::Decimal(line.change), note];
            rows.push([head.as_slice(), &what, &figures].concat());
        }
        for (_, gap) in &it.body.withheld {
            let what = [gap.charge_type.code(), gap.charge_type.label(), &gap.resource].map(Value::text);
            let figures = [Value::Empty, Value::Empty, Value::Empty, Value::text(gap.gaps.join(" "))];
            rows.push([head.as_slice(), &what, &figures].concat());
        }
        name.extend(number.map(|_| format!("-{}", it.run)));
    }
    Ok(Sheet::new(name, HEADINGS, rows))
}
