//! Headings, titles and labels, reduced to what counts in them.

use itertools::Itertools;

/// No heading or title says anything of use beyond this.
const MOST_CHARS: usize = 200;
const SIGNS: [char; 6] = ['$', '/', '%', '¢', '€', '£'];
/// These are known even at the end of a heading with no spaces, such as "PricePerMcf".
const ENDINGS: [&str; 10] = ["mmbtu", "therms", "mmcf", "mcf", "kwh", "mwh", "gwh", "gallon", "utc", "per"];

/// "Gas %" is "gaspercent", and "$/gal" is "pergal".
pub fn squeeze(text: &str) -> String {
    let start: String = text.chars().take(MOST_CHARS).collect();
    start.to_lowercase().replace('%', "percent").replace('/', "per").replace(|c: char| !c.is_alphanumeric(), "")
}

/// The words of a text in small letters. A sign such as `$` or `/` is a word.
#[derive(Debug, Clone, Default)]
pub struct Words(Vec<String>);

impl Words {
    pub fn of(text: &str) -> Self {
        let class = |c: &char| (c.is_alphanumeric(), SIGNS.iter().position(|sign| sign == c));
        let runs = text.chars().take(MOST_CHARS).flat_map(char::to_lowercase).chunk_by(class);
        let mut words = Vec::new();
        for (_, run) in runs.into_iter().filter(|((is_word, sign), _)| *is_word || sign.is_some()) {
            push_apart(&run.collect::<String>(), &mut words);
        }
        Self(words)
    }

    /// The first of `phrases` that is among the words. A phrase is one word, or several with spaces between.
    pub fn find<'a>(&self, phrases: &[&'a str]) -> Option<&'a str> {
        let has = |phrase: &&str| (0..self.0.len()).any(|at| self.0.get(at..).is_some_and(|it| starts(it, phrase)));
        phrases.iter().copied().find(has)
    }

    pub fn has(&self, phrases: &[&str]) -> bool {
        self.find(phrases).is_some()
    }

    /// Whether the words are one of `phrases`, and nothing more.
    pub fn is(&self, phrases: &[&str]) -> bool {
        phrases.iter().any(|phrase| phrase.split(' ').eq(&self.0))
    }

    pub(super) fn all(&self) -> &[String] {
        &self.0
    }
}

pub(super) fn starts(words: &[String], phrase: &str) -> bool {
    let mut words = words.iter();
    phrase.split(' ').all(|wanted| words.next().is_some_and(|word| word == wanted))
}

fn push_apart(word: &str, words: &mut Vec<String>) {
    let apart = ENDINGS.iter().find_map(|ending| Some((word.strip_suffix(ending)?, *ending)));
    match apart.filter(|(start, _)| start.len() > 2 && !start.ends_with("deka") && !start.ends_with("deca")) {
        Some((start, ending)) => {
            push_apart(start, words);
            words.push(ending.to_owned());
        }
        None => words.push(word.to_owned()),
    }
}
