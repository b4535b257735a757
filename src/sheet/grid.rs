//! A file's cells before any has a meaning, and the limits on how many there may be.

use std::{borrow::Cow, collections::HashSet, fmt::Display, ops::RangeInclusive};

use rust_decimal::Decimal;

use crate::platform::error::{Error, Result};

pub const MOST_MB: usize = 20;
/// What a workbook may unpack to.
pub const MOST_INFLATED_MB: usize = 100;
pub const MOST_ROWS: usize = 200_000;
const MOST_COLUMNS: usize = 256;
const MOST_CELLS: usize = 2_000_000;
/// What publishers put where they have no figure.
const NO_VALUE: &[&str] = &["", ".", "-", "--", "–", "—", "NA", "N/A", "ND", "NaN", "null"];
const ERRORS: &[&str] = &[
    "#N/A", "#REF!", "#VALUE!", "#DIV/0!", "#NAME?", "#NUM!", "#NULL!", "#SPILL!", "#CALC!", "#ERROR!", "#DATA!",
    "####",
];

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub enum Cell {
    /// Trimmed. A workbook's dates and times come as ISO text.
    Text(String),
    /// A workbook's number, which no decimal mark can make ambiguous.
    Number(Decimal),
    /// The same, where the workbook shows only so many of its decimals.
    Shortened(Decimal, u32),
    /// A workbook's 0.25 that is shown as 25%.
    Share(Decimal),
}

impl Cell {
    pub const EMPTY: Self = Self::Text(String::new());

    pub fn from_text(text: &str) -> Self {
        let invisible = |c: char| c.is_whitespace() || matches!(c, '\u{200b}'..='\u{200f}' | '\u{feff}');
        Self::Text(text.trim_matches(invisible).to_owned())
    }

    pub fn text(&self) -> Cow<'_, str> {
        match self {
            Self::Text(text) => text.into(),
            Self::Number(number) | Self::Shortened(number, _) => number.to_string().into(),
            Self::Share(share) => format!("{}%", share.saturating_mul(Decimal::ONE_HUNDRED).normalize()).into(),
        }
    }

    pub fn is_empty(&self) -> bool {
        *self == Self::EMPTY
    }

    /// Empty, or a mark for no value, such as the "$ -" of accounting formats.
    pub fn is_blank(&self) -> bool {
        let Self::Text(text) = self else { return false };
        let bare = if text.len() > 1 { text.trim_matches(['$', ' ', '\u{a0}']) } else { text };
        NO_VALUE.iter().any(|mark| bare.eq_ignore_ascii_case(mark))
    }

    pub fn is_error(&self) -> bool {
        matches!(self, Self::Text(text) if text.starts_with('#') && ERRORS.iter().any(|it| text.starts_with(it)))
    }

    pub fn starts_with_digit(&self) -> bool {
        self.text().trim_start_matches(['$', '-', ' ']).starts_with(|c: char| c.is_ascii_digit())
    }

    /// A number or a date, and not a name such as "12-month factor".
    pub fn is_figure(&self) -> bool {
        self.starts_with_digit() && self.text().chars().filter(|c| c.is_alphabetic()).count() <= 3
    }
}

/// A row that holds something.
#[derive(Debug)]
pub struct Line {
    /// As a spreadsheet would number it.
    pub number: usize,
    pub cells: Vec<Cell>,
}

impl Line {
    pub fn filled(&self) -> impl Iterator<Item = (usize, &Cell)> {
        self.cells.iter().enumerate().filter(|(_, cell)| !cell.is_empty())
    }

    pub fn has_figure(&self) -> bool {
        self.cells.iter().any(Cell::is_figure)
    }
}

#[derive(Debug, Default)]
pub struct Grid {
    pub sheet: Option<String>,
    pub separator: Option<char>,
    pub lines: Vec<Line>,
    /// Its number formats are unknown, so a [`Cell::Share`] comes as a plain number.
    pub hides_shares: bool,
    pub counts_from_1904: bool,
    /// The row numbers and columns of the cells that took their value from one merged with them.
    pub merged: HashSet<(usize, usize)>,
    pub note: Option<&'static str>,
}

/// Counts what a file takes up in memory, over all its sheets.
#[derive(Default)]
pub struct Budget {
    rows: usize,
    pub cells: usize,
    pub text_bytes: usize,
}

impl Budget {
    /// Sets a cell of the row with this `number`. Rows must come in order.
    pub fn put(&mut self, grid: &mut Grid, number: usize, column: usize, cell: Cell) -> Result<()> {
        if column >= MOST_COLUMNS {
            return if cell.is_empty() { Ok(()) } else { Err(too_large(format_args!("{MOST_COLUMNS} columns"))) };
        }
        if grid.lines.last().is_none_or(|line| line.number != number) {
            if cell.is_empty() {
                return Ok(());
            }
            self.rows += 1;
            grid.lines.push(Line { number, cells: Vec::new() });
        }
        // A workbook can use one long string in any number of cells.
        self.text_bytes += if let Cell::Text(text) = &cell { text.len() } else { 0 };
        if let Some(Line { cells, .. }) = grid.lines.last_mut() {
            self.cells += (column + 1).saturating_sub(cells.len());
            cells.resize(cells.len().max(column + 1), Cell::EMPTY);
            cells.splice(column..=column, [cell]);
        }
        if self.rows > MOST_ROWS { Err(too_large(format_args!("{MOST_ROWS} rows"))) } else { self.check() }
    }

    /// Gives merged cells the value of their first. Text spreads only downward, so that a title stays one cell.
    pub fn merge(
        &mut self,
        grid: &mut Grid,
        rows: RangeInclusive<usize>,
        columns: RangeInclusive<usize>,
    ) -> Result<()> {
        let (top, left) = (*rows.start(), *columns.start());
        let start = grid.lines.partition_point(|line| line.number < top);
        let first = grid.lines.get(start).filter(|line| line.number == top).and_then(|line| line.cells.get(left));
        let Some(value) = first.filter(|cell| !cell.is_empty()).cloned() else { return Ok(()) };
        let is_text = matches!(value, Cell::Text(_)) && !value.is_figure();
        let (right, bytes) =
            (if is_text { left } else { (*columns.end()).clamp(left, MOST_COLUMNS - 1) }, value.text().len());
        let lines = grid.lines.get_mut(start..).unwrap_or_default();
        for Line { number, cells } in lines.iter_mut().take_while(|line| rows.contains(&line.number)) {
            self.cells += (right + 1).saturating_sub(cells.len()).max(right + 1 - left);
            self.text_bytes += bytes * (right + 1 - left);
            self.check()?;
            cells.resize(cells.len().max(right + 1), Cell::EMPTY);
            for (column, cell) in cells.iter_mut().enumerate().take(right + 1).skip(left) {
                if cell.is_empty() {
                    cell.clone_from(&value);
                    grid.merged.extend((!is_text).then_some((*number, column)));
                }
            }
        }
        Ok(())
    }

    pub fn check(&self) -> Result<()> {
        if self.cells > MOST_CELLS {
            Err(too_large(format_args!("{MOST_CELLS} cells")))
        } else if self.text_bytes > MOST_INFLATED_MB << 20 {
            Err(too_large(format_args!("{MOST_INFLATED_MB} MB of text")))
        } else {
            Ok(())
        }
    }
}

pub fn check_size(bytes: usize) -> Result<()> {
    if bytes > MOST_MB << 20 { Err(too_large(format_args!("{MOST_MB} MB"))) } else { Ok(()) }
}

pub fn too_large(limit: impl Display) -> Error {
    Error::TooLarge(format!("The file is over the limit of {limit}. Split it, or remove what is not needed."))
}
