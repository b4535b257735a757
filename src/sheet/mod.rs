//! Tables as people save them: one reader for every import, and one writer for every export.
//!
//! Bytes become a grid (`text`, `workbook`), the grid's headings are matched to the [`Column`]s that
//! the caller wants (`layout`), and each [`Row`] reads its cells as the types of `rules`.
//! Nothing here knows what a table is about.

mod biff;
mod column;
mod conventions;
mod date;
mod export;
mod grid;
mod heading;
mod hour;
mod layout;
mod number;
mod options;
mod package;
mod row;
mod spool;
#[cfg(test)]
mod tests;
mod text;
mod workbook;

use itertools::Itertools;

pub use self::{
    column::Column,
    export::{FileFormat, Sheet, Value},
    grid::{MOST_MB, check_size},
    heading::{Heading, Question, Source},
    options::{DateOrder, DecimalMark, Hour25, Options},
    row::Row,
    spool::{Download, Export},
};
use self::{conventions::Conventions, grid::Grid, layout::Layout};
use crate::platform::error::{Error, Fault, Result};

/// The one table in a file that has the wanted columns.
pub struct Table {
    grid: Grid,
    /// The names of all the workbook's sheets.
    sheets: Vec<String>,
    layout: Layout,
    conventions: Conventions,
    /// Of the fixed values, which someone else may have typed than the file's author.
    typed_conventions: Conventions,
}

impl Table {
    /// Fails only if the file is no table at all. Doubts about its columns wait for [`Self::rows`],
    /// so that a preview can show the headings beside the question.
    pub fn read(bytes: &[u8], columns: &'static [Column], options: &Options) -> Result<Self> {
        check_size(bytes.len())?;
        options.check(columns)?;
        let grids = if workbook::is_workbook(bytes) {
            workbook::read(bytes)?
        } else {
            vec![text::read(bytes, options, |grid| layout::fit(grid, columns, options))?]
        };
        let sheets = grids.iter().filter_map(|grid| grid.sheet.clone()).collect();
        let (grid, doubt) = layout::choose_sheet(grids, columns, options)?;
        let mut layout = Layout::of(&grid, columns, options);
        layout.questions.extend(doubt);
        let conventions = Conventions::of(layout.cells(&grid), grid.separator, options);
        let typed_conventions = Conventions::of(layout.sources.values().filter_map(Source::fixed), None, options);
        Ok(Self { grid, sheets, layout, conventions, typed_conventions })
    }

    /// The rows of data, once it is settled which column is which.
    pub fn rows(&self) -> Result<Vec<Row<'_>>> {
        if !self.layout.questions.is_empty() {
            return Err(Error::Invalid(self.layout.questions.iter().map(Fault::from).collect()));
        }
        Ok(self.layout.body(&self.grid).map(|line| Row::new(self, line)).collect())
    }

    /// The totals and notes under the data, and headings that come again.
    pub fn asides(&self) -> impl Iterator<Item = Row<'_>> {
        self.layout.asides(&self.grid).map(|line| Row::new(self, line))
    }

    pub fn sheet(&self) -> Option<&str> {
        self.grid.sheet.as_deref()
    }

    pub fn sheets(&self) -> &[String] {
        &self.sheets
    }

    pub fn headings(&self) -> &[Heading] {
        &self.layout.headings
    }

    /// Where a column's values come from, if from anywhere.
    pub fn source(&self, column: &Column) -> Option<&Source> {
        self.layout.sources.get(column.key)
    }

    pub fn heading(&self, column: &Column) -> Option<&Heading> {
        self.source(column)?.heading()
    }

    pub fn questions(&self) -> &[Question] {
        &self.layout.questions
    }

    /// The first value in a column, as the file has it.
    pub fn sample(&self, column: &Column) -> Option<String> {
        let mut cells = self.layout.body(&self.grid).filter_map(|line| Row::new(self, line).cell(column));
        cells.next().map(|cell| cell.text().into_owned())
    }

    /// What was taken for granted in reading the file.
    pub fn notes(&self) -> impl Iterator<Item = &str> {
        self.grid.note.iter().chain(&self.conventions.notes).chain(&self.typed_conventions.notes).copied().unique()
    }

    /// Refuses the file for what one of its columns holds.
    pub fn refuse(&self, column: &Column, message: impl std::fmt::Display) -> Error {
        let place = self.heading(column).map_or_else(|| column.key.to_owned(), |heading| format!("column {heading}"));
        Error::Invalid(vec![Fault::new(place, message)])
    }
}

/// Whether nothing suggests that the file was cut short: text ends with its line, and a workbook opens.
pub fn looks_whole(bytes: &[u8]) -> bool {
    let last = bytes.iter().rfind(|&&byte| byte != 0);
    if workbook::is_workbook(bytes) { workbook::read(bytes).is_ok() } else { matches!(last, Some(b'\n' | b'\r')) }
}
