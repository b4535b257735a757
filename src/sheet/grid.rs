//! A file's cells before any has a meaning, and the limits on how many there may be.

use std::{borrow::Cow, fmt::Display};

use rust_decimal::Decimal;

use crate::platform::error::{Error, Result};

pub const MOST_MB: usize = 20;
/// What a workbook may unpack to.
pub const MOST_INFLATED_MB: usize = 100;
const MOST_ROWS: usize = 200_000;
const MOST_COLUMNS: usize = 256;
const MOST_CELLS: usize = 2_000_000;

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Cell {
    /// Trimmed. A workbook's dates and times come as ISO text.
    Text(String),
    /// A workbook's number, which no decimal mark can make ambiguous.
    Number(Decimal),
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
            Self::Number(number) => number.to_string().into(),
            Self::Share(share) => format!("{}%", share.saturating_mul(Decimal::ONE_HUNDRED).normalize()).into(),
        }
    }

    pub fn is_empty(&self) -> bool {
        *self == Self::EMPTY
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
}

#[derive(Debug, Default)]
pub struct Grid {
    pub sheet: Option<String>,
    pub separator: Option<char>,
    pub lines: Vec<Line>,
    /// Its number formats are unknown, so a [`Cell::Share`] comes as a plain number.
    pub hides_shares: bool,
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
