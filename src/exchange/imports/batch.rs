//! The steps that every kind takes. A bad row does not stop them, so that one attempt names them all.

use std::{collections::HashMap, fmt::Display};

use itertools::Itertools;

use super::{
    Summary,
    drafts::CANCELLED,
    screen::{Screen, Verdict},
    summary::Outcome,
};
use crate::{
    platform::error::{Error, Fault, Result},
    sheet::{Column, MOST_ROWS, Row, Table, too_large},
    workflow::{action::Effect, market::held_prices::Offer},
};

const MOST_FAULTS: usize = 200;

/// What a kind makes of a row.
pub enum Reading<T> {
    /// `subject` says what the row is about, such as "ALPHA_GT1, 2026-01". `shown` is the rest, in words.
    Entry {
        subject: String,
        shown: String,
        value: T,
    },
    Skip(String),
    /// Skipped, and takes back whatever an earlier file gave under its name.
    Void(String),
    /// For a range of hours or days.
    Each(Vec<Self>),
}

impl<T> Reading<T> {
    pub fn entry(subject: impl Display, shown: impl Display, value: T) -> Self {
        Self::Entry { subject: subject.to_string(), shown: shown.to_string(), value }
    }

    pub fn skip(reason: impl Display) -> Self {
        Self::Skip(reason.to_string())
    }

    pub fn map<U>(self, make: &impl Fn(T) -> U) -> Reading<U> {
        match self {
            Self::Entry { subject, shown, value } => Reading::Entry { subject, shown, value: make(value) },
            Self::Skip(reason) => Reading::Skip(reason),
            Self::Void(reason) => Reading::Void(reason),
            Self::Each(all) => Reading::Each(all.into_iter().map(|it| it.map(make)).collect()),
        }
    }
}

pub struct Entry<'a, T> {
    pub row: Row<'a>,
    pub subject: String,
    pub shown: String,
    pub value: T,
}

impl<'a, T> Entry<'a, T> {
    pub fn map<U>(self, make: impl FnOnce(T) -> U) -> Entry<'a, U> {
        Entry { row: self.row, subject: self.subject, shown: self.shown, value: make(self.value) }
    }
}

pub struct Batch<'a> {
    pub table: &'a Table,
    /// What a void row is listed by.
    pub named_by: Option<&'static Column>,
    summary: Summary,
    faults: Vec<(usize, Fault)>,
    voided: Vec<Row<'a>>,
}

impl<'a> Batch<'a> {
    pub(super) fn new(table: &'a Table, summary: Summary) -> Self {
        Self { table, named_by: None, summary, faults: Vec::new(), voided: Vec::new() }
    }

    /// Reads every row, and returns those that are sound. Several may share a subject.
    pub fn read_all<T>(&mut self, mut read: impl FnMut(Row) -> Result<Reading<T>>) -> Result<Vec<Entry<'a, T>>> {
        let rows = self.table.rows()?;
        let (mut screen, mut entries, mut last_row) = (Screen::of(self.table)?, Vec::new(), None);
        for row in rows {
            self.summary.rows_read += usize::from(last_row.replace(row.position()) != Some(row.position()));
            let reading = screen.judge(row).and_then(|verdict| match verdict {
                Verdict::Read => read(row),
                Verdict::Unwanted(reason) => Ok(Reading::Skip(reason)),
                Verdict::Void(reason) => Ok(Reading::Void(reason)),
            });
            if let Some(reading) = self.attempt(row, reading)? {
                self.take(row, reading, &mut entries);
            }
            // No more would be listed, and a row may be a year of hours.
            if self.faults.len() > MOST_FAULTS {
                break;
            } else if entries.len() + self.summary.skipped > MOST_ROWS {
                return Err(too_large(format_args!("{MOST_ROWS} rows, with one for each hour, day or month")));
            }
        }
        self.summary.notes.extend(screen.note());
        Ok(entries)
    }

    /// For a table too long to hold an entry for each row: `read` deals with the row, and says what came of it.
    pub fn tally<D: Display>(&mut self, mut read: impl FnMut(Row<'a>) -> Result<(Outcome, D)>) -> Result<()> {
        let rows = self.table.rows()?;
        let (mut screen, mut last_row) = (Screen::of(self.table)?, None);
        for row in rows {
            self.summary.rows_read += usize::from(last_row.replace(row.position()) != Some(row.position()));
            let counted = screen.judge(row).and_then(|verdict| match verdict {
                Verdict::Read => read(row).map(|(outcome, detail)| self.summary.count(row.position(), outcome, detail)),
                Verdict::Unwanted(reason) | Verdict::Void(reason) => {
                    self.skip(row, reason);
                    Ok(())
                }
            });
            self.attempt(row, counted)?;
            if self.faults.len() > MOST_FAULTS {
                break;
            }
        }
        self.summary.notes.extend(screen.note());
        Ok(())
    }

    fn take<T>(&mut self, row: Row<'a>, reading: Reading<T>, entries: &mut Vec<Entry<'a, T>>) {
        match reading {
            Reading::Entry { subject, shown, value } => entries.push(Entry { row, subject, shown, value }),
            Reading::Skip(reason) => self.skip(row, reason),
            Reading::Void(reason) => {
                let name =
                    self.named_by.and_then(|it| self.table.heading(it)).map(|it| format!("{:.60}: ", row.under(it)));
                self.skip(row, format_args!("{}{reason}", name.unwrap_or_default()));
                self.voided.push(row);
            }
            Reading::Each(all) => all.into_iter().for_each(|reading| self.take(row, reading, entries)),
        }
    }

    /// Like [`Self::read_all`], for one row to a subject. A repeat is skipped, and a contradiction refused.
    pub fn read<T: PartialEq>(&mut self, read: impl FnMut(Row) -> Result<Reading<T>>) -> Result<Vec<Entry<'a, T>>> {
        let mut places = HashMap::new();
        let mut distinct: Vec<Entry<T>> = Vec::new();
        for entry in self.read_all(read)? {
            let place = *places.entry(entry.subject.clone()).or_insert(distinct.len());
            match distinct.get(place).map(|first| (first.row.position(), first.value == entry.value)) {
                None => distinct.push(entry),
                Some((first, true)) => self.skip(entry.row, format_args!("the same as row {first}")),
                Some((first, false)) => {
                    self.refuse(entry.row, format_args!("{} is also in row {first}, with other values", entry.subject));
                }
            }
        }
        Ok(distinct)
    }

    /// Counts the effect that each entry would have.
    pub fn count<T>(
        &mut self,
        entries: &[Entry<T>],
        mut effect: impl FnMut(&Entry<T>) -> Result<Effect>,
    ) -> Result<()> {
        for entry @ Entry { row, subject, shown, .. } in entries {
            if let Some(effect) = self.attempt(*row, effect(entry))? {
                self.summary.count(row.position(), effect.into(), format_args!("{subject}: {shown}"));
            }
            // Nothing will be kept, and no more would be listed.
            if self.faults.len() > MOST_FAULTS {
                break;
            }
        }
        Ok(())
    }

    /// Leaves the entries that pass the `check`.
    pub fn sift<T>(
        &mut self,
        entries: Vec<Entry<'a, T>>,
        mut check: impl FnMut(&Entry<T>) -> Result<()>,
    ) -> Result<Vec<Entry<'a, T>>> {
        let passed =
            |entry: Entry<'a, T>| self.attempt(entry.row, check(&entry)).map(|it| it.map(|()| entry)).transpose();
        entries.into_iter().filter_map(passed).collect()
    }

    /// Lays an error that the user can mend at `row`, and passes on any other.
    pub fn attempt<T>(&mut self, row: Row, outcome: Result<T>) -> Result<Option<T>> {
        match outcome {
            Ok(value) => return Ok(Some(value)),
            Err(Error::Invalid(faults)) => {
                for fault in faults {
                    // A workflow function names a field, where the user needs the row.
                    if fault.place.starts_with(&row.place())
                        || ["set ", "column"].iter().any(|it| fault.place.starts_with(it))
                    {
                        self.faults.push((row.position(), fault));
                    } else {
                        self.refuse(row, fault.message);
                    }
                }
            }
            Err(error @ (Error::NotFound(_) | Error::Conflict { .. })) if error.code() != CANCELLED => {
                self.refuse(row, error)
            }
            Err(error) => return Err(error),
        }
        Ok(None)
    }

    pub fn refuse(&mut self, row: Row, message: impl Display) {
        self.faults.push((row.position(), Fault::new(row.place(), message)));
    }

    pub fn skip(&mut self, row: Row, reason: impl Display) {
        self.summary.count(row.position(), Outcome::Skipped, reason);
    }

    pub fn voided(&self) -> &[Row<'a>] {
        &self.voided
    }

    /// Says that the import takes away something that is stored.
    pub fn remove(&mut self, what: impl Display) {
        self.summary.remove(what);
    }

    pub fn offer(&mut self, offer: Offer) {
        self.summary.offers.push(offer);
    }

    pub fn is_sound(&self) -> bool {
        self.faults.is_empty()
    }

    pub fn note(&mut self, note: impl Display) {
        self.summary.notes.push(note.to_string());
    }

    pub(super) fn finish(mut self) -> Result<Summary> {
        if self.is_sound() {
            for (row, reason) in self.table.asides() {
                self.summary.rows_read += 1;
                self.skip(row, reason);
            }
            self.summary.notes.splice(..0, self.table.notes());
            self.summary.rows.sort_by_key(|it| it.row);
            return Ok(self.summary);
        }
        self.faults.sort_by_key(|(row, _)| *row);
        let mut faults = self.faults.into_iter().map(|(_, fault)| fault).unique_by(Fault::to_string);
        let mut named = faults.by_ref().take(MOST_FAULTS).collect_vec();
        if faults.next().is_some() {
            named.push(Fault::new("", format!("there is more; only {MOST_FAULTS} faults are listed")));
        }
        Err(Error::Invalid(named))
    }
}
