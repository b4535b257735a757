//! The rows that a file itself, or the option `only`, says are not to be read.

use std::collections::BTreeSet;

use itertools::Itertools;
use rust_decimal::Decimal;

use crate::{
    platform::error::{Error, Result},
    sheet::{Column, Heading, Row, Table, Words, squeeze},
    values::BadValue,
};

/// Every kind has it.
pub const STATUS: Column =
    Column::extra("status", "Status", &["approval status", "record status", "instruction status"]);

const VOID: &[&str] = &[
    "void",
    "voided",
    "cancel",
    "cancelled",
    "canceled",
    "cancellation",
    "cxl",
    "cxld",
    "deleted",
    "dead",
    "killed",
    "busted",
    "bust",
    "rejected",
    "denied",
    "withdrawn",
    "rescinded",
    "reversed",
];
const IN_DOUBT: &[&str] = &[
    "not",
    "pending",
    "draft",
    "proposed",
    "unconfirmed",
    "unapproved",
    "disputed",
    "forecast",
    "indicative",
    "hold",
    "test",
    "error",
    "invalid",
];
const IN_FORCE: &[&str] = &[
    "active",
    "live",
    "ok",
    "new",
    "open",
    "valid",
    "validated",
    "verified",
    "confirmed",
    "approved",
    "accepted",
    "executed",
    "filled",
    "done",
    "booked",
    "matched",
    "final",
    "actual",
    "actualized",
    "complete",
    "completed",
    "settled",
    "invoiced",
    "paid",
    "scheduled",
    "delivered",
    "submitted",
    "operating",
    "operational",
    "online",
];

pub enum Verdict {
    Read,
    /// With the reason.
    Unwanted(String),
    Void(String),
}

pub struct Screen {
    /// A column, and the values that are wanted in it.
    only: Vec<(Heading, Vec<String>)>,
    status: Option<Heading>,
    /// Whatever their headings, some cell in each says that its row is void.
    telltales: Vec<Heading>,
    /// A yes under these makes a row void; or a no, where the second is false.
    flags: Vec<(Heading, bool)>,
    unknown: BTreeSet<String>,
}

impl Screen {
    pub fn of(table: &Table) -> Result<Self> {
        let mut only = Vec::new();
        for (name, wanted) in table.options.only.iter().map(|it| (&it.key, squeeze(&it.value))).into_group_map() {
            let refuse = |reason: &str| Error::invalid("only", BadValue::quoting(name, reason));
            let heading = table.find(name).ok_or_else(|| refuse("is not one column of the file"))?;
            if !table.rows()?.any(|row| wanted.contains(&squeeze(&row.under(&heading)))) {
                return Err(refuse(&format!("has no such value. It has {}", values(table.rows()?, &heading))));
            }
            only.push((heading, wanted));
        }
        let is_chosen = |heading: &&Heading| only.iter().any(|(it, _)| it == *heading);
        let (mut telltales, mut flags) = (Vec::new(), Vec::new());
        for heading in table.unread().filter(|it| !is_chosen(it)) {
            let words = Words::of(&heading.text);
            if words.has(VOID) || words.is(&["active", "is active", "valid", "is valid"]) {
                flags.push((heading.clone(), words.has(VOID)));
            }
            if table.rows()?.any(|row| says_void(&row.under(heading))) {
                telltales.push(heading.clone());
            }
        }
        let status = table.heading(&STATUS).filter(|it| !is_chosen(it)).cloned();
        Ok(Self { only, status, telltales, flags, unknown: BTreeSet::new() })
    }

    pub fn judge(&mut self, row: Row) -> Result<Verdict> {
        let says = |heading: &Heading| BadValue::quoting(&row.under(heading), format_args!("in column {heading}"));
        if let Some((heading, _)) = self.only.iter().find(|(it, wanted)| !wanted.contains(&squeeze(&row.under(it)))) {
            return Ok(Verdict::Unwanted(format!("{} was not asked for", says(heading))));
        }
        let is_flagged = |(heading, yes_voids): &&(Heading, bool)| match squeeze(&row.under(heading)).as_str() {
            "" => false,
            "n" | "no" | "false" | "f" | "0" => !yes_voids,
            // "Withdrawn" may head a volume.
            it if it != "1" && row.under(heading).replace(',', "").parse::<Decimal>().is_ok() => false,
            // A cross or a date of cancellation is a yes too.
            _ => *yes_voids && !row.under(heading).eq_ignore_ascii_case("N/A"),
        };
        let flagged = self.flags.iter().find(is_flagged).map(|(heading, _)| heading);
        if let Some(heading) = flagged.or_else(|| self.telltales.iter().find(|it| says_void(&row.under(it)))) {
            return Ok(Verdict::Void(format!("void, by {}", says(heading))));
        }
        let Some(heading) = self.status.as_ref().filter(|_| row.has(&STATUS)) else { return Ok(Verdict::Read) };
        let status = row.label(&STATUS)?;
        match Words::of(&status) {
            words if words.has(IN_DOUBT) => return Err(in_doubt(row, &status)),
            words if words.has(VOID) => return Ok(Verdict::Void(format!("void, by {}", says(heading)))),
            words if words.has(IN_FORCE) || self.unknown.len() >= 5 => {}
            _ => drop(self.unknown.insert(status.chars().take(40).collect())),
        }
        Ok(Verdict::Read)
    }

    pub fn note(&self) -> Option<String> {
        let heading = self.status.as_ref().filter(|_| !self.unknown.is_empty())?;
        let statuses = self.unknown.iter().map(|it| format!("“{it}”")).join(", ");
        Some(format!("Rows with {statuses} in column {heading} were read. The option only picks rows by a value."))
    }
}

/// For a row that must not be read on a guess.
pub fn require_in_force(row: Row) -> Result<()> {
    let is_chosen =
        |heading| row.table().options.only.iter().any(|it| row.table().find(&it.key).as_ref() == Some(heading));
    match row.optional(&STATUS, |row, column| row.label(column))? {
        Some(status) if !Words::of(&status).has(IN_FORCE) && !row.table().heading(&STATUS).is_none_or(is_chosen) => {
            Err(in_doubt(row, &status))
        }
        _ => Ok(()),
    }
}

/// The first few values in a column.
pub fn values<'a>(rows: impl Iterator<Item = Row<'a>>, heading: &Heading) -> String {
    let values = rows.map(|row| row.under(heading)).filter(|it| !it.is_empty()).unique().take(8);
    values.map(|it| format!("“{}”", it.chars().take(60).collect::<String>())).join(", ")
}

fn in_doubt(row: Row, status: &str) -> Error {
    let reason =
        "does not say whether the row is in force; name each status to read with the option only (status=VALUE)";
    row.fault(&STATUS, BadValue::quoting(status, reason))
}

/// "VOID", or a remark that starts so.
fn says_void(text: &str) -> bool {
    let first =
        text.split(|c: char| !c.is_alphanumeric() && c != '_').find(|word| !word.is_empty()).unwrap_or_default();
    let is_alone = first.len() == text.len();
    VOID.iter().any(|word| first.eq_ignore_ascii_case(word) && (is_alone || word.ends_with("ed") || *word == "void"))
}
