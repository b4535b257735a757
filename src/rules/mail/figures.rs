//! People's own words, made fit for mail. Any figure in them may be a price, so none passes but an hour's number.

use itertools::Itertools;

use crate::values::Hour;

const MASK: &str = "[…]";
const MOST_QUOTED: usize = 1000;
/// "One" is left alone: it is a common word, and no price by itself.
const NUMBER_WORDS: &str = "two three four five six seven eight nine ten eleven twelve thirteen fourteen fifteen \
    sixteen seventeen eighteen nineteen twenty thirty forty fifty sixty seventy eighty ninety hundred thousand million";

/// `words` below their `introduction`, with a note if any were left out.
pub fn quoted(introduction: &str, words: &str) -> String {
    let masked = without_figures(words);
    let shown = clipped(&masked, MOST_QUOTED);
    let note = if masked.contains(MASK) { "\nFigures are left out of mail. The page has them." } else { "" };
    format!("{introduction}\n“{shown}”{note}")
}

/// On one line.
pub fn without_figures(text: &str) -> String {
    let words = ["", ""].into_iter().chain(text.split_whitespace()).tuple_windows().map(|(earlier, last, word)| {
        let bare = word.trim_end_matches(['.', ',', ';', ':', '?', '!', ')']);
        if is_figure(bare) && !is_hour([earlier, last], bare) { word.replacen(bare, MASK, 1) } else { word.to_owned() }
    });
    words.dedup_by(|a, b| a == MASK && b == MASK).join(" ")
}

fn is_figure(word: &str) -> bool {
    let is_number = |part: &str| NUMBER_WORDS.split(' ').any(|number| part.eq_ignore_ascii_case(number));
    word.chars().any(char::is_numeric) || word.split(|c: char| !c.is_alphabetic()).any(is_number)
}

/// "hour 10" and "hours ending 7–10", but not "per hour 14".
fn is_hour(before: [&str; 2], word: &str) -> bool {
    let [earlier, last] = before.map(str::to_lowercase);
    let is_introduced = match (&*earlier, &*last) {
        ("per" | "an", _) => false,
        (_, "hour" | "hours") | ("hour" | "hours", "ending") => true,
        _ => false,
    };
    is_introduced && word.split(['-', '–']).all(|part| part.parse::<Hour>().is_ok())
}

/// At most `most` characters, cut between words.
pub(super) fn clipped(text: &str, most: usize) -> String {
    if text.chars().count() <= most {
        return text.to_owned();
    }
    let start: String = text.chars().take(most.saturating_sub(1)).collect();
    format!("{}…", start.rsplit_once(' ').map_or(&*start, |(whole_words, _)| whole_words))
}
