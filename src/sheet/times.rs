//! A row's days, months, hours and instants, as Central Prevailing Time has them.

use std::{borrow::Cow, ops::RangeInclusive};

use chrono::TimeDelta;
use itertools::Itertools;

use crate::{
    platform::error::Result,
    sheet::{
        Column, Row, Source, date,
        grid::Cell,
        hour::{self, Dial},
        options::{DateOrder, HourCount},
        remarks::Topic,
        zone::Zone,
    },
    values::{BadValue, Day, Instant, Month, OperatingHour},
};

const MOST_DAYS: u16 = 366;
const DAY: &Column = &Column::OPERATING_DAY;
const HOUR: &Column = &Column::HOUR;

impl Row<'_> {
    pub fn day(self, column: &Column) -> Result<Day> {
        self.read(column, |cell| date::day(&self.date_text(cell), self.conventions(column).date_order))
    }

    /// For a column that may hold days, or something else. It costs little where it holds none.
    pub fn day_if_any(self, column: &Column) -> Option<Day> {
        let text = self.date_text(self.cell(column)?);
        (text.len() == 5 || text.len() >= 6 && text.matches(['-', '/', '.', ' ']).count() != 1).then_some(())?;
        date::day(&text, self.conventions(column).date_order).ok()
    }

    /// One day, a range in one cell, or the days up to [`Column::LAST_DAY`].
    pub fn days(self, column: &Column) -> Result<RangeInclusive<Day>> {
        let order = self.conventions(column).date_order;
        let days = self.read(column, |cell| date::days(&self.date_text(cell), order))?;
        let (first, last) = (*days.start(), self.optional(&Column::LAST_DAY, Self::day)?.unwrap_or(*days.end()));
        if (first..first.plus(MOST_DAYS)).contains(&last) {
            return Ok(first..=last);
        }
        Err(self.fault(column, format_args!("{first} to {last} is not a range of 1 to {MOST_DAYS} days")))
    }

    /// With heed to [`Column::YEAR`].
    pub fn month(self, column: &Column) -> Result<Month> {
        let year = self.optional(&Column::YEAR, Self::label)?;
        let order = self.conventions(column).date_order;
        self.read(column, |cell| date::month(&self.date_text(cell), year.as_deref(), order))
    }

    /// A day and a time in one cell, or a time whose day is in the column `on`.
    pub fn instant(self, column: &Column, on: &Column) -> Result<Instant> {
        let (column, on) =
            if self.table.source(column).is_none() && self.has(on) { (on, column) } else { (column, on) };
        let zone = self.zone(&[column, on], true)?;
        let time = self.cell(column).and_then(|cell| date::time_alone(&cell.text()));
        let day = time.as_ref().map_or(Ok(None), |_| self.optional(on, Self::day))?;
        let (at, zone) = self.read(column, |cell| match (&time, day) {
            (Some(time), Some(day)) => date::instant(&format!("{day} {time}"), None, zone),
            (Some(time), None) => {
                Err(BadValue::quoting(time, format_args!("has no day; give one here, or in a column for {}", on.key)))
            }
            (None, _) => date::instant(&self.date_text(cell), self.conventions(column).date_order, zone),
        })?;
        self.remark_on_zone(column, zone);
        Ok(at)
    }

    /// The hours that [`Column::OPERATING_DAY`] and [`Column::HOUR`] name, in order. They may lie on other Operating
    /// Days than the row's date, if the file counts by another clock.
    pub fn hours(self) -> Result<Vec<OperatingHour>> {
        let timing = &self.table.timing;
        let dial = Dial {
            count: timing.count,
            zone: self.zone(&[HOUR, &Column::FIRST_HOUR, DAY], timing.is_titled_zone_of_hours)?,
            is_of_gas_day: timing.is_of_gas_days,
            hour_25: self.table.options.hour_25,
        };
        let flagged = self.optional(&Column::REPEATED_HOUR, Self::flag)?.unwrap_or(false);
        let is_one_cell = self.heading(HOUR).is_some() && self.heading(HOUR) == self.heading(DAY);
        let hours = if is_one_cell || self.cell(HOUR).is_some_and(|cell| date::has_day(&self.date_text(cell))) {
            self.stamped_hours(Dial { is_of_gas_day: false, ..dial }, flagged, is_one_cell)?
        } else {
            let (first, last) = self.days(DAY)?.into_inner();
            if dial.is_of_gas_day {
                self.remark(DAY, "gas day", || {
                    "a gas day runs from 09:00, so its last nine hours went to the next Operating Day".to_owned()
                });
            }
            first.through(last).map(|day| self.hours_on(day, dial, flagged)).flatten_ok().try_collect()?
        };
        if let Some(beyond) =
            hours.iter().map(|it: &OperatingHour| it.day()).find(|day| !(Day::FIRST..=Day::LAST).contains(day))
        {
            return Err(self.fault(HOUR, format_args!("this hour is on {beyond}, outside the years 1900 to 2199")));
        }
        let is_beginning = dial.count == Some(HourCount::Beginning) && !self.has(&Column::FIRST_HOUR);
        if is_beginning || self.cell(HOUR).is_some_and(|cell| cell.text().starts_with("HB")) {
            self.remark(HOUR, "beginning", || "each hour beginning was read as the hour ending one later".to_owned());
        }
        self.remark_on_zone(HOUR, dial.zone);
        Ok(hours)
    }

    fn hours_on(self, day: Day, dial: Dial, flagged: bool) -> Result<Vec<OperatingHour>> {
        let first = self.optional(&Column::FIRST_HOUR, Self::label)?;
        self.read(HOUR, |cell| {
            let last = cell.text();
            let Some(first) = first else { return dial.read_all(&last, flagged, day) };
            let (Some(from), Some(to)) = (hour::spelled(&first), hour::spelled(&last)) else {
                return dial.between(&first, &last, day);
            };
            let ending = Dial { count: Some(HourCount::Ending), ..dial };
            match (from.number + 1, if to.number == 0 { 24 } else { to.number }) {
                _ if !self.table.timing.is_between_times => ending.between(&format!("HE{first}"), &last, day),
                (only, to) if only == to => {
                    Ok(vec![ending.read(&format!("{to}"), flagged || last.ends_with(['R', '*']), day)?])
                }
                (from, to) => ending.between(&format!("{from}"), &format!("{to}"), day),
            }
        })
    }

    /// Where a cell has the day as well as the hour.
    fn stamped_hours(self, dial: Dial, flagged: bool, is_one_cell: bool) -> Result<Vec<OperatingHour>> {
        let stamp = |column: &Column, count| {
            let order = self.conventions(column).date_order;
            self.read(column, |cell| stamped(&self.date_text(cell), order, Dial { count, ..dial }, flagged))
        };
        let is_range = self.has(&Column::FIRST_HOUR);
        let last = stamp(HOUR, if is_range { Some(HourCount::Ending) } else { dial.count })?;
        let first = if is_range { stamp(&Column::FIRST_HOUR, Some(HourCount::Beginning))? } else { last };
        let slack = u16::from(dial.zone != Zone::CENTRAL || self.table.timing.is_of_gas_days);
        if !is_one_cell
            && let Some(day) = self.optional(DAY, Self::day)?
            && !(day.minus(slack)..=day.plus(slack)).contains(&first.day())
        {
            return Err(
                self.fault(HOUR, format_args!("this is an hour of {}, and the row's day is {day}", first.day()))
            );
        }
        if !(first.day()..first.day().plus(MOST_DAYS)).contains(&last.day()) || last < first {
            return Err(self.fault(HOUR, format_args!("this does not follow its start within {MOST_DAYS} days")));
        }
        let all = first.day().through(last.day()).flat_map(OperatingHour::all);
        Ok(all.filter(|hour| (first..=last).contains(hour)).collect())
    }

    /// From the column of zones, else from the first of these columns' headings that has one, else from a title.
    pub(super) fn zone(self, columns: &[&Column], heeds_title: bool) -> Result<Zone> {
        let timing = &self.table.timing;
        let named = self.optional(&Column::TIME_ZONE, |row, column| {
            row.read(column, |cell| {
                let text = cell.text();
                Zone::named(&text)
                    .ok_or_else(|| BadValue::quoting(&text, "is not a time zone like CPT, CST, ET or UTC"))
            })
        })?;
        let headed = || columns.iter().find_map(|column| timing.zones.get(column.key)).copied();
        Ok(named.or_else(headed).or(timing.titled_zone.filter(|_| heeds_title)).unwrap_or(Zone::CENTRAL))
    }

    pub(super) fn remark_on_zone(self, column: &Column, zone: Zone) {
        if zone != Zone::CENTRAL && !matches!(self.table.source(column), Some(Source::Fixed(_))) {
            self.table.remark(column, Topic::Zone(zone), || format!("converted from {zone} to Central time"));
        }
    }

    pub(super) fn date_text(self, cell: &Cell) -> Cow<'_, str> {
        let text = cell.text();
        if self.table.grid.counts_from_1904 { date::from_1904(&text).map_or(text, Cow::Owned) } else { text }
    }
}

/// The hour that ends or begins at a day and time.
fn stamped(text: &str, order: Option<DateOrder>, dial: Dial, flagged: bool) -> Result<OperatingHour, BadValue> {
    let is_beginning = dial.count == Some(HourCount::Beginning);
    let (day, time) = date::day_and_hour(text, order)?;
    match hour::spelled(&time) {
        Some(mark) if mark.number == 0 && !is_beginning => dial.read("24", flagged, day.minus(1)),
        Some(_) => dial.read(&time, flagged, day),
        None => {
            let (at, _) = date::instant(text, order, dial.zone)?;
            OperatingHour::starting(if is_beginning { at } else { at - TimeDelta::hours(1) })
        }
    }
}
