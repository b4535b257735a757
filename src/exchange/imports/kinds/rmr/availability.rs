//! The capacity that an RMR unit had available, hour by hour.

use std::collections::{BTreeMap, BTreeSet};

use super::{super::Known, Change, gathered};
use crate::{
    exchange::imports::{Action, Batch, Entry, Kind, Plan, Reading, Rows, screen::STATUS},
    platform::error::Result,
    rules::{
        accounts::access::Permission,
        rmr::records::{Availability, AvailableHour},
    },
    sheet::{Column, Measure, Row, Value},
    storage::rmr::EVER,
    values::{Day, Megawatts, OperatingHour, ResourceName, hours_ending},
    workflow::{
        action::Tx,
        rmr::{records, unit::Unit},
    },
};

const MW: Column = Column::required(
    "available_mw",
    "Available capacity (MW)",
    &["available", "available capacity", "availability", "availability mw", "avail mw", "mw", "hsl"],
)
.of(Measure::Power);

pub const KIND: Kind = Kind {
    code: "rmr-availability",
    label: "RMR availability",
    about: "A row for each RMR unit, Operating Day and hour, or range of them, with the MW available. \
            Other hours stay as they are.",
    columns: &[
        Column::RESOURCE,
        Column::OPERATING_DAY,
        Column::HOUR,
        MW,
        Column::REPEATED_HOUR,
        Column::LAST_DAY,
        Column::FIRST_HOUR,
        Column::TIME_ZONE,
        STATUS,
    ],
    permission: Permission::Maintain,
    plan,
    list,
};

type Report = ((ResourceName, Day), AvailableHour);

fn plan<'a>(tx: &mut Tx, batch: &mut Batch<'a>) -> Result<Plan<'a>> {
    let (mut named, mut known) = (BTreeSet::new(), Known::default());
    let entries = batch.read(|row| read(row, &mut named))?;
    let entries = batch.sift(entries, |entry| known.require(tx, entry.row, &entry.value.0.0))?;
    let action =
        |Entry { row, value: ((name, day), hours), .. }: Entry<'a, ((ResourceName, Day), Vec<AvailableHour>)>| {
            let least = hours.iter().map(|it| it.mw).min().unwrap_or_default();
            let shown = format!("{}, {least} MW at the least", hours_ending(day, hours.iter().map(|it| it.hour)));
            Entry {
                row,
                subject: format!("{name}, {day}"),
                shown,
                value: Action::Rmr(Change::Availability(name, day, hours)),
            }
        };
    batch.note("A unit's hours of one Operating Day are counted as one.");
    Ok(Plan::actions(gathered(entries).into_iter().map(action).collect()))
}

/// `named` gathers the hours that could have been meant for the repeated one.
fn read(row: Row, named: &mut BTreeSet<(ResourceName, Day)>) -> Result<Reading<Report>> {
    let name: ResourceName = row.text(&Column::RESOURCE)?;
    let Some(mw) = row.optional::<Megawatts>(&MW, Row::number)? else {
        return Ok(Reading::skip(format_args!("{name} has no figure here; write 0 for an outage")));
    };
    let hours = row.hours()?;
    let is_again =
        |it: &OperatingHour| OperatingHour::is_repeated(it.day(), it.hour()) && !named.insert((name.clone(), it.day()));
    if hours.iter().any(is_again) {
        return Err(row.fault(&Column::HOUR, "this hour is given twice; write the repeated one as 2R, or flag it"));
    }
    let reading = |it: OperatingHour| {
        let subject = format!("{name}, {}, hour ending {}", it.day(), it.hour());
        Reading::entry(subject, format!("{mw} MW"), ((name.clone(), it.day()), AvailableHour { hour: it.hour(), mw }))
    };
    Ok(Reading::Each(hours.into_iter().map(reading).collect()))
}

fn list(tx: &mut Tx, out: Rows) -> Result<()> {
    for unit in Unit::all(tx)? {
        let days: BTreeMap<_, Availability> = records::list(tx, &unit, EVER)?;
        let hours = days.iter().flat_map(|(day, it)| it.hours.iter().map(move |hour| (*day, hour)));
        let cells = |(day, it): (Day, &AvailableHour)| {
            vec![
                Value::text(&unit.name),
                Value::Day(day),
                Value::text(it.hour),
                Value::Decimal(it.mw.get().normalize()),
            ]
        };
        out(hours.map(cells).collect())?;
    }
    Ok(())
}
