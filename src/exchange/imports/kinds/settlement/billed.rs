//! The amounts that ERCOT billed a QSE, to hold against its statements.

use std::collections::{BTreeMap, BTreeSet};

use itertools::Itertools;

use super::Change;
use crate::{
    exchange::imports::{Action, Batch, Entry, Kind, Plan, Reading, Rows},
    platform::error::Result,
    rules::{
        accounts::access::Permission,
        settlement::{
            billed::{Amounts, Billed, determinant},
            charge::ChargeType,
            runs::Run,
        },
    },
    sheet::{Column, Interval, Measure, Row, Value, squeeze},
    storage::{
        market::{registry, representations},
        settlement::{billed, statements},
    },
    values::{BadValue, Day, Dollars, Hour, Labelled, ResourceName, counted, to_cents},
    workflow::{
        action::Tx,
        settlement::{readings, schedule},
    },
};

const CHARGE_TYPE: Column = Column::required(
    "charge_type",
    "Charge type",
    &["bill determinant", "billing determinant", "determinant", "charge code", "charge", "protocol section"],
);
const AMOUNT: Column =
    Column::required("amount", "Amount billed ($)", &["billed", "billed amount", "amount billed", "value", "amt"])
        .of(Measure::Money)
        .unlike(&["change", "previous", "prior", "difference"]);
const RUN: Column =
    Column::optional("run", "Statement", &["statement", "statement type", "settlement run", "settlement type"]);

pub const KIND: Kind = Kind {
    code: "billed-amounts",
    label: "Amounts that ERCOT billed",
    about: "A row for each Resource, day and charge type, or for each hour. Give the whole amount and not its change; a payment to you is below zero.",
    columns: &[
        Column::RESOURCE,
        Column::OPERATING_DAY,
        CHARGE_TYPE,
        AMOUNT,
        Interval::HOUR,
        RUN,
        Column::REPEATED_HOUR,
        Column::TIME_ZONE,
    ],
    permission: Permission::Submit,
    plan,
    list,
};

type Key = (Day, Run, ResourceName, ChargeType);

fn plan<'a>(tx: &mut Tx, batch: &mut Batch<'a>) -> Result<Plan<'a>> {
    let (qse, meters, tenures) = (tx.actor.qse()?, readings::known_meters(tx)?, representations::all(tx.db)?);
    let (mut latest_runs, mut assumed) = (BTreeMap::new(), BTreeSet::new());
    let entries = batch.read(|row| {
        let Some(charge_type) = charge_type(row)? else {
            return Ok(Reading::skip(format_args!("Fuelcase does not cover {:.40}", row.label(&CHARGE_TYPE)?)));
        };
        let (resource, (day, hour)): (ResourceName, _) = (row.text(&Column::RESOURCE)?, day_and_hour(row)?);
        let is_own = |name| tenures.get(name).is_some_and(|it| it.keeper_on(day) == Some(qse));
        if !meters.get(&resource).is_some_and(|all| all.iter().any(is_own)) {
            return Err(row.fault(&Column::RESOURCE, format_args!("you represent no Resource {resource} on {day}")));
        }
        let run = match (row.optional(&RUN, run)?, latest_runs.get(&day)) {
            (Some(run), _) | (None, Some(&run)) => run,
            (None, None) => {
                let passed = schedule::runs(tx, day)?.each().into_iter().filter(|(_, at)| *at <= tx.now);
                let issued = statements::of_day(tx.db, day, Some(qse))?.into_iter().map(|(it, _)| it.run);
                let run = passed.map(|(run, _)| run).chain(issued).max().unwrap_or(Run::Initial);
                assumed.insert(run.label());
                *latest_runs.entry(day).or_insert(run)
            }
        };
        let amount: Dollars = row.number(&AMOUNT)?;
        let when = hour.map_or(day.to_string(), |hour| format!("{day}, hour ending {hour}"));
        let subject = format!("{resource}, {when}, {charge_type} on the {}", run.label());
        Ok(Reading::entry(subject, amount, ((day, run, resource, charge_type), hour, amount)))
    })?;
    if !assumed.is_empty() {
        let runs = assumed.iter().join(" or ");
        batch.note(format_args!("Rows that name no run were taken for their day's latest statement, the {runs}."));
    }
    let mut groups = BTreeMap::<Key, Vec<_>>::new();
    for entry in entries {
        let (key, hour, amount) = entry.value;
        groups.entry(key).or_default().push((entry.row, hour, amount));
    }
    let rows = groups.into_iter().filter_map(|(key, rows)| gather(batch, key, &rows)).collect();
    Ok(Plan::actions(rows))
}

/// One Resource's rows under one charge type.
fn gather<'a>(batch: &mut Batch, key: Key, rows: &[(Row<'a>, Option<Hour>, Dollars)]) -> Option<Entry<'a, Action>> {
    let ((day, run, resource, charge_type), &(row, ..)) = (key, rows.first()?);
    let subject = format!("{resource}, {day}, {charge_type} on the {}", run.label());
    let hours: Option<BTreeMap<_, _>> = rows.iter().map(|&(_, hour, amount)| Some((hour?, amount))).collect();
    let total = to_cents(rows.iter().map(|(.., amount)| amount.get()).sum());
    let (amounts, shown) = match (hours, rows) {
        (Some(hours), _) => (Amounts::Hours(hours), format!("{total} over {}", counted(rows.len(), "hour"))),
        (None, &[(.., amount)]) => (Amounts::Day(amount), format!("{total} for the day")),
        (None, _) => {
            batch.refuse(row, format_args!("{subject} is given both by hour and for the day; leave one out"));
            return None;
        }
    };
    let value = Action::Settlement(Change::Billed(Billed { day, run, resource, charge_type, amounts }));
    Some(Entry { row, subject, shown, value })
}

fn day_and_hour(row: Row) -> Result<(Day, Option<Hour>)> {
    if !row.has(&Interval::HOUR) {
        return Ok((row.day(&Column::OPERATING_DAY)?, None));
    }
    match row.hours()?.as_slice() {
        [hour] => Ok((hour.day(), Some(hour.hour()))),
        _ => Err(row.fault(&Interval::HOUR, "give one hour, or none for the day's amount")),
    }
}

/// `None` for another of the many charge types on ERCOT's statements.
fn charge_type(row: Row) -> Result<Option<ChargeType>> {
    let text = row.label(&CHARGE_TYPE)?;
    let (squeezed, first) = (squeeze(&text), text.split_whitespace().next().unwrap_or_default());
    let is_named = |it: &ChargeType| {
        first == it.code() || first.eq_ignore_ascii_case(determinant(*it)) || squeezed == squeeze(it.label())
    };
    let is_section = first.contains('.') && first.chars().all(|c| c.is_ascii_digit() || c == '.');
    let is_determinant = first.contains("AMT") && first.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
    match ChargeType::ALL.iter().copied().find(is_named) {
        None if !is_section && !is_determinant => {
            let reason = "is not a charge type; give its section, such as 5.7.1, or its determinant, such as RUCMWAMT";
            Err(row.fault(&CHARGE_TYPE, BadValue::quoting(&text, reason)))
        }
        found => Ok(found),
    }
}

/// ERCOT writes "RTM Initial" and "RTM_TRUEUP".
fn run(row: Row, column: &Column) -> Result<Run> {
    let text = row.label(column)?;
    let bare = squeeze(&text).replace("rtm", "").replace("statement", "");
    let found = Run::ALL.iter().copied().find(|it| squeeze(it.code()) == bare);
    found.ok_or_else(|| row.fault(column, BadValue::quoting(&text, "is not initial, final, true-up or resettlement")))
}

fn list(tx: &mut Tx, out: Rows) -> Result<()> {
    let scope = tx.actor.scope()?;
    for qse in registry::qses(tx.db)?.iter().filter(|it| scope.is_none_or(|own| *own == it.code)) {
        for Billed { day, run, resource, charge_type, amounts } in billed::of(tx.db, &qse.code, Day::FIRST..=Day::LAST)?
        {
            let row = |hour: Value, amount: Dollars| {
                let amount = Value::Decimal(to_cents(amount.get()));
                vec![Value::text(&resource), Value::Day(day), Value::text(charge_type), amount, hour, Value::text(run)]
            };
            out(match amounts {
                Amounts::Day(amount) => vec![row(Value::Empty, amount)],
                Amounts::Hours(hours) => hours.into_iter().map(|(hour, it)| row(Value::text(hour), it)).collect(),
            })?;
        }
    }
    Ok(())
}
