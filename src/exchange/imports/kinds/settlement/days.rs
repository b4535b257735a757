//! Gathering a file's 15-minute figures into the days that they are stored as.

use std::{
    borrow::Cow,
    collections::{BTreeMap, BTreeSet, HashMap, btree_map},
    fmt,
    str::FromStr,
};

use rust_decimal::Decimal;

use crate::{
    exchange::imports::{Batch, Outcome, Plan},
    platform::error::{Error, Result},
    rules::settlement::intervals::Intervals,
    sheet::{Column, Interval, IntervalReader, Row},
    storage::settlement::readings::{self as stored, Readings},
    values::counted,
    workflow::{
        action::{Effect, Tx},
        settlement::readings,
    },
};

/// A subject's day costs memory however few of its intervals the file has.
const MOST_DAYS: usize = 20_000;

/// How one kind's rows are read.
pub struct Layout<Subject> {
    pub subject: &'static Column,
    pub figure: &'static Column,
    /// Rows of any other are skipped, so that a whole market's file imports.
    pub known: BTreeSet<Subject>,
    /// Of a subject that is not known: "no Resource is settled at".
    pub unknown: &'static str,
    pub read: fn(Row) -> Result<Decimal>,
    /// Why a known subject's row is left out, if it is.
    pub unwanted: fn(Row) -> Option<&'static str>,
}

/// What came of a row. Only the first few are ever put in words.
enum Told<'a> {
    Figure(Cow<'a, str>, Interval, Decimal),
    Unknown(&'static str, Cow<'a, str>),
    Repeat(usize),
    Unwanted(&'static str),
}

impl fmt::Display for Told<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Figure(name, interval, figure) => write!(f, "{name}, {interval}: {figure}"),
            Self::Unknown(words, name) => write!(f, "{words} {:.64}", name.replace(char::is_control, " ")),
            Self::Repeat(first) => write!(f, "the same as row {first}"),
            Self::Unwanted(reason) => f.write_str(reason),
        }
    }
}

#[derive(Default)]
struct Gathered {
    figures: Intervals,
    /// The row that gave each interval, by its place.
    rows: HashMap<usize, usize>,
    is_changed: bool,
}

pub fn plan<'a, S>(tx: &mut Tx, batch: &mut Batch<'a>, layout: &Layout<S::Subject>) -> Result<Plan<'a>>
where
    S: Readings<Subject: FromStr> + 'static,
{
    let mut intervals = IntervalReader::of(batch.table)?;
    let (mut subjects, mut days) = (HashMap::new(), BTreeMap::new());
    batch.tally(|row| {
        let name = row.label(layout.subject)?;
        let find = |name: &Cow<str>| layout.known.get(&name.parse().ok()?);
        let Some(subject) = *subjects.entry(name.clone()).or_insert_with_key(find) else {
            return Ok((Outcome::Skipped, Told::Unknown(layout.unknown, name)));
        };
        let blank = || (!row.has(layout.figure)).then_some("it has no figure, and none is taken for zero");
        if let Some(reason) = (layout.unwanted)(row).or_else(blank) {
            return Ok((Outcome::Skipped, Told::Unwanted(reason)));
        }
        let (interval, figure, held) = (intervals.read(row)?, (layout.read)(row)?, days.len());
        let day = interval.day();
        let gathered = match days.entry((subject, day)) {
            btree_map::Entry::Occupied(known) => known.into_mut(),
            btree_map::Entry::Vacant(_) if held >= MOST_DAYS => {
                return Err(crate::sheet::too_large(format_args!("{MOST_DAYS} days, counted for each name")));
            }
            btree_map::Entry::Vacant(place) => {
                let figures = stored::standing::<S>(tx.db, subject, day..=day)?.remove(&day).unwrap_or_default();
                place.insert(Gathered { figures, ..Gathered::default() })
            }
        };
        if let Some(&first) = gathered.rows.get(&interval.place) {
            return if gathered.figures.at(interval.place) == Some(figure) {
                Ok((Outcome::Skipped, Told::Repeat(first)))
            } else {
                let message = format!("{name}, {interval} is also in row {first}, with another figure");
                Err(Error::invalid(row.place(), message))
            };
        }
        gathered.rows.insert(interval.place, row.position());
        let effect = Effect::of(gathered.figures.put(interval.place, figure).as_ref(), &figure);
        gathered.is_changed |= effect != Effect::Unchanged;
        Ok((effect.into(), Told::Figure(name, interval, figure)))
    })?;
    if let strangers @ 1.. = subjects.values().filter(|it| it.is_none()).count() {
        let names = counted(strangers, "name");
        batch.note(format_args!("The rows of {names} were skipped, since {} such a name.", layout.unknown));
    }
    let changed = days.into_iter().filter(|(_, it)| it.is_changed);
    let news: Vec<_> = changed.map(|((subject, day), it)| (subject.clone(), day, it.figures)).collect();
    Ok(Plan::figures(move |tx| readings::keep::<S>(tx, &news)))
}
