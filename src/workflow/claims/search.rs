//! Searching for a claim or a day in the words that the pages use for it.

use chrono::{Datelike, NaiveDate};

use crate::{rules::claims::ClaimKind, values::Day};

/// Turns "Case 16" into its kind and "#16", and a day as people write it into its ISO form.
/// Other searches pass unchanged.
pub fn normalise(typed: &str, today: Day) -> (Option<ClaimKind>, String) {
    let text = typed.trim().to_lowercase().replace(',', "");
    if let Some((kind, rest)) = text.split_once(' ')
        && let (Ok(kind), Ok(number)) = (kind.parse(), rest.trim_start_matches([' ', '#']).parse::<u64>())
    {
        return (Some(kind), format!("#{number}"));
    }
    let parse = |text: &str| {
        let mut dates =
            ["%a %B %d %Y", "%B %d %Y", "%m/%d/%Y"].iter().map(|form| NaiveDate::parse_from_str(text, form));
        dates.find_map(|date| date.ok().filter(|date| date.year() >= Day::FIRST.date().year()))
    };
    // Without a year, it is the latest such day that can have a case.
    let latest = today.plus(1).date();
    let mut recent = [latest.year(), latest.year() - 1].into_iter().filter_map(|year| parse(&format!("{text} {year}")));
    let date = parse(&text).or_else(|| recent.find(|date| *date <= latest && text.contains(' ')));
    (None, date.map_or_else(|| typed.to_owned(), |date| date.to_string()))
}
