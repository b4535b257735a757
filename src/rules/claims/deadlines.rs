//! When documents and answers are due: paragraphs (i), (j) and (l).

use std::{fmt, str::FromStr};

use super::RequestId;
use crate::{
    rules::market::calendar::Calendar,
    values::{BadValue, Day, Instant, schema, serde_as_text},
};

/// A deadline of a claim, by the name that an extension gives it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Deadline {
    /// Day 15: the calculation, the purchases, the documents at hand and the attestation.
    Initial,
    /// Day 60: everything else.
    Final,
    Request(RequestId),
}

impl Deadline {
    pub fn label(self) -> &'static str {
        match self {
            Self::Initial => "day-15 deadline",
            Self::Final => "day-60 deadline",
            Self::Request(_) => "deadline for ERCOT's request",
        }
    }
}

impl FromStr for Deadline {
    type Err = BadValue;

    fn from_str(text: &str) -> Result<Self, BadValue> {
        match text {
            "initial" => Ok(Self::Initial),
            "final" => Ok(Self::Final),
            _ => text
                .parse()
                .map(Self::Request)
                .map_err(|_| BadValue::quoting(text, "is not initial, final or a request's id")),
        }
    }
}

impl fmt::Display for Deadline {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Initial => f.write_str("initial"),
            Self::Final => f.write_str("final"),
            Self::Request(id) => id.fmt(f),
        }
    }
}

serde_as_text!(Deadline);
schema::schema!(
    Deadline,
    schema::matching("^(initial|final|[0-9]+)$"),
    "`initial`, `final`, or the id of a request for information."
);

/// The last instant that is on time, for anything due on `day`.
pub fn close_of(day: Day) -> Instant {
    day.at(17)
}

/// The last instant of `day`.
pub fn end_of(day: Day) -> Instant {
    day.plus(1).at(0) - chrono::TimeDelta::microseconds(1)
}

pub fn day_15(submitted: Instant) -> Instant {
    close_of(submitted.day().plus(15))
}

pub fn day_60(submitted: Instant) -> Instant {
    close_of(submitted.day().plus(60))
}

pub fn request_due(calendar: &Calendar, asked: Instant, business_days: usize) -> Instant {
    close_of(calendar.business_day_after(asked.day(), business_days))
}

#[cfg(test)]
mod tests {
    use chrono::{TimeDelta, Timelike};
    use proptest::prelude::*;

    use super::*;
    use crate::values::{any_day, p, seeded};

    #[test]
    fn deadlines_count_central_calendar_days_and_stay_on_weekends() {
        let submitted = p("2026-02-28T23:30:00-06:00");
        assert_eq!(day_15(submitted).to_string(), "2026-03-15T17:00:00-05:00");
        assert_eq!(day_60(submitted).to_string(), "2026-04-29T17:00:00-05:00");
    }

    #[test]
    fn a_request_skips_weekends_and_thanksgiving() {
        let due = request_due(&Calendar::default(), p("2026-11-20T09:00:00-06:00"), 10);
        assert_eq!(due.to_string(), "2026-12-08T17:00:00-06:00");
    }

    proptest! {
        #![proptest_config(seeded())]

        #[test]
        fn day_15_is_at_17_on_the_wall_clock(day in any_day(), second in 0..23 * 3600_i64) {
            let due = day_15(day.at(0) + TimeDelta::seconds(second)).central();
            prop_assert_eq!((due.hour(), due.minute(), due.second()), (17, 0, 0));
            prop_assert_eq!((due.date_naive() - day.date()).num_days(), 15);
        }
    }
}
