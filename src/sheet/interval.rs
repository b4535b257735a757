//! A row's 15-minute Settlement Interval: by day, hour and interval, or by a time.

use std::{collections::HashMap, fmt};

use chrono::{TimeDelta, Timelike};
use itertools::Itertools;

use crate::{
    platform::error::{Error, Result},
    sheet::{Column, Question, Row, Table, date, grid::Cell},
    values::{BadValue, Day, Instant, OperatingHour},
};

const MINUTES: u32 = 15;
const AN_HOUR: usize = 4;
const DAY: &Column = &Interval::DAY;
const HOUR: &Column = &Interval::HOUR;
const NUMBER: &Column = &Interval::NUMBER;
const TIME: &Column = &Interval::TIME;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Interval {
    pub hour: OperatingHour,
    /// In its day, from 0.
    pub place: usize,
}

impl Interval {
    pub const DAY: Column = Column::OPERATING_DAY.if_present();
    pub const HOUR: Column = Column::optional(
        Column::HOUR.key,
        Column::HOUR.label,
        &["hour ending", "he", "delivery hour", "operating hour", "hour end", "hr", "op hour"],
    );
    pub const NUMBER: Column = Column::optional(
        "interval",
        "Interval",
        &["delivery interval", "interval number", "settlement interval", "interval no", "interval id", "quarter"],
    );
    pub const TIME: Column = Column::extra(
        "interval_time",
        "Interval's time, in place of its day and hour",
        &[
            "interval ending",
            "interval end",
            "interval start",
            "interval beginning",
            "timestamp",
            "datetime",
            "date/time",
            "time",
        ],
    );

    pub fn day(self) -> Day {
        self.hour.day()
    }

    /// In its hour, from 1.
    pub fn number(self) -> usize {
        self.place % AN_HOUR + 1
    }

    /// The day's 92, 96 or 100, in order.
    pub fn all(day: Day) -> impl Iterator<Item = Self> {
        let hours = OperatingHour::all(day).flat_map(|hour| [hour; AN_HOUR]);
        hours.enumerate().map(|(place, hour)| Self { hour, place })
    }

    fn holding(at: Instant) -> Option<Self> {
        let place = (at - at.day().at(0)).num_minutes() / i64::from(MINUTES);
        Self::all(at.day()).nth(place.try_into().ok()?).filter(|it| (Day::FIRST..=Day::LAST).contains(&it.day()))
    }

    /// Reports count through the day, by the wall clock, or within the hour.
    fn answers_to(self, number: usize) -> bool {
        let by_clock = self.hour.start().central().hour() as usize * AN_HOUR + self.number();
        [self.place + 1, by_clock, self.number()].contains(&number)
    }
}

impl fmt::Display for Interval {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}, hour ending {}, interval {}", self.day(), self.hour.hour(), self.number())
    }
}

/// A fleet's file names each interval a thousand times, so each spelling is read once.
pub struct IntervalReader<'a> {
    is_by_time: bool,
    known: HashMap<[Option<&'a Cell>; 6], Interval>,
}

impl<'a> IntervalReader<'a> {
    /// Fails if the file has no columns that could name an interval.
    pub fn of(table: &'a Table) -> Result<Self> {
        table.rows().map(drop)?;
        let lacks = |column: &&Column| table.source(column).is_none();
        match [DAY, NUMBER].into_iter().find(lacks) {
            Some(column) if lacks(&TIME) => Err(Error::invalid(column.key, Question::missing(column))),
            lacking => {
                let is_by_time = !lacks(&TIME) && (lacking.is_some() || lacks(&HOUR));
                Ok(Self { is_by_time, known: HashMap::new() })
            }
        }
    }

    pub fn read(&mut self, row: Row<'a>) -> Result<Interval> {
        let cells = [DAY, HOUR, NUMBER, TIME, &Column::REPEATED_HOUR, &Column::TIME_ZONE].map(|it| row.cell(it));
        if let Some(known) = self.known.get(&cells) {
            return Ok(*known);
        }
        let interval = if self.is_by_time { by_time(row) } else { by_number(row) }?;
        self.known.insert(cells, interval);
        Ok(interval)
    }
}

fn number(row: Row, column: &Column) -> Result<usize> {
    row.read(column, |cell| {
        let number = date::digits(cell.text().trim_end_matches(".0")).filter(|it| *it > 0);
        number.map(|it| it as usize).ok_or_else(|| BadValue::quoting(&cell.text(), "is not an interval's number"))
    })
}

fn by_number(row: Row) -> Result<Interval> {
    let number = number(row, NUMBER)?;
    if row.table.source(HOUR).is_none() {
        let day = row.day(DAY)?;
        let beyond = || row.fault(NUMBER, format_args!("{day} has {} intervals", Interval::all(day).count()));
        return Interval::all(day).nth(number - 1).ok_or_else(beyond);
    }
    let &[hour] = row.hours()?.as_slice() else { return Err(row.fault(HOUR, "give one hour of one day")) };
    let own = Interval::all(hour.day()).find(|it| it.hour == hour && [it.number(), it.place + 1].contains(&number));
    own.ok_or_else(|| row.fault(NUMBER, format_args!("{number} is not an interval of this hour: use 1 to 4")))
}

/// ERCOT's meter report gives an interval's last second. Others give its start or its end.
fn by_time(row: Row) -> Result<Interval> {
    let (zone, order) = (row.zone(&[TIME], true)?, row.conventions(TIME).date_order);
    let alone = row.cell(TIME).and_then(|cell| date::time_alone(&cell.text()));
    let day = alone.as_ref().map_or(Ok(None), |_| row.day(DAY).map(Some))?;
    let (wall, own_zone) = row.read(TIME, |cell| match alone.zip(day) {
        Some((time, day)) => date::wall_time(&format!("{day} {time}"), None, zone),
        // A workbook leaves out midnight.
        None => date::wall_time(&row.date_text(cell), order, zone).or_else(|bad| {
            date::day(&row.date_text(cell), order).map(|day| (day.date().into(), zone)).map_err(|_| bad)
        }),
    })?;
    let says = |words| row.heading(TIME).is_some_and(|it| it.mentions(words));
    let (numbered, flag) = (row.optional(NUMBER, number)?, row.optional(&Column::REPEATED_HOUR, Row::flag)?);
    let seconds_back: &[i64] = match (wall.minute() % MINUTES, wall.second()) {
        (14, _) => &[0],
        (0, 0) if says(&["start", "begin"]) => &[0],
        (0, 0) if says(&["end"]) => &[1],
        (0, 0) if numbered.is_some() => &[0, 1],
        (0, 0) => return Err(row.table.refuse(TIME, "head this “Interval start” or “Interval end”, to say which")),
        _ => return Err(row.fault(TIME, "this is neither the start nor the end of a 15-minute interval")),
    };
    let readings = seconds_back.iter().map(|it| TimeDelta::seconds(*it)).cartesian_product([false, true]);
    let instants = readings.filter(|(_, repeated)| flag.is_none_or(|it| it == *repeated)).map(|(back, repeated)| {
        // The interval before the spring change ends at 03:00.
        let across_the_change = |_| own_zone.at(wall, Some(repeated)).map(|at| at - back);
        own_zone.at(wall - back, Some(repeated)).or_else(across_the_change)
    });
    let (instants, faults): (Vec<_>, Vec<_>) = instants.partition_result();
    if let (None, Some(bad)) = (instants.first(), faults.first()) {
        return Err(row.fault(TIME, bad));
    }
    let mut found = instants.into_iter().filter_map(Interval::holding).dedup().collect_vec();
    if let Some(number) = numbered {
        found.retain(|it| it.answers_to(number));
        if found.iter().any(|it| it.place + 1 == number) {
            found.retain(|it| it.place + 1 == number);
        }
    }
    row.remark_on_zone(TIME, zone);
    match found.as_slice() {
        [only] => Ok(*only),
        [] => Err(row.fault(TIME, "this time is not in the interval that the row numbers")),
        _ => Err(row.fault(TIME, "this time happens twice; add a repeated-hour flag, or number the day's intervals")),
    }
}
