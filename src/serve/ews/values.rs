//! Dates, times and prices, as ERCOT's schemas spell them.

use std::str::FromStr;

use chrono::{FixedOffset, NaiveDateTime};
use rust_decimal::Decimal;

use crate::values::{BadValue, Day, Instant, Percent, Wafp};

/// An `xs:date`. Java's clients add an offset, which says nothing about which Operating Day is meant.
pub struct Date(pub Day);

impl FromStr for Date {
    type Err = BadValue;

    fn from_str(text: &str) -> Result<Self, BadValue> {
        match text.split_at_checked("YYYY-MM-DD".len()) {
            Some((day, zone)) if zone == "Z" || zone.parse::<FixedOffset>().is_ok() => day.parse().map(Self),
            _ => text.parse().map(Self),
        }
    }
}

/// An `xs:dateTime`. One with no offset is in Central time.
pub struct Time(pub Instant);

impl FromStr for Time {
    type Err = BadValue;

    fn from_str(text: &str) -> Result<Self, BadValue> {
        if text.contains("T24:") {
            return Err(BadValue::quoting(text, "has the hour 24; write midnight as 00:00:00 of the next day"));
        }
        match NaiveDateTime::parse_from_str(text, "%Y-%m-%dT%H:%M:%S%.f") {
            Ok(wall) => Instant::try_from(wall.and_utc()).and_then(|_| Instant::from_wall_clock(wall)).map(Self),
            Err(_) => text.parse().map(Self),
        }
    }
}

/// An `ErcotPrice`, which counts the digits as written: `32.500` has three decimals.
pub struct Price<T = Wafp>(pub T);

impl<T: FromStr<Err = BadValue>> FromStr for Price<T> {
    type Err = BadValue;

    fn from_str(text: &str) -> Result<Self, BadValue> {
        let digits = text.strip_prefix(['+', '-']).unwrap_or(text);
        let (whole, cents) = digits.split_once('.').unwrap_or((digits, ""));
        if text.parse::<Wafp>().is_err() || whole.len() > 6 || cents.len() > 2 {
            return Err(BadValue::quoting(text, "is not a price of up to six digits and two decimals"));
        }
        text.parse().map(Self)
    }
}

/// A percentage as an `xs:float`. Digits past the fourth decimal are noise, and are cut so that no mix grows past 100.
pub struct Share(pub Percent);

impl FromStr for Share {
    type Err = BadValue;

    fn from_str(text: &str) -> Result<Self, BadValue> {
        let (digits, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
        let exponent = exponent.parse::<i8>().ok().filter(|it| (-20..=20).contains(it) && !digits.contains('_'));
        let number = exponent.and_then(|it| Decimal::from_scientific(&format!("{digits}e{it}")).ok());
        let number = number.ok_or_else(|| BadValue::quoting(text, "is not a percentage"))?;
        number.trunc_with_scale(4).normalize().to_string().parse().map(Self)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::values::p;

    #[test]
    fn a_price_follows_the_schemas_pattern() {
        for (text, price) in [("32", "32"), ("32.", "32"), (".5", "0.50"), ("+5", "5"), ("-999999.99", "-999999.99")] {
            assert_eq!(p::<Price>(text).0, p(price), "{text}");
        }
        for bad in ["32.500", "3.2E1", "1,000", "0000001", "", ".", "+", "+.", "+-1", "1 2", "٣"] {
            assert!(bad.parse::<Price>().is_err(), "{bad}");
        }
    }

    #[test]
    fn a_time_without_an_offset_is_central_unless_that_is_ambiguous() {
        for text in ["2026-01-15T14:00:00", "2026-01-15T20:00:00.000Z", "2026-01-16T01:30:00+05:30"] {
            assert_eq!(p::<Time>(text).0, p("2026-01-15T14:00:00-06:00"), "{text}");
        }
        for bad in ["2026-11-01T01:00:00", "2026-03-08T02:00:00", "2026-01-15T24:00:00Z", "+262142-12-31T23:00:00"] {
            assert!(bad.parse::<Time>().is_err(), "{bad}");
        }
    }

    #[test]
    fn a_share_is_a_float_from_0_to_100() {
        for (text, share) in [("80", "80"), ("100.0", "100"), ("1.0E2", "100"), ("66.666664", "66.6666")] {
            assert_eq!(p::<Share>(text).0, p(share), "{text}");
        }
        for bad in ["NaN", "INF", "-1", "100.1", "1e99", "1_0", ""] {
            assert!(bad.parse::<Share>().is_err(), "{bad}");
        }
    }

    #[test]
    fn a_date_may_carry_an_offset() {
        for text in ["2026-01-15", "2026-01-15Z", "2026-01-15-06:00", "2026-01-15+14:00"] {
            assert_eq!(p::<Date>(text).0, p("2026-01-15"), "{text}");
        }
        assert!("2026-01-15T00:00:00".parse::<Date>().is_err());
    }
}
