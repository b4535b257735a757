//! One row of data, whose cells are read as the types of `rules`. Each fault names its place.

use std::{fmt::Display, str::FromStr};

use rust_decimal::Decimal;

use crate::{
    platform::error::{Error, Result},
    sheet::{
        Column, Source, Table,
        conventions::Conventions,
        date,
        grid::{Cell, Line},
        hour, number,
    },
    values::{BadValue, Day, Instant, Month, OperatingHour, Percent},
};

/// What publishers put where they have no figure.
const NO_VALUE: &[&str] = &["", ".", "-", "--", "–", "—", "NA", "N/A", "#N/A", "ND", "NaN", "null"];

#[derive(Clone, Copy)]
pub struct Row<'a> {
    table: &'a Table,
    line: &'a Line,
}

impl<'a> Row<'a> {
    pub(super) fn new(table: &'a Table, line: &'a Line) -> Self {
        Self { table, line }
    }

    /// As a spreadsheet numbers it.
    pub fn position(self) -> usize {
        self.line.number
    }

    /// "sheet “Data 1”, row 7"
    pub fn place(self) -> String {
        let sheet = self.table.sheet().map(|name| format!("sheet “{name}”, "));
        format!("{}row {}", sheet.unwrap_or_default(), self.position())
    }

    /// An error at this row's cell of `column`.
    pub fn fault(self, column: &Column, message: impl Display) -> Error {
        match self.table.source(column) {
            Some(Source::File(heading)) => Error::invalid(format_args!("{}, column {heading}", self.place()), message),
            Some(Source::Fixed(_)) => Error::invalid(format_args!("set {}", column.key), message),
            None => Error::invalid(format_args!("{}, {}", self.place(), column.key), message),
        }
    }

    /// Reads a cell that may be blank, or a column that may be missing: `row.optional(&FOP, Row::number)`.
    pub fn optional<T>(self, column: &Column, read: impl FnOnce(Self, &Column) -> Result<T>) -> Result<Option<T>> {
        let is_blank = |cell: &Cell| NO_VALUE.iter().any(|mark| cell.text().eq_ignore_ascii_case(mark));
        if self.cell(column).is_none_or(is_blank) { Ok(None) } else { read(self, column).map(Some) }
    }

    /// A name, a code, or anything else with one spelling.
    pub fn text<T: FromStr<Err = BadValue>>(self, column: &Column) -> Result<T> {
        self.read(column, |cell| cell.text().parse())
    }

    /// Any of the amounts.
    pub fn number<T: TryFrom<Decimal, Error = BadValue>>(self, column: &Column) -> Result<T> {
        self.read(column, |cell| match cell {
            Cell::Number(number) => T::try_from(*number),
            Cell::Share(_) => Err(BadValue::quoting(&cell.text(), "is a percentage, which does not belong here")),
            Cell::Text(text) => number::read(text, self.conventions(column))?.try_into(),
        })
    }

    pub fn percent(self, column: &Column) -> Result<Percent> {
        self.read(column, |cell| match cell {
            Cell::Number(number) if self.table.grid.hides_shares && !number.is_zero() && *number <= Decimal::ONE => {
                let share = Cell::Share(*number);
                Err(BadValue(format!("in an xls file this could be {number}% or {}; save it as xlsx", share.text())))
            }
            Cell::Number(number) => Percent::try_from(*number),
            Cell::Share(share) => share.saturating_mul(Decimal::ONE_HUNDRED).normalize().try_into(),
            Cell::Text(text) => number::read(text.trim_end_matches('%'), self.conventions(column))?.try_into(),
        })
    }

    pub fn day(self, column: &Column) -> Result<Day> {
        self.read(column, |cell| date::day(&cell.text(), self.conventions(column).date_order))
    }

    pub fn month(self, column: &Column) -> Result<Month> {
        self.read(column, |cell| date::month(&cell.text(), self.conventions(column).date_order))
    }

    pub fn instant(self, column: &Column) -> Result<Instant> {
        self.read(column, |cell| date::instant(&cell.text(), self.conventions(column).date_order))
    }

    /// Y or N, true or false, 1 or 0.
    pub fn flag(self, column: &Column) -> Result<bool> {
        self.read(column, |cell| hour::flag(&cell.text()))
    }

    /// An hour of `day`, with heed to [`Column::REPEATED_HOUR`].
    pub fn hour(self, column: &Column, day: Day) -> Result<OperatingHour> {
        let flagged = self.optional(&Column::REPEATED_HOUR, Self::flag)?.unwrap_or(false);
        self.read(column, |cell| hour::read(&cell.text(), flagged, day, self.conventions(column).hour_25))
    }

    fn conventions(self, column: &Column) -> &'a Conventions {
        let is_typed = self.table.source(column).and_then(Source::fixed).is_some();
        if is_typed { &self.table.typed_conventions } else { &self.table.conventions }
    }

    pub(super) fn cell(self, column: &Column) -> Option<&'a Cell> {
        let cell = match self.table.source(column)? {
            Source::File(heading) => self.line.cells.get(heading.index)?,
            Source::Fixed(cell) => cell,
        };
        (!cell.is_empty()).then_some(cell)
    }

    fn read<T>(self, column: &Column, parse: impl FnOnce(&Cell) -> Result<T, BadValue>) -> Result<T> {
        self.check_width()?;
        let cell = self.cell(column).ok_or_else(|| self.fault(column, "this cannot be empty"))?;
        parse(cell).map_err(|bad| self.fault(column, bad))
    }

    /// An unquoted 1,234.50 would otherwise be read as 1.
    fn check_width(self) -> Result<()> {
        let beyond = self.line.cells.get(self.table.headings().len()..).unwrap_or_default();
        match self.table.grid.separator {
            Some(separator) if !beyond.iter().all(Cell::is_empty) => Err(Error::invalid(
                self.place(),
                format!(
                    "this row has more cells than there are headings; put quotes around a value that holds {separator:?}"
                ),
            )),
            _ => Ok(()),
        }
    }
}
