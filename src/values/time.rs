//! Days, months and instants, all read in Central Prevailing Time (CPT).
//!
//! Years are bounded on the way in, so date arithmetic never nears chrono's limits.

use std::{fmt, iter, ops, str::FromStr};

use chrono::{
    DateTime, Datelike, Days, Months, NaiveDate, NaiveDateTime, NaiveTime, SecondsFormat, TimeDelta, TimeZone, Utc,
    offset::LocalResult,
};
use chrono_tz::{America::Chicago, Tz};

use crate::values::{BadValue, serde_as_text};

/// Wide enough for the oldest hydro units, and for any deadline.
const YEARS: ops::RangeInclusive<i32> = 1900..=2199;

/// A calendar day in CPT.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Day(NaiveDate);

impl Day {
    pub const FIRST: Self = Self(NaiveDate::from_ymd_opt(*YEARS.start(), 1, 1).unwrap());
    pub const LAST: Self = Self(NaiveDate::from_ymd_opt(*YEARS.end(), 12, 31).unwrap());

    pub const fn from_ymd(year: i32, month: u32, day: u32) -> Option<Self> {
        match NaiveDate::from_ymd_opt(year, month, day) {
            Some(date) if *YEARS.start() <= year && year <= *YEARS.end() => Some(Self(date)),
            _ => None,
        }
    }

    pub fn date(self) -> NaiveDate {
        self.0
    }

    pub fn plus(self, days: u16) -> Self {
        Self(self.0 + Days::new(days.into()))
    }

    pub fn plus_years(self, years: u8) -> Self {
        Self(self.0 + Months::new(12 * u32::from(years)))
    }

    pub fn minus(self, days: u16) -> Self {
        Self(self.0 - Days::new(days.into()))
    }

    /// The following days, without end.
    pub fn after(self) -> impl Iterator<Item = Self> {
        iter::successors(Some(self.plus(1)), |day| Some(day.plus(1)))
    }

    /// This day, and each following one up to and including `last`.
    pub fn through(self, last: Self) -> impl Iterator<Item = Self> {
        iter::once(self).chain(self.after()).take_while(move |&day| day <= last)
    }

    pub fn month(self) -> Month {
        Month(self.0 - Days::new(self.0.day0().into()))
    }

    /// When the wall clock shows `hour` o'clock. No rule names an hour that a clock change skips or repeats.
    pub fn at(self, hour: u8) -> Instant {
        let wall = self.0.and_time(NaiveTime::MIN) + TimeDelta::hours(hour.into());
        let standard = || (wall + TimeDelta::hours(6)).and_utc();
        Instant(Chicago.from_local_datetime(&wall).earliest().map_or_else(standard, |at| at.to_utc()))
    }

    /// "Thu Jan 15, 2026"
    pub fn long(self) -> impl fmt::Display {
        self.0.format("%a %b %-d, %Y")
    }
}

impl FromStr for Day {
    type Err = BadValue;

    fn from_str(text: &str) -> Result<Self, BadValue> {
        let date = NaiveDate::parse_from_str(text.trim(), "%Y-%m-%d").ok();
        date.filter(|date| YEARS.contains(&date.year()))
            .map(Self)
            .ok_or_else(|| BadValue::quoting(text, "is not a day from 1900 to 2199, written YYYY-MM-DD"))
    }
}

impl fmt::Display for Day {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// A calendar month.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Month(NaiveDate);

impl Month {
    pub fn first_day(self) -> Day {
        Day(self.0)
    }

    pub fn days(self) -> impl Iterator<Item = Day> {
        self.first_day().through(self.next().first_day().minus(1))
    }

    pub fn previous(self) -> Self {
        self.first_day().minus(1).month()
    }

    /// "January 2026"
    pub fn long(self) -> impl fmt::Display {
        self.0.format("%B %Y")
    }

    pub fn next(self) -> Self {
        Self(self.0 + Months::new(1))
    }
}

impl FromStr for Month {
    type Err = BadValue;

    fn from_str(text: &str) -> Result<Self, BadValue> {
        let first = format!("{}-01", text.trim()).parse();
        first.map(Day::month).map_err(|_| BadValue::quoting(text, "is not a month, written YYYY-MM"))
    }
}

impl fmt::Display for Month {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.format("%Y-%m").fmt(f)
    }
}

/// A point in time, to the microsecond.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Instant(DateTime<Utc>);

impl Instant {
    /// Later than anything that can be recorded.
    pub const END: Self = Self(DateTime::from_timestamp_micros(DateTime::<Utc>::MAX_UTC.timestamp_micros()).unwrap());

    pub fn from_micros(micros: i64) -> Option<Self> {
        DateTime::from_timestamp_micros(micros).map(Self)
    }

    pub fn micros(self) -> i64 {
        self.0.timestamp_micros()
    }

    /// Reads a wall-clock time in CPT, unless a clock change skips or repeats it.
    pub fn from_wall_clock(wall: NaiveDateTime) -> Result<Self, BadValue> {
        match Chicago.from_local_datetime(&wall) {
            LocalResult::Single(at) => at.to_utc().try_into(),
            LocalResult::Ambiguous(..) => Err(BadValue(format!(
                "{wall} happens twice in Central time; add the offset, -05:00 for the first or -06:00 for the second"
            ))),
            LocalResult::None => Err(BadValue(format!("the spring clock change skips {wall} in Central time"))),
        }
    }

    pub fn central(self) -> DateTime<Tz> {
        self.0.with_timezone(&Chicago)
    }

    pub fn day(self) -> Day {
        Day(self.central().date_naive())
    }

    /// "Thu Jan 15, 2026 17:00 CST"
    pub fn long(self) -> impl fmt::Display {
        self.central().format("%a %b %-d, %Y %H:%M %Z")
    }

    /// "Jan 15, 2026 16:59:58 CST"
    pub fn exact(self) -> impl fmt::Display {
        self.central().format("%b %-d, %Y %H:%M:%S %Z")
    }

    /// "Jan 15 17:00 CST"
    pub fn short(self) -> impl fmt::Display {
        self.central().format("%b %-d %H:%M %Z")
    }
}

impl TryFrom<DateTime<Utc>> for Instant {
    type Error = BadValue;

    fn try_from(at: DateTime<Utc>) -> Result<Self, BadValue> {
        Self::from_micros(at.timestamp_micros())
            .filter(|_| YEARS.contains(&at.year()))
            .ok_or_else(|| BadValue(format!("{at} is not in the years 1900 to 2199")))
    }
}

impl From<Instant> for DateTime<Utc> {
    fn from(at: Instant) -> Self {
        at.0
    }
}

/// Elapsed time, whatever the wall clock does.
impl ops::Add<TimeDelta> for Instant {
    type Output = Self;

    fn add(self, elapsed: TimeDelta) -> Self {
        Self(self.0 + elapsed)
    }
}

impl ops::Sub<TimeDelta> for Instant {
    type Output = Self;

    fn sub(self, elapsed: TimeDelta) -> Self {
        Self(self.0 - elapsed)
    }
}

impl ops::Sub for Instant {
    type Output = TimeDelta;

    fn sub(self, earlier: Self) -> TimeDelta {
        self.0 - earlier.0
    }
}

impl FromStr for Instant {
    type Err = BadValue;

    fn from_str(text: &str) -> Result<Self, BadValue> {
        DateTime::parse_from_rfc3339(text.trim())
            .map_err(|_| BadValue::quoting(text, "is not an instant like 2026-01-15T13:00:00-06:00"))?
            .to_utc()
            .try_into()
    }
}

/// RFC 3339, with the Central offset.
impl fmt::Display for Instant {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.central().to_rfc3339_opts(SecondsFormat::AutoSi, false))
    }
}

serde_as_text!(Day, Month, Instant);

#[cfg(test)]
pub fn any_day() -> impl proptest::strategy::Strategy<Value = Day> {
    use proptest::strategy::Strategy;
    (0..20_000_u16).prop_map(|days| crate::values::p::<Day>("2010-01-01").plus(days))
}
