//! Operating Hours and their Adjustment Periods.

use std::{fmt, ops::Range, str::FromStr};

use chrono::{TimeDelta, Timelike};
use itertools::Itertools;

use crate::values::{BadValue, Day, Instant, serde_as_text};

const ONE_HOUR: TimeDelta = TimeDelta::hours(1);

/// An hour's name: hour ending 1 to 24, or 2R, the hour that autumn repeats.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Hour {
    ending: u32,
    repeated: bool,
}

impl Hour {
    /// As ERCOT's public report numbers it.
    pub fn report_number(self) -> u32 {
        if self.repeated { 25 } else { self.ending }
    }
}

impl FromStr for Hour {
    type Err = BadValue;

    fn from_str(text: &str) -> Result<Self, BadValue> {
        match (text.trim(), text.trim().parse()) {
            ("2R" | "2r", _) => Ok(Self { ending: 2, repeated: true }),
            (_, Ok(ending @ 1..=24)) => Ok(Self { ending, repeated: false }),
            _ => Err(BadValue::quoting(text, "is not an hour ending: use 1 to 24, or 2R")),
        }
    }
}

impl fmt::Display for Hour {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", self.ending, if self.repeated { "R" } else { "" })
    }
}

serde_as_text!(Hour);

/// An hour that exists on its Operating Day.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct OperatingHour {
    day: Day,
    hour: Hour,
    start: Instant,
}

impl OperatingHour {
    pub fn new(day: Day, hour: Hour) -> Result<Self, BadValue> {
        Self::all(day).find(|it| it.hour == hour).ok_or_else(|| {
            let why = if hour.repeated {
                "only the autumn clock change repeats an hour"
            } else {
                "the spring clock change skips it"
            };
            BadValue(format!("{day} has no hour ending {hour}: {why}"))
        })
    }

    pub fn starting(at: Instant) -> Result<Self, BadValue> {
        Self::all(at.day()).find(|it| it.start == at).ok_or_else(|| BadValue::new("this is not on the hour"))
    }

    /// Whether another hour of `day` follows this one under the same number.
    pub fn is_repeated(day: Day, hour: Hour) -> bool {
        hour == Hour { ending: 2, repeated: false } && Self::new(day, Hour { repeated: true, ..hour }).is_ok()
    }

    /// The day's 23, 24 or 25 hours, in order.
    pub fn all(day: Day) -> impl Iterator<Item = Self> {
        let end = day.plus(1).at(0);
        let starts = std::iter::successors(Some(day.at(0)), |&start| Some(start + ONE_HOUR));
        starts.take_while(move |&start| start < end).scan(0, move |previous, start| {
            let ending = start.central().hour() + 1;
            let repeated = std::mem::replace(previous, ending) == ending;
            Some(Self { day, hour: Hour { ending, repeated }, start })
        })
    }

    /// The hours of `day` whose Adjustment Period is open.
    pub fn open(day: Day, now: Instant) -> Vec<Hour> {
        Self::all(day).filter(|hour| hour.is_open(now)).map(Self::hour).collect()
    }

    pub fn day(self) -> Day {
        self.day
    }

    pub fn hour(self) -> Hour {
        self.hour
    }

    pub fn start(self) -> Instant {
        self.start
    }

    pub fn has_begun(self, now: Instant) -> bool {
        now >= self.start
    }

    /// When the Adjustment Periods of all of `day`'s hours open.
    pub fn opening(day: Day) -> Instant {
        day.minus(1).at(18)
    }

    /// From 18:00 the day before until one elapsed hour before the start (Protocol 2.1).
    pub fn adjustment_period(self) -> Range<Instant> {
        Self::opening(self.day)..self.start - ONE_HOUR
    }

    pub fn is_open(self, now: Instant) -> bool {
        self.adjustment_period().contains(&now)
    }
}

/// Names hours of `day` in runs: "1–4, 7, 9–24".
pub fn hour_runs(day: Day, hours: impl IntoIterator<Item = Hour>) -> String {
    let hours = hours.into_iter().collect_vec();
    let chunks = OperatingHour::all(day).map(OperatingHour::hour).chunk_by(|hour| hours.contains(hour));
    let runs = chunks.into_iter().filter(|(chosen, _)| *chosen).filter_map(|(_, mut run)| {
        let first = run.next()?;
        Some(run.last().map_or(first.to_string(), |last| format!("{first}–{last}")))
    });
    { runs }.join(", ")
}

/// "hour ending 7", or "hours ending 7–9".
pub fn hours_ending(day: Day, hours: impl IntoIterator<Item = Hour>) -> String {
    let hours = hours.into_iter().collect_vec();
    let noun = if hours.len() == 1 { "hour" } else { "hours" };
    format!("{noun} ending {}", hour_runs(day, hours))
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::values::{any_day, p, seeded};

    #[test]
    fn adjustment_periods_follow_elapsed_time_across_clock_changes() {
        for (day, hour, opens, closes) in [
            ("2026-01-15", "1", "2026-01-14T18:00:00-06:00", "2026-01-14T23:00:00-06:00"),
            ("2026-01-15", "15", "2026-01-14T18:00:00-06:00", "2026-01-15T13:00:00-06:00"),
            ("2026-03-08", "4", "2026-03-07T18:00:00-06:00", "2026-03-08T01:00:00-06:00"),
            ("2026-11-01", "2R", "2026-10-31T18:00:00-05:00", "2026-11-01T01:00:00-05:00"),
            ("2026-11-01", "3", "2026-10-31T18:00:00-05:00", "2026-11-01T01:00:00-06:00"),
        ] {
            let hour = OperatingHour::new(p(day), p(hour)).unwrap();
            assert_eq!(hour.adjustment_period(), p(opens)..p(closes), "{hour:?}");
        }
    }

    #[test]
    fn spring_skips_hour_3_and_autumn_repeats_hour_2() {
        let names = |day| OperatingHour::all(p(day)).take(4).map(OperatingHour::hour).join(" ");
        assert_eq!(names("2026-03-08"), "1 2 4 5");
        assert_eq!(names("2026-11-01"), "1 2 2R 3");
        assert!(OperatingHour::new(p("2026-03-08"), p("3")).is_err());
        assert!(OperatingHour::new(p("2026-11-02"), p("2R")).is_err());
    }

    #[test]
    fn runs_of_hours_follow_the_day_they_are_in() {
        let runs = |day, hours: &str| hour_runs(p(day), hours.split(' ').map(p));
        assert_eq!(runs("2026-01-15", "9 1 2 3 7 10"), "1–3, 7, 9–10");
        assert_eq!(runs("2026-03-08", "1 2 4"), "1–4");
        assert_eq!(runs("2026-11-01", "1 2 3"), "1–2, 3");
    }

    proptest! {
        #![proptest_config(seeded())]

        #[test]
        fn a_days_hours_cover_it_once_in_order(day in any_day()) {
            let hours = OperatingHour::all(day).collect_vec();
            prop_assert!((23..=25).contains(&hours.len()));
            prop_assert_eq!(hours[hours.len() - 1].start + ONE_HOUR, day.plus(1).at(0));
            for pair in hours.windows(2) {
                prop_assert!(pair[0].hour < pair[1].hour);
            }
            for hour in hours {
                prop_assert_eq!(hour.start.day(), day);
                prop_assert!(!hour.adjustment_period().is_empty());
                prop_assert_eq!(p::<Hour>(&hour.hour.to_string()), hour.hour);
            }
        }
    }
}
