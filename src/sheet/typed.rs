//! One value as a person types it in a form, read as a cell is. A form has no options, so a doubt is refused.

use itertools::Itertools;

use crate::{
    platform::{
        error::{At, Error, Result},
        fields::{Fields, ungrouped, ungrouped_price},
    },
    sheet::{DateOrder, date, zone::Zone},
    values::{
        Adder, BadValue, Cost, Day, Dollars, Energy, EnergyPrice, FuelPrice, HeatRate, Hours, Instant, Megawatts,
        Metered, Month, OfferCap, Percent, VariableOm, Volume, Wafp,
    },
};

const ORDER: Option<DateOrder> = Some(DateOrder::MonthFirst);
const LONGEST: usize = 80;

/// Has more spellings for people than its one for programs.
pub trait Typed: Sized {
    fn from_typed(text: &str) -> Result<Self, BadValue>;
}

impl Fields {
    pub fn typed<T: Typed>(&self, name: &str) -> Result<T> {
        self.typed_if_any(name)?.ok_or_else(|| Error::invalid(name, "this is required"))
    }

    pub fn typed_if_any<T: Typed>(&self, name: &str) -> Result<Option<T>> {
        let given = Some(self.text(name).trim()).filter(|text| !text.is_empty());
        given.map(|text| T::from_typed(text).at(name)).transpose()
    }

    pub fn instant(&self, name: &str) -> Result<Option<Instant>> {
        self.typed_if_any(name)
    }
}

macro_rules! figures {
    ($plain:ident: $($kind:ty),+) => {$(
        impl Typed for $kind {
            fn from_typed(text: &str) -> Result<Self, BadValue> {
                $plain(text).parse()
            }
        }
    )+};
}
figures!(ungrouped: Cost, Dollars, Energy, EnergyPrice, Hours, Megawatts, Metered, OfferCap, Volume);
figures!(ungrouped_price: Adder, FuelPrice, HeatRate, VariableOm, Wafp);

impl Typed for Percent {
    fn from_typed(text: &str) -> Result<Self, BadValue> {
        text.trim_end_matches('%').parse()
    }
}

impl Typed for Day {
    fn from_typed(text: &str) -> Result<Self, BadValue> {
        check_date(text)?;
        let unread = |_| BadValue::quoting(text, "is not a day from 1900 to 2199, like 1/15/2026 or 2026-01-15");
        text.parse().or_else(|_| date::day(text, ORDER)).map_err(unread)
    }
}

impl Typed for Month {
    fn from_typed(text: &str) -> Result<Self, BadValue> {
        check_date(text)?;
        date::month(text, None, ORDER).map_err(|_| BadValue::quoting(text, "is not a month like Jan 2026 or 2026-01"))
    }
}

/// Central, unless it names a zone.
impl Typed for Instant {
    fn from_typed(text: &str) -> Result<Self, BadValue> {
        if let Ok(at) = text.parse() {
            return Ok(at);
        }
        let unread = || BadValue::quoting(text, "is not a day and a time, like 1/15/2026 2:30 pm or 2026-01-15 14:30");
        let (day, time) = day_and_time(text).ok_or_else(unread)?;
        let (wall, zone) = date::wall_time(&format!("{} {time}", Day::from_typed(&day)?), ORDER, Zone::CENTRAL)
            .map_err(|_| unread())?;
        let (capitals, is_iso) = (time.to_uppercase(), day.parse::<Day>().is_ok());
        // Few trade or file in the small hours, so "2:30" is as likely to mean the afternoon.
        let is_small = matches!(time.as_bytes(), [b'1'..=b'6', b':', ..]);
        if is_small && !is_iso && !["AM", "PM"].iter().any(|half| capitals.replace('.', "").contains(half)) {
            return Err(BadValue::quoting(text, "could be morning or afternoon; add am or pm"));
        }
        if let Zone::Unread(name) = zone {
            return Err(BadValue::quoting(text, format_args!("is in {name}; give it in UTC or a US time zone")));
        }
        let at = zone.at(wall, None)?;
        // People write CST all year, and mean the clock on the wall.
        match ["CST", "CDT"].into_iter().find(|name| capitals.ends_with(name)) {
            Some(name) if at.central().naive_local() != wall => {
                Err(BadValue::quoting(text, format_args!("is not a time when {name} is in force; leave it out")))
            }
            _ => Ok(at),
        }
    }
}

/// Refuses what a file's other cells or options would have settled.
fn check_date(text: &str) -> Result<(), BadValue> {
    let reason = match date::orders_possible(text).as_slice() {
        _ if text.len() > LONGEST || date::serial(text).is_some() => "is not a date; write it like 1/15/2026",
        [DateOrder::DayFirst] => "has the day before the month; write it like 1/15/2026 or 15 Jan 2026",
        [_, _] if text.contains('.') => "could be month first or day first; write it like 1/15/2026 or 15 Jan 2026",
        _ => return Ok(()),
    };
    Err(BadValue::quoting(text, reason))
}

/// The day as it was typed, and the time with a colon in it: "1430 CST" is "14:30 CST", and "2pm" is "2:00pm".
fn day_and_time(text: &str) -> Option<(String, String)> {
    let text = text.split_whitespace().filter(|word| !["at", "@"].contains(word)).join(" ");
    let (day, time) = date::split_hour(Some(&text).filter(|it| it.len() <= LONGEST)?);
    let time = time?;
    let (digits, rest) = time.split_at_checked(time.bytes().take_while(u8::is_ascii_digit).count())?;
    let clock = match digits.len() {
        _ if rest.starts_with(':') => digits.to_owned(),
        1 | 2 if rest.trim_start().starts_with(['a', 'A', 'p', 'P']) => format!("{digits}:00"),
        3 | 4 => digits.split_at_checked(digits.len() - 2).map(|(hour, minute)| format!("{hour}:{minute}"))?,
        _ => return None,
    };
    Some((day.trim().to_owned(), format!("{clock}{rest}")))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::values::p;

    #[test]
    fn a_time_is_central_unless_it_names_a_zone() {
        for text in [
            "1/14/2026 2:30 pm",
            "1/14/26, 2:30PM",
            "Jan 14 2026 14:30",
            "Wed Jan 14, 2026 at 2:30 p.m.",
            "2026-01-14 1430 CST",
            "2026-01-14T14:30",
            "2026-01-14T20:30:00Z",
            "14 January 2026 3:30 pm ET",
        ] {
            assert_eq!(Instant::from_typed(text), Ok(p("2026-01-14T14:30:00-06:00")), "{text}");
        }
        assert_eq!(Instant::from_typed("7/1/2026 2pm"), Ok(p("2026-07-01T14:00:00-05:00")));
        assert_eq!(Instant::from_typed("2026-01-14 2:30"), Ok(p("2026-01-14T02:30:00-06:00")));
        assert_eq!(Instant::from_typed("11/1/2026 1:30 am CST"), Ok(p("2026-11-01T01:30:00-06:00")));
    }

    #[test]
    fn a_doubtful_time_is_refused_with_its_cause() {
        for (text, cause) in [
            ("1/14/2026 2:30", "morning or afternoon"),
            ("11/1/2026 1:30 am", "happens twice"),
            ("3/8/2026 2:30 am", "skips"),
            ("7/1/2026 14:30 CST", "when CST is in force"),
            ("14/1/2026 14:30", "day before the month"),
            ("1.2.2026 14:30", "month first or day first"),
            ("1/14/2026 14:30 CET", "is in CET"),
            ("1/14/2026", "a day and a time"),
            ("1/14/2026 14", "a day and a time"),
            ("Jan 14 14:30", "is not a day"),
        ] {
            assert!(Instant::from_typed(text).unwrap_err().0.contains(cause), "{text}");
        }
    }

    #[test]
    fn days_months_and_figures_are_read_as_people_write_them() {
        assert_eq!(Day::from_typed("1/2/2026"), Ok(p("2026-01-02")));
        assert_eq!(Month::from_typed("Jan 2026"), Ok(p("2026-01")));
        assert_eq!(Dollars::from_typed("-$1,250.50"), Ok(p("-1250.50")));
        assert_eq!(Percent::from_typed("85 %"), Ok(p("85")));
        assert!(FuelPrice::from_typed("9,350").is_err() && Day::from_typed("11426").is_err());
    }
}
