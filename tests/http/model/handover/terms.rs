//! The play's parties, days and instants. It all falls in one July week, far from any clock change.

use chrono::{DateTime, FixedOffset, TimeDelta};

pub const UNIT: &str = "SHARED_GT1";

/// Counted from the first Operating Day that takes prices.
pub type Day = i64;
pub type Hour = i64;
/// Seconds since day 0 began.
pub type Instant = i64;

/// The Operating Days that take prices, and the hours of them that do.
pub const DAYS: [Day; 2] = [0, 1];
pub const HOURS: [Hour; 2] = [15, 24];
/// The days from which a move or a set of costs can count.
pub const DATES: [Day; 4] = [-1, 0, 1, 2];

pub const fn at(day: Day, hours: i64) -> Instant {
    (day * 24 + hours) * 3600
}

pub const fn day_of(instant: Instant) -> Day {
    instant.div_euclid(at(1, 0))
}

fn moment(instant: Instant) -> DateTime<FixedOffset> {
    DateTime::parse_from_rfc3339("2026-07-14T00:00:00-05:00").unwrap() + TimeDelta::seconds(instant)
}

pub fn timestamp(instant: Instant) -> String {
    moment(instant).to_rfc3339()
}

pub fn date(day: Day) -> String {
    moment(at(day, 0)).date_naive().to_string()
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Qse {
    Alpha,
    Bravo,
}

impl Qse {
    pub const BOTH: [Self; 2] = [Self::Alpha, Self::Bravo];

    pub fn code(self) -> &'static str {
        match self {
            Self::Alpha => "ALPHA",
            Self::Bravo => "BRAVO",
        }
    }

    pub fn rival(self) -> Self {
        match self {
            Self::Alpha => Self::Bravo,
            Self::Bravo => Self::Alpha,
        }
    }
}

/// What a case, a ledger or an offer belongs to.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Book {
    pub qse: Qse,
    pub day: Day,
}

/// With the number that the server gives it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum ClaimId {
    Case(usize),
    Filing(usize),
}

impl ClaimId {
    pub fn path(self) -> String {
        match self {
            Self::Case(number) => format!("/cases/{number}"),
            Self::Filing(number) => format!("/filings/{number}"),
        }
    }
}

/// One validator does all the work. The other is only given claims, and comes and goes.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Validator {
    Steady,
    Passing,
}
