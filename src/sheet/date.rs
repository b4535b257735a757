//! Days, months and instants: US, ISO, with the month's name, or as a spreadsheet's serial number.

use std::ops::RangeInclusive;

use chrono::{NaiveDateTime, NaiveTime, TimeDelta};
use itertools::Itertools;
use rust_decimal::{Decimal, prelude::ToPrimitive};

use crate::{
    sheet::{options::DateOrder, zone::Zone},
    values::{BadValue, Day, Instant, Month},
};

const SECONDS_A_DAY: i64 = 86_400;
/// From the start of one count of days to that of the other, which old Macs used.
const DAYS_TO_1904: i64 = 1462;

pub fn day(text: &str, order: Option<DateOrder>) -> Result<Day, BadValue> {
    let (day, time) = day_and_time(text, order)?;
    match time.map(clock) {
        None => Ok(day),
        Some(Some((time, _))) if time.is_zero() => Ok(day),
        _ => Err(BadValue::quoting(text, "has a time of day; give the day alone")),
    }
}

/// One day, or a range such as `1/17/2026 - 1/20/2026` or `Jan 17-20, 2026`.
pub fn days(text: &str, order: Option<DateOrder>) -> Result<RangeInclusive<Day>, BadValue> {
    match (ends(text), words(text).as_slice()) {
        (Some((first, last)), _) => Ok(day(first, order)?..=day(last, order)?),
        (None, &[month, first, last, year] | &[first, last, month, year]) if month_named(month).is_some() => {
            let days = ymd(year, month, first).zip(ymd(year, month, last)).map(|(first, last)| first..=last);
            days.ok_or_else(|| BadValue::quoting(text, "is not a range of days like Jan 17-20, 2026"))
        }
        _ => day(text, order).map(|day| day..=day),
    }
}

/// The two whole days of a range.
pub fn ends(text: &str) -> Option<(&str, &str)> {
    (text.len() < 80 && text.bytes().filter(u8::is_ascii_digit).count() >= 6 && text.len() > 12).then_some(())?;
    let marks = [" to ", " through ", " thru ", "–", "—", "..", "-", "/"].into_iter();
    let mut halves = marks
        .flat_map(|mark| text.match_indices(mark))
        .filter_map(|(at, mark)| Some((text.get(..at)?.trim(), text.get(at + mark.len()..)?.trim())));
    halves.find(|(first, last)| is_day(first) && is_day(last))
}

fn is_day(text: &str) -> bool {
    let words = words(text);
    DateOrder::ALL.iter().any(|&order| from_words(&words, order).is_some())
}

/// Whether it starts with a day, in either order.
pub fn has_day(text: &str) -> bool {
    text.len() > 4
        && (serial(text).is_some() || (!text.contains(',') || text.contains(':')) && is_day(split_hour(text).0))
}

/// Whether it has a day, and a time or an hour other than midnight.
pub fn has_day_and_time(text: &str) -> bool {
    has_day(text) && DateOrder::ALL.iter().all(|&order| day(text, Some(order)).is_err())
}

/// Whether a heading names a month, with or without its year.
pub fn is_month_label(text: &str) -> bool {
    let is_alone = month_named(text).is_some() || digits(text).is_some_and(|number| (1..=12).contains(&number));
    is_alone || (digits(text).is_none_or(|_| text.len() == 6) && month(text, None, Some(DateOrder::MonthFirst)).is_ok())
}

/// Any day stands for its month: a spreadsheet turns "Jan 2026" into January 1. `year` is for a month that has none.
pub fn month(text: &str, year: Option<&str>, order: Option<DateOrder>) -> Result<Month, BadValue> {
    let first = match words(text.trim_end_matches(".0")).as_slice() {
        [month] if month.len() <= 2 || month_named(month).is_some() => {
            let reason = "has no year; give it one, or a column for the year, or use the option set (year=2026)";
            let year = year.ok_or_else(|| BadValue::quoting(text, reason))?;
            ymd(year.trim_end_matches(".0"), month, "1")
        }
        [both] if both.len() == 6 => both.split_at_checked(4).and_then(|(year, month)| ymd(year, month, "1")),
        [year, month] | [month, year] if year.len() == 4 && digits(year).is_some() => ymd(year, month, "1"),
        [month, year] if month_named(month).is_some() => ymd(year, month, "1"),
        [_, _] => None,
        _ => return day(text, order).map(Day::month),
    };
    first.map(Day::month).ok_or_else(|| BadValue::quoting(text, "is not a month like 2026-01 or Jan 2026"))
}

/// In `zone`, unless the text has an offset or a zone. Also returns the zone that it was read in.
pub fn instant(text: &str, order: Option<DateOrder>, zone: Zone) -> Result<(Instant, Zone), BadValue> {
    let (wall, zone) = wall_time(text, order, zone)?;
    let at = zone.at(wall, None)?;
    // Exports write Central time with its offset.
    let is_central = zone == Zone::Fixed(*at.central().fixed_offset().offset());
    Ok((at, if is_central { Zone::CENTRAL } else { zone }))
}

/// What a clock showed, and in which zone: `zone`, unless the text has its own.
pub fn wall_time(text: &str, order: Option<DateOrder>, zone: Zone) -> Result<(NaiveDateTime, Zone), BadValue> {
    if let Some(wall) = serial(text).filter(|_| text.contains('.')) {
        return Ok((wall, zone));
    }
    let (day, time) = day_and_time(text, order)?;
    let unreadable = || BadValue::quoting(text, "is not a day and a time like 2026-01-15 13:30");
    let (time, suffix) = time.and_then(clock).ok_or_else(unreadable)?;
    let unknown = || BadValue::quoting(&suffix, "is not a time zone like CT, EST, UTC or -06:00");
    let zone = if suffix.is_empty() { zone } else { Zone::named(&suffix).ok_or_else(unknown)? };
    Ok((day.date().and_time(NaiveTime::MIN) + time, zone))
}

/// The orders under which `text` is a day. Empty if the order makes no difference.
pub fn orders_possible(text: &str) -> Vec<DateOrder> {
    // Every cell of a file comes by here, and most have too few parts to be such a day.
    if text.bytes().filter(|byte| !byte.is_ascii_alphanumeric() && *byte != b'_').count() < 2 {
        return Vec::new();
    }
    let words = words(split_time(text).0);
    let days = DateOrder::ALL.iter().filter_map(|&order| Some((order, from_words(&words, order)?))).collect_vec();
    match days.as_slice() {
        [(_, one), (_, other)] if one == other => Vec::new(),
        _ => days.into_iter().map(|(order, _)| order).collect(),
    }
}

/// A spreadsheet's count of days. Its first two months are off by one, and are left out.
pub fn from_serial(days: Decimal) -> Option<NaiveDateTime> {
    let seconds = seconds(days).filter(|it| (61 * SECONDS_A_DAY..110_000 * SECONDS_A_DAY).contains(it))?;
    Some(Day::FIRST.date().and_time(NaiveTime::MIN) + TimeDelta::seconds(seconds - 2 * SECONDS_A_DAY))
}

pub fn time_of_serial(days: Decimal) -> Option<String> {
    let seconds = seconds(days).filter(|it| (0..2 * SECONDS_A_DAY).contains(it))?;
    Some(format!("{:02}:{:02}:{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60))
}

/// The number that a workbook which counts from 1900 would have for this one.
pub fn from_1904(text: &str) -> Option<String> {
    serial(text).and(Decimal::from_str_exact(text).ok()).map(|days| (days + Decimal::from(DAYS_TO_1904)).to_string())
}

/// A time with no day: `8:30 AM`, `0830`, or a spreadsheet's part of a day.
pub fn time_alone(text: &str) -> Option<String> {
    if text.starts_with("0.") {
        return time_of_serial(Decimal::from_str_exact(text).ok()?);
    }
    match digits(text) {
        Some(time) => (3..=4).contains(&text.len()).then(|| format!("{}:{:02}", time / 100, time % 100)),
        None => matches!(split_time(text), ("", Some(_))).then(|| text.to_owned()),
    }
}

/// A day, and whatever follows it as its hour. A workbook leaves out midnight.
pub fn day_and_hour(text: &str, order: Option<DateOrder>) -> Result<(Day, String), BadValue> {
    if let Some(wall) = serial(text) {
        return Ok((wall.date().to_string().parse()?, wall.time().to_string()));
    }
    let (date, hour) = split_hour(text);
    Ok((day(date, order)?, hour.unwrap_or("00:00").to_owned()))
}

/// Like [`split_time`], and also for "1/15/2026 HE15" and "1/15/2026 15".
pub fn split_hour(text: &str) -> (&str, Option<&str>) {
    let mut halves = text.match_indices(' ').take(5).filter_map(|(at, _)| text.split_at_checked(at));
    halves.find(|(date, _)| is_day(date)).map_or_else(|| split_time(text), |(date, hour)| (date, Some(hour.trim())))
}

fn seconds(days: Decimal) -> Option<i64> {
    days.checked_mul(SECONDS_A_DAY.into())?.round().to_i64()
}

/// Five digits only, so that a bare year is not taken for a day in 1905.
pub fn serial(text: &str) -> Option<NaiveDateTime> {
    digits(text.split('.').next().filter(|whole| whole.len() == 5)?)?;
    from_serial(Decimal::from_str_exact(text).ok()?)
}

fn day_and_time(text: &str, order: Option<DateOrder>) -> Result<(Day, Option<&str>), BadValue> {
    if let Some(wall) = serial(text).filter(|wall| wall.time() == NaiveTime::MIN) {
        return Ok((wall.date().to_string().parse()?, None));
    }
    let (date, time) = split_time(text);
    let found = from_words(&words(date), order.unwrap_or(DateOrder::MonthFirst));
    let reason = match (found, order) {
        (Some(day), Some(_)) => return Ok((day, time)),
        (Some(day), None) if orders_possible(text).len() < 2 => return Ok((day, time)),
        (Some(_), None) => "could be month first or day first; set the option date_order to mdy or dmy",
        (None, _) if orders_possible(text).is_empty() => "is not a day like 2026-01-15 or 1/15/2026",
        (None, Some(DateOrder::DayFirst)) => "is not a day when read day first, as the file's dates are",
        (None, _) => "is not a day when read month first, as the file's dates are",
    };
    Err(BadValue::quoting(text, reason))
}

/// The time starts at the digits before the first colon.
fn split_time(text: &str) -> (&str, Option<&str>) {
    let Some((before, _)) = text.split_once(':') else { return (text, None) };
    let date = before.trim_end_matches(|c: char| c.is_ascii_digit());
    (date.strip_suffix('T').unwrap_or(date), text.strip_prefix(date))
}

fn words(date: &str) -> Vec<&str> {
    let words = date.split(|c: char| c.is_whitespace() || "-/.,–".contains(c)).filter(|word| !word.is_empty());
    words.skip_while(|word| word.parse::<chrono::Weekday>().is_ok()).take(5).collect()
}

fn from_words(words: &[&str], order: DateOrder) -> Option<Day> {
    match *words {
        [all] if all.len() == 8 => ymd(all.get(..4)?, all.get(4..6)?, all.get(6..)?),
        [year, month, day] if year.len() == 4 && digits(year).is_some() => ymd(year, month, day),
        [month, day, year] | [day, month, year] if month_named(month).is_some() => ymd(year, month, day),
        [month, day, year] if order == DateOrder::MonthFirst => ymd(year, month, day),
        [day, month, year] => ymd(year, month, day),
        _ => None,
    }
}

fn ymd(year: &str, month: &str, day: &str) -> Option<Day> {
    let year = match (year.len(), digits(year)?) {
        (4, year) => year,
        // As Excel reads two digits.
        (2, year @ ..30) => 2000 + year,
        (2, year) => 1900 + year,
        _ => return None,
    };
    let day = ["st", "nd", "rd", "th"].iter().find_map(|suffix| day.strip_suffix(suffix)).unwrap_or(day);
    Day::from_ymd(year.try_into().ok()?, month_named(month).or_else(|| digits(month))?, digits(day)?)
}

fn month_named(word: &str) -> Option<u32> {
    let word = if word.eq_ignore_ascii_case("sept") { "sep" } else { word };
    word.parse::<chrono::Month>().ok().map(|month| month.number_from_month())
}

pub fn digits(text: &str) -> Option<u32> {
    text.parse().ok().filter(|_| !text.starts_with('+'))
}

/// The time since midnight, up to 24:00, and what follows it.
fn clock(text: &str) -> Option<(TimeDelta, String)> {
    let text = text.to_ascii_uppercase().replace(".M.", "M");
    let (text, days) = text.strip_prefix("24:").map_or((text.clone(), 0), |rest| (format!("00:{rest}"), 1));
    let forms = ["%I:%M:%S%.f %p", "%I:%M %p", "%H:%M:%S%.f", "%H:%M"];
    let (time, rest) = forms.iter().find_map(|form| NaiveTime::parse_and_remainder(&text, form).ok())?;
    let is_whole = (days == 0 || time == NaiveTime::MIN)
        && !rest.starts_with(':')
        && !matches!(rest.split_whitespace().next(), Some("A" | "P"));
    is_whole.then(|| (time - NaiveTime::MIN + TimeDelta::days(days), rest.trim().to_owned()))
}
