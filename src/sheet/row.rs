//! One row of data, whose cells are read as the types of `values`. Each fault names its place.

use std::{borrow::Cow, fmt::Display, str::FromStr};

use crate::{
    platform::error::{Error, Result},
    sheet::{
        Column, Heading, Question, Source, Table,
        across::Slot,
        conventions::Conventions,
        grid::{Cell, Line},
        hour,
        remarks::Topic,
    },
    values::BadValue,
};

/// Where hours or months run across the headings, each figure is a row of its own.
#[derive(Clone, Copy)]
pub struct Row<'a> {
    pub(super) table: &'a Table,
    pub(super) line: &'a Line,
    slot: Option<&'a Slot>,
}

impl<'a> Row<'a> {
    pub(super) fn new(table: &'a Table, line: &'a Line, slot: Option<&'a Slot>) -> Self {
        Self { table, line, slot }
    }

    pub fn table(self) -> &'a Table {
        self.table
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
        match (self.heading(column), self.table.source(column)) {
            (Some(heading), _) => self.fault_under(heading, message),
            (None, Some(_)) => Error::invalid(format_args!("set {}", column.key), message),
            (None, None) => Error::invalid(format_args!("{}, {}", self.place(), column.key), message),
        }
    }

    pub fn fault_under(self, heading: &Heading, message: impl Display) -> Error {
        Error::invalid(format_args!("{}, column {heading}", self.place()), message)
    }

    /// Tells the user, once for the column and `topic`, of something that was done to its values.
    pub fn remark(self, column: &Column, topic: &'static str, what: impl FnOnce() -> String) {
        self.table.remark(column, Topic::Other(topic), what);
    }

    /// Whether the cell holds anything but a mark for "no value".
    pub fn has(self, column: &Column) -> bool {
        self.cell(column).is_some_and(|cell| !cell.is_blank())
    }

    /// Reads a cell that may be blank, or a column that may be missing: `row.optional(&FOP, Row::number)`.
    pub fn optional<T>(self, column: &Column, read: impl FnOnce(Self, &Column) -> Result<T>) -> Result<Option<T>> {
        if self.has(column) { read(self, column).map(Some) } else { Ok(None) }
    }

    /// A name, a code, or anything else with one spelling.
    pub fn text<T: FromStr<Err = BadValue>>(self, column: &Column) -> Result<T> {
        self.read(column, |cell| cell.text().parse())
    }

    /// The cell as the file has it.
    pub fn label(self, column: &Column) -> Result<Cow<'a, str>> {
        self.read(column, |cell| Ok(cell.text()))
    }

    /// The cell in any of the file's columns, wanted or not.
    pub fn under(self, heading: &Heading) -> Cow<'a, str> {
        self.line.cells.get(heading.index).map(Cell::text).unwrap_or_default()
    }

    /// Y or N, true or false, 1 or 0.
    pub fn flag(self, column: &Column) -> Result<bool> {
        self.read(column, |cell| hour::flag(&cell.text()))
    }

    pub(super) fn conventions(self, column: &Column) -> &'a Conventions {
        let is_typed = self.table.source(column).and_then(Source::fixed).is_some();
        if is_typed { &self.table.typed_conventions } else { &self.table.conventions }
    }

    pub(super) fn heading(self, column: &Column) -> Option<&'a Heading> {
        match self.table.source(column)? {
            Source::Across(_) | Source::Headings(_) => Some(&self.slot?.heading),
            source => source.heading(),
        }
    }

    pub(super) fn cell(self, column: &Column) -> Option<&'a Cell> {
        let cell = match self.table.source(column)? {
            Source::File(heading) => self.line.cells.get(heading.index)?,
            Source::Across(_) => self.line.cells.get(self.slot?.heading.index)?,
            Source::Headings(_) => &self.slot?.label,
            Source::Fixed(cell) => cell,
        };
        (!cell.is_empty()).then_some(cell)
    }

    pub(super) fn read<T>(self, column: &Column, parse: impl FnOnce(&'a Cell) -> Result<T, BadValue>) -> Result<T> {
        self.check_width()?;
        let cell = self.cell(column).ok_or_else(|| match self.table.source(column) {
            Some(_) => self.fault(column, "this cannot be empty"),
            None => self.table.refuse(column, Question::missing(column)),
        })?;
        if cell.is_error() {
            let reason = "is a spreadsheet's error; mend the formula, or empty the cell";
            return Err(self.fault(column, BadValue::quoting(&cell.text(), reason)));
        }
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
