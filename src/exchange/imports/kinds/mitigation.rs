//! The hours in which Resources were mitigated.

use std::collections::{BTreeMap, BTreeSet, btree_map};

use itertools::Itertools;
use serde::{Deserialize, Serialize};

use super::Known;
use crate::{
    exchange::imports::{Action, Batch, Entry, Kind, Plan, Reading, Rows, screen::STATUS},
    platform::error::Result,
    rules::{accounts::access::Permission, exceptional::mitigation::MitigatedHours},
    sheet::{Column, Row, Value},
    storage::{
        db::Among,
        market::{facts, representations},
    },
    values::{Day, Hour, OperatingHour, ResourceName},
    workflow::{
        action::{Effect, Tx},
        exceptional::mitigation,
    },
};

const HOURS: Column = Column::required(
    "hour",
    "Hours ending, or none",
    &[
        "mitigated hours",
        "hours mitigated",
        "hour ending",
        "he",
        "hours",
        "hours ending",
        "delivery hour",
        "operating hour",
        "hour end",
        "hr",
        "end hour",
        "last hour",
        "interval ending",
    ],
);
const MITIGATED: Column = Column::extra(
    "mitigated",
    "Mitigated (Y or N)",
    &["mitigated flag", "mitigation flag", "is mitigated", "mitigation"],
);

pub const KINDS: &[Kind] = &[Kind {
    code: "mitigated-hours",
    label: "Mitigated hours",
    about: "A row for an hour or a range. The rows of a Resource and day replace its record. For hours, write none if it was not mitigated, or remove to take the record back.",
    columns: &[
        Column::RESOURCE,
        Column::OPERATING_DAY,
        HOURS,
        Column::REPEATED_HOUR,
        MITIGATED,
        Column::LAST_DAY,
        Column::FIRST_HOUR,
        Column::TIME_ZONE,
        STATUS,
    ],
    permission: Permission::Maintain,
    plan,
    list,
}];

#[derive(Serialize, Deserialize, PartialEq)]
pub struct Change(ResourceName, Day, Option<MitigatedHours>);

impl Change {
    pub fn carry_out(&self, tx: &mut Tx) -> Result<Effect> {
        mitigation::put(tx, &self.0, self.1, self.2.as_ref())
    }
}

/// What one row says of a day.
#[derive(Clone, Copy, PartialEq)]
enum Says {
    Hour(Hour, bool),
    None,
    Remove,
}

type Said = ((ResourceName, Day), Says);

fn plan<'a>(tx: &mut Tx, batch: &mut Batch<'a>) -> Result<Plan<'a>> {
    let (mut named, mut known) = (BTreeSet::new(), Known::default());
    let entries = batch.read(|row| read(row, &mut named))?;
    let mut days = BTreeMap::<_, (Row, Says, MitigatedHours)>::new();
    for Entry { row, value: (key, says), .. } in batch.sift(entries, |it| known.require(tx, it.row, &it.value.0.0))? {
        let (first, said, mitigated) = match days.entry(key) {
            btree_map::Entry::Vacant(new) => new.insert((row, says, MitigatedHours::default())),
            btree_map::Entry::Occupied(earlier) => earlier.into_mut(),
        };
        match (*said, says) {
            (Says::Hour(..), Says::Hour(hour, is_mitigated)) => mitigated.hours.extend(is_mitigated.then_some(hour)),
            (said, says) if said == says => {}
            _ => batch.refuse(row, format_args!("row {} says otherwise of this Resource and day", first.position())),
        }
    }
    let mut rows = Vec::new();
    for ((name, day), (row, says, mitigated)) in days {
        let mitigated = (says != Says::Remove).then_some(mitigated);
        let stored = facts::on::<MitigatedHours>(tx.db, &name, day)?;
        // A file of additions would otherwise excuse hours unnoticed.
        let lost = stored
            .iter()
            .flat_map(|it| &it.hours)
            .filter(|hour| mitigated.as_ref().is_some_and(|it| !it.hours.contains(hour)));
        let lost = MitigatedHours { hours: lost.copied().collect() };
        if !lost.hours.is_empty() {
            batch.remove(format_args!("{name}, {day}: no longer mitigated in {}", lost.words(day)));
        }
        let shown = mitigated.as_ref().map_or("no record".to_owned(), |it| format!("mitigated in {}", it.words(day)));
        let subject = format!("{name}, {day}");
        rows.push(Entry { row, subject, shown, value: Action::Mitigation(Change(name, day, mitigated)) });
    }
    Ok(Plan::actions(rows))
}

/// `named` gathers the hours that could have been meant for the repeated one.
fn read(row: Row, named: &mut BTreeSet<(ResourceName, Day)>) -> Result<Reading<Said>> {
    let name: ResourceName = row.text(&Column::RESOURCE)?;
    let is_mitigated = row.table().source(&MITIGATED).is_none() || row.flag(&MITIGATED)?;
    let whole_days = match row.label(&HOURS)?.trim().to_lowercase().as_str() {
        "none" | "not mitigated" => Says::None,
        "remove" => Says::Remove,
        _ => {
            let hours = row.hours()?;
            let is_doubled = |it: &OperatingHour| {
                OperatingHour::is_repeated(it.day(), it.hour()) && !named.insert((name.clone(), it.day()))
            };
            if hours.iter().any(is_doubled) {
                return Err(row.fault(&HOURS, "this hour is given twice; write the repeated one as 2R, or flag it"));
            }
            let entry = |it: OperatingHour| {
                let subject = format!("{name}, {}, hour ending {}", it.day(), it.hour());
                Reading::entry(subject, "", ((name.clone(), it.day()), Says::Hour(it.hour(), is_mitigated)))
            };
            return Ok(Reading::Each(hours.into_iter().map(entry).collect()));
        }
    };
    let (first, last) = row.days(&Column::OPERATING_DAY)?.into_inner();
    let entry = |day| Reading::entry(format_args!("{name}, {day}"), "", ((name.clone(), day), whole_days));
    Ok(Reading::Each(first.through(last).map(entry).collect()))
}

fn list(tx: &mut Tx, out: Rows) -> Result<()> {
    let scope = tx.actor.scope()?;
    let all = representations::among(tx.db, Among::All)?;
    for (name, representation) in all.iter().sorted_by_key(|(name, _)| *name) {
        let mut rows = Vec::new();
        for (day, recorded) in facts::of::<MitigatedHours>(tx.db, name, Day::FIRST..=Day::LAST)? {
            if scope.is_none() || representation.keeper_on(day) == scope {
                let hours = recorded.fact.hours.iter().map(Value::text).pad_using(1, |_| Value::text("none"));
                rows.extend(hours.map(|hour| vec![Value::text(name), Value::Day(day), hour]));
            }
        }
        out(rows)?;
    }
    Ok(())
}
