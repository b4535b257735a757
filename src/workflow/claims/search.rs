//! Searching for a claim or a day in the words that people use for it.

use chrono::{Datelike, Month, Weekday};
use itertools::Itertools;

use crate::{rules::claims::ClaimKind, values::Day};

/// More is no name, and a database refuses a very long pattern.
const MOST_CHARACTERS: usize = 300;

/// Turns "Case 16" into its kind and "#16", and a day as people write it into its ISO form.
/// Other words, and all that are in quotes, pass unchanged.
pub fn normalise(typed: &str, today: Day) -> (Option<ClaimKind>, String) {
    let typed: String = typed.chars().take(MOST_CHARACTERS).collect::<String>().replace(['“', '”'], "\"");
    if let Some((kind, number)) = typed.trim().rsplit_once([' ', '#']) {
        let kind = kind.to_lowercase().split_whitespace().join("-");
        if let (Ok(kind), Ok(number)) = (kind.parse(), number.parse::<u64>()) {
            return (Some(kind), format!("#{number}"));
        }
    }
    let pieces = typed.split('"').zip([false, true].into_iter().cycle());
    (
        None,
        pieces
            .map(|(piece, is_quoted)| if is_quoted { piece.to_owned() } else { with_iso_day(piece, today) })
            .join("\""),
    )
}

fn with_iso_day(text: &str, today: Day) -> String {
    let mut words = text.split_whitespace().map(|word| word.trim_end_matches(',')).collect_vec();
    // The longest reading wins, and then the last, so that "unit 3 Jan 14" is about the 14th.
    let mut spans = (1..=3).rev().flat_map(|length| (length..=words.len()).rev().map(move |end| end - length..end));
    let found = spans.find_map(|span| Some((day_of(words.get(span.clone())?, today)?, span)));
    let Some((day, span)) = found else { return words.join(" ") };
    let before = span.start.checked_sub(1).and_then(|place| words.get(place));
    let has_weekday = before.is_some_and(|word| word.trim_end_matches('.').parse::<Weekday>().is_ok());
    let iso = day.to_string();
    words.splice(span.start - usize::from(has_weekday)..span.end, [iso.as_str()]);
    words.join(" ")
}

/// "Jan 14", "14th January 2026", "1/14" or "1/14/26".
fn day_of(words: &[&str], today: Day) -> Option<Day> {
    let in_words = |one: &str, other: &str| month(one).zip(ordinal(other)).or(month(other).zip(ordinal(one)));
    let ((month, day), year) = match words {
        [one, other] => (in_words(one, other)?, None),
        [one, other, year] if year.len() == 4 => (in_words(one, other)?, Some(year.parse().ok()?)),
        [slashed] => {
            match *slashed.split('/').map(|part| part.parse().ok()).collect::<Option<Vec<u16>>>()?.as_slice() {
                [month, day] => ((month.into(), day.into()), None),
                [month, day, year] => {
                    ((month.into(), day.into()), Some(i32::from(year) + if year < 100 { 2000 } else { 0 }))
                }
                _ => return None,
            }
        }
        _ => return None,
    };
    let in_year = |year| Day::from_ymd(year, month, day).filter(|it| (Day::FIRST..=Day::LAST).contains(it));
    // Without a year, it is the latest such day that can have a case.
    let latest = today.plus(1);
    let mut recent = (0..=4).filter_map(|back| in_year(latest.date().year() - back));
    year.map_or_else(|| recent.find(|it| *it <= latest), in_year)
}

fn month(word: &str) -> Option<u32> {
    let word = word.trim_end_matches('.');
    let month = if word.eq_ignore_ascii_case("sept") { Month::September } else { word.parse().ok()? };
    Some(month.number_from_month())
}

fn ordinal(word: &str) -> Option<u32> {
    let digits = ["st", "nd", "rd", "th"].iter().find_map(|ending| word.strip_suffix(ending));
    digits.unwrap_or(word).parse().ok()
}
