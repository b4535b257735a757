//! The file's own columns, and how a wanted column comes by its values.

use std::fmt;

use itertools::Itertools;

use crate::{
    platform::error::Fault,
    sheet::{Column, grid::Cell, words::squeeze},
};

/// One of the file's own columns.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Heading {
    pub index: usize,
    pub text: String,
}

impl Heading {
    pub(super) fn new(index: usize, text: &str) -> Self {
        let words = text.split_whitespace().join(" ");
        Self { index, text: words.chars().filter(|c| !c.is_control()).take(120).collect() }
    }

    /// A to Z, then AA.
    pub fn letter(&self) -> String {
        let places = (self.index / 26).checked_sub(1).into_iter().chain([self.index % 26]);
        places.filter_map(|place| ('A'..='Z').nth(place)).collect()
    }

    /// Whether any of `parts` is in the heading, when it is written in small letters with no spaces.
    pub fn mentions(&self, parts: &[&str]) -> bool {
        let squeezed = squeeze(&self.text);
        parts.iter().any(|part| squeezed.contains(part))
    }
}

impl fmt::Display for Heading {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.text.as_str() {
            "" => self.letter().fmt(f),
            text => write!(f, "{} “{text}”", self.letter()),
        }
    }
}

#[derive(Debug, Clone)]
pub enum Source {
    File(Heading),
    /// The same for every row.
    Fixed(Cell),
    /// The hours or months that head these columns.
    Headings(String),
    /// The figures under them.
    Across(String),
}

impl Source {
    pub fn heading(&self) -> Option<&Heading> {
        match self {
            Self::File(heading) => Some(heading),
            _ => None,
        }
    }

    pub fn fixed(&self) -> Option<&Cell> {
        match self {
            Self::Fixed(cell) => Some(cell),
            _ => None,
        }
    }
}

impl fmt::Display for Source {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::File(heading) => write!(f, "column {heading}"),
            Self::Fixed(cell) => write!(f, "“{}” in every row", cell.text()),
            Self::Headings(span) => write!(f, "the headings of {span}"),
            Self::Across(span) => f.write_str(span),
        }
    }
}

/// What must be settled before any row can be read.
#[derive(Debug)]
pub struct Question {
    /// A column's key, or an option's name.
    pub key: &'static str,
    pub doubt: String,
    /// For those who answer with an option. A page has controls instead.
    pub advice: String,
}

impl Question {
    pub fn missing(&Column { key, label, .. }: &Column) -> Self {
        Self {
            key,
            doubt: format!("the file has no column for {label}"),
            advice: format!(
                "Name one with the option column ({key}=LETTER), \
                 or give every row one value with the option set ({key}=VALUE)"
            ),
        }
    }
}

impl fmt::Display for Question {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}. {}", self.doubt, self.advice)
    }
}

impl From<&Question> for Fault {
    fn from(question: &Question) -> Self {
        Self::new(question.key, question)
    }
}

/// The headings that a user's `choice` names: by letter, else in full, else in part.
pub fn chosen(headings: &[Heading], choice: &str) -> Vec<Heading> {
    let wanted = squeeze(choice);
    let tests: [&dyn Fn(&Heading) -> bool; 4] = [
        &|heading| heading.letter() == choice,
        &|heading| squeeze(&heading.text) == wanted,
        &|heading| heading.letter().eq_ignore_ascii_case(choice),
        &|heading| heading.mentions(&[&wanted]),
    ];
    let mut found = tests.iter().map(|test| headings.iter().filter(|it| test(it)).cloned().collect_vec());
    found.find(|found| !found.is_empty() && choice != "none" && !wanted.is_empty()).unwrap_or_default()
}
