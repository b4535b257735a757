//! Days, months and instants: US, ISO, with the month's name, or as a spreadsheet's serial number.

use chrono::{FixedOffset, NaiveDateTime, NaiveTime, TimeDelta};
use itertools::Itertools;
use rust_decimal::{Decimal, prelude::ToPrimitive};

use crate::{
    sheet::options::DateOrder,
    values::{BadValue, Day, Instant, Month},
};

const SECONDS_A_DAY: i64 = 86_400;

pub fn day(text: &str, order: Option<DateOrder>) -> Result<Day, BadValue> {
    let (day, time) = day_and_time(text, order)?;
    match time.map(clock) {
        None | Some(Some((NaiveTime::MIN, _))) => Ok(day),
        _ => Err(BadValue::quoting(text, "has a time of day; give the day alone")),
    }
}

/// Any day stands for its month: a spreadsheet turns "Jan 2026" into January 1.
pub fn month(text: &str, order: Option<DateOrder>) -> Result<Month, BadValue> {
    let first = match words(text).as_slice() {
        [both] if both.len() == 6 => both.split_at_checked(4).and_then(|(year, month)| ymd(year, month, "1")),
        [year, month] | [month, year] if year.len() == 4 && digits(year).is_some() => ymd(year, month, "1"),
        [month, year] if month_named(month).is_some() => ymd(year, month, "1"),
        [_, _] => None,
        _ => return day(text, order).map(Day::month),
    };
    first.map(Day::month).ok_or_else(|| BadValue::quoting(text, "is not a month like 2026-01 or Jan 2026"))
}

/// In Central time, unless the text has an offset or a zone.
pub fn instant(text: &str, order: Option<DateOrder>) -> Result<Instant, BadValue> {
    if let Some(wall) = serial(text).filter(|_| text.contains('.')) {
        return Instant::from_wall_clock(wall);
    }
    let (day, time) = day_and_time(text, order)?;
    let unreadable = || BadValue::quoting(text, "is not a day and a time like 2026-01-15 13:30");
    let (time, offset) = time.and_then(clock).ok_or_else(unreadable)?;
    let wall = day.date().and_time(time);
    match offset {
        Some(offset) => wall.and_local_timezone(offset).single().ok_or_else(unreadable)?.to_utc().try_into(),
        None => Instant::from_wall_clock(wall),
    }
}

/// The orders under which `text` is a day. Empty if the order makes no difference.
pub fn orders_possible(text: &str) -> Vec<DateOrder> {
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

fn seconds(days: Decimal) -> Option<i64> {
    days.checked_mul(SECONDS_A_DAY.into())?.round().to_i64()
}

/// Five digits only, so that a bare year is not taken for a day in 1905.
fn serial(text: &str) -> Option<NaiveDateTime> {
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
    words.skip_while(|word| word.parse::<chrono::Weekday>().is_ok()).take(4).collect()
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

/// A time of day, and its offset unless it is in Central Prevailing Time.
fn clock(text: &str) -> Option<(NaiveTime, Option<FixedOffset>)> {
    let text = text.to_ascii_uppercase();
    let forms = ["%I:%M:%S%.f %p", "%I:%M %p", "%H:%M:%S%.f", "%H:%M"];
    let (time, zone) = forms.iter().find_map(|form| NaiveTime::parse_and_remainder(&text, form).ok())?;
    let hours_west = |hours: i32| FixedOffset::west_opt(hours * 3600);
    let offset = match zone.trim() {
        "" | "CT" | "CPT" => return Some((time, None)),
        "Z" | "UTC" | "GMT" => hours_west(0),
        "CDT" => hours_west(5),
        "CST" => hours_west(6),
        offset if offset.len() <= "+00:00".len() => offset.parse().ok(),
        _ => None,
    };
    Some((time, Some(offset?)))
}
