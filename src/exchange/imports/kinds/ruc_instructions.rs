//! Reliability Unit Commitment (RUC) instructions.

use itertools::Itertools;

use super::{Known, by_resource};
use crate::{
    exchange::imports::{Action, Batch, Kind, Plan, Reading, screen::STATUS},
    platform::error::Result,
    rules::{accounts::access::Permission, costs::ruc::Instruction},
    sheet::{Column, Row, Value},
    values::ResourceName,
    workflow::{action::Tx, costs::duties},
};

const INSTRUCTED: Column = Column::required(
    "instructed_at",
    "Instructed at",
    &["instruction time", "ruc time", "start", "start time", "time"],
);
const INSTRUCTED_ON: Column = Column::extra(
    "instructed_on",
    "Day instructed, if apart from the time",
    &["instruction date", "ruc date", "start date", "operating day", "date", "day"],
);
const SHUT_DOWN: Column =
    Column::optional("shut_down_at", "Shut down at", &["shutdown", "shutdown time", "end", "end time"]);
const SHUT_DOWN_ON: Column =
    Column::extra("shut_down_on", "Day shut down, if apart from the time", &["shutdown date", "end date"]);
const ELIGIBLE: Column =
    Column::optional("startup_eligible", "Eligible under Protocol 5.6.2", &["eligible", "startup eligibility"]);

pub const KIND: Kind = Kind {
    code: "ruc-instructions",
    label: "RUC instructions",
    about: "A row for each instruction, which counts as eligible unless marked N. Those up to a shutdown or the day's end are one RUC event.",
    columns: &[
        Column::RESOURCE,
        INSTRUCTED,
        SHUT_DOWN,
        ELIGIBLE,
        INSTRUCTED_ON,
        SHUT_DOWN_ON,
        Column::TIME_ZONE,
        STATUS,
    ],
    permission: Permission::Maintain,
    plan,
    list: |tx, out| {
        by_resource(tx, out, |tx, name| {
            let cells = |it: Instruction| {
                vec![
                    Value::Instant(it.instructed_at),
                    it.shut_down_at.map_or(Value::Empty, Value::Instant),
                    Value::text(if it.startup_eligible { "Y" } else { "N" }),
                ]
            };
            Ok(duties::ruc_instructions(tx, name)?.into_iter().map(cells).collect())
        })
    },
};

fn plan<'a>(tx: &mut Tx, batch: &mut Batch<'a>) -> Result<Plan<'a>> {
    let is_day_shared = batch.table.source(&SHUT_DOWN_ON).is_none();
    let shut_down =
        |row: Row, column: &Column| row.instant(column, if is_day_shared { &INSTRUCTED_ON } else { &SHUT_DOWN_ON });
    let entries = batch.read(|row| {
        let (name, instructed_at): (ResourceName, _) =
            (row.text(&Column::RESOURCE)?, row.instant(&INSTRUCTED, &INSTRUCTED_ON)?);
        let (shut_down_at, startup_eligible) =
            (row.optional(&SHUT_DOWN, shut_down)?, row.optional(&ELIGIBLE, Row::flag)?.unwrap_or(true));
        let shown = shut_down_at.map_or("no shutdown given".to_owned(), |at| format!("shut down {}", at.exact()));
        Ok(Reading::entry(
            format!("{name}, {}", instructed_at.exact()),
            if startup_eligible { shown } else { format!("{shown}, not eligible") },
            (name, Instruction { instructed_at, shut_down_at, startup_eligible }),
        ))
    })?;
    let mut known = Known::default();
    let entries = batch.sift(entries, |entry| known.require(tx, entry.row, &entry.value.0))?;
    let follow = entries.iter().map(|entry| &entry.value.0).unique().cloned().map(Action::FollowInstructions).collect();
    let rows = entries.into_iter().map(|entry| entry.map(|(name, it)| Action::Instruction(name, it))).collect();
    Ok(Plan::Actions { rows, follow })
}
