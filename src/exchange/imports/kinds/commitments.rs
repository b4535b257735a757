//! Committed hours and starts. A file's rows for a Resource and day replace that day's.

use std::collections::{BTreeMap, HashMap};

use super::{Known, by_resource, choice, count, figure};
use crate::{
    exchange::imports::{Action, Batch, Entry, Kind, Plan, Reading, screen::STATUS},
    platform::error::{Error, Result},
    rules::{
        accounts::access::Permission,
        ruc::commitment::{Commitments, CommittedBy, CommittedHour, Start},
        rulebook::standard_om::Warmth,
    },
    sheet::{Column, Measure, Row, Value},
    storage::market::{facts, inputs},
    values::{Day, OperatingHour, ResourceName, counted, hours_ending},
    workflow::{action::Tx, ruc::commitments},
};

const BY: Column = Column::required("by", "Committed by", &["committed by", "commitment", "commitment type"]);
const LSL: Column = Column::optional("lsl", "LSL (MW)", &["low sustained limit"]).of(Measure::Power);
const ONLINE: Column = Column::optional("generators_online", "Generators on line", &["generators"]);
const START: Column =
    Column::optional("start_type", "Start: hot, intermediate or cold", &["warmth", "start", "startup type"]);
const ELIGIBLE: Column = Column::optional("eligible", "Met the breaker tests", &["startup eligible", "start eligible"]);
const FAILED: Column =
    Column::optional("failed_cost", "Cost of a failed start ($)", &["failed start cost"]).of(Measure::Money);

pub const KIND: Kind = Kind {
    code: "commitments",
    label: "Commitments and starts",
    about: "A row for each committed hour or range of hours, with any start in its first. They replace the day's earlier ones.",
    columns: &[
        Column::RESOURCE,
        Column::OPERATING_DAY,
        Column::HOUR,
        BY,
        LSL,
        ONLINE,
        START,
        ELIGIBLE,
        FAILED,
        Column::REPEATED_HOUR,
        Column::LAST_DAY,
        Column::FIRST_HOUR,
        Column::TIME_ZONE,
        STATUS,
    ],
    permission: Permission::Maintain,
    plan,
    list: |tx, out| by_resource(tx, out, rows_of),
};

type Committed = (ResourceName, OperatingHour, CommittedHour, Option<Start>);

fn read(row: Row) -> Result<Reading<Committed>> {
    let (name, by): (ResourceName, _) = (row.text(&Column::RESOURCE)?, choice(row, &BY, CommittedBy::ALL)?);
    let (lsl, generators_online) = (row.optional(&LSL, Row::number)?, row.optional(&ONLINE, count)?);
    let (mut warmth, failed_cost) =
        (row.optional(&START, |row, it| choice(row, it, Warmth::ALL))?, row.optional(&FAILED, Row::number)?);
    let eligible = match warmth {
        Some(_) => row.flag(&ELIGIBLE)?,
        None if failed_cost.is_some() => return Err(row.fault(&START, "say which start failed")),
        None if row.optional(&ELIGIBLE, Row::flag)? == Some(true) => {
            return Err(row.fault(&START, "the row has an eligible start; say whether hot, intermediate or cold"));
        }
        None => false,
    };
    let reading = |at: OperatingHour| {
        let hour = at.hour();
        let start = warmth.take().map(|warmth| Start { hour, warmth, eligible, failed_cost });
        let committed = CommittedHour { hour, by, lsl, generators_online };
        Reading::entry(format!("{name}, {}, hour ending {hour}", at.day()), by, (name.clone(), at, committed, start))
    };
    Ok(Reading::Each(row.hours()?.into_iter().map(reading).collect()))
}

fn plan<'a>(tx: &mut Tx, batch: &mut Batch<'a>) -> Result<Plan<'a>> {
    let (entries, mut known, mut trains) = (batch.read(read)?, Known::default(), HashMap::new());
    let entries = batch.sift(entries, |Entry { row, value: (name, at, ..), .. }| {
        known.require(tx, *row, name)?;
        // Each day is tried alone, so the file's own rows must be held against each other here.
        match inputs::standing(tx.db, name, at.day())?
            .train
            .and_then(|train| trains.insert((train, at.start()), name.clone()))
        {
            Some(other) => {
                Err(Error::invalid("", format!("{other}, of the same train, is committed in this hour too")))
            }
            None => Ok(()),
        }
    })?;
    let mut days = BTreeMap::<_, (Row, Commitments)>::new();
    for Entry { row, value: (name, at, committed, start), .. } in entries {
        let (_, all) = days.entry((name, at.day())).or_insert_with(|| (row, Commitments::default()));
        all.hours.push(committed);
        all.starts.extend(start);
    }
    let mut rows = Vec::new();
    for ((name, day), (row, all)) in days {
        let before = commitments::get(tx, &name, day)?.hours.into_iter().map(|it| it.hour);
        let dropped: Vec<_> = before.filter(|&hour| all.hour(hour).is_none()).collect();
        if !dropped.is_empty() {
            batch.remove(format_args!("{name}, {day}: the commitment of {}", hours_ending(day, dropped)));
        }
        let shown = format!(
            "{}, {}",
            hours_ending(day, all.hours.iter().map(|it| it.hour)),
            counted(all.starts.len(), "start")
        );
        rows.push(Entry { row, subject: format!("{name}, {day}"), shown, value: Action::Commitments(name, day, all) });
    }
    Ok(Plan::actions(rows))
}

fn rows_of(tx: &mut Tx, name: &ResourceName) -> Result<Vec<Vec<Value>>> {
    let mut rows = Vec::new();
    for day in facts::of::<Commitments>(tx.db, name, Day::FIRST..=Day::LAST)?.into_keys() {
        let all = match commitments::get(tx, name, day) {
            // Another QSE's day.
            Err(Error::NotFound(_)) => continue,
            all => all?,
        };
        rows.extend(all.hours.iter().map(|it| {
            let start = all.starts.iter().find(|start| start.hour == it.hour);
            vec![
                Value::Day(day),
                Value::text(it.hour),
                Value::text(it.by),
                figure(it.lsl.map(|lsl| lsl.get())),
                figure(it.generators_online.map(Into::into)),
                start.map_or(Value::Empty, |it| Value::text(it.warmth)),
                start.map_or(Value::Empty, |it| Value::text(if it.eligible { "Y" } else { "N" })),
                figure(start.and_then(|it| it.failed_cost).map(|cost| cost.get())),
            ]
        }));
    }
    Ok(rows)
}
