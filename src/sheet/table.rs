//! A file, read as far as its rows.

use std::fmt::Display;

use itertools::Itertools;
use rust_decimal::Decimal;

use crate::{
    platform::error::{Error, Fault, Result},
    sheet::{
        Column, Dates, Heading, Options, Question, Row, Source, Words, across, archive,
        conventions::Conventions,
        grid::{Cell, Grid, check_size},
        heading::chosen,
        layout::Layout,
        number,
        remarks::{Remarks, Topic},
        search,
        stated::Units,
        text,
        timing::{self, Timing},
        workbook,
    },
};

/// The one table in a file that has the wanted columns.
pub struct Table {
    pub(super) grid: Grid,
    /// The names of all the workbook's sheets.
    sheets: Vec<String>,
    pub(super) columns: &'static [Column],
    pub options: Options,
    layout: Layout,
    pub(super) conventions: Conventions,
    /// Of the fixed values, which someone else may have typed than the file's author.
    pub(super) typed_conventions: Conventions,
    pub(super) units: Units,
    pub(super) timing: Timing,
    remarks: Remarks,
}

impl Table {
    /// Fails only if the file is no table at all. Doubts about its columns wait for [`Self::rows`],
    /// so that a preview can show the headings beside the question.
    pub fn read(bytes: &[u8], columns: &'static [Column], options: &Options) -> Result<Self> {
        check_size(bytes.len())?;
        options.check(columns)?;
        let unpacked = archive::unpack(bytes, columns)?;
        let bytes = unpacked.as_deref().unwrap_or(bytes);
        let grids = if workbook::is_workbook(bytes) {
            workbook::read(bytes)?
        } else {
            vec![text::read(bytes, options, |grid| search::fit(grid, columns, options))?]
        };
        let sheets = grids.iter().filter_map(|grid| grid.sheet.clone()).collect();
        let (grid, doubt) = search::choose_sheet(grids, columns, options)?;
        Ok(Self::lay_out(grid, sheets, columns, options.clone(), doubt))
    }

    /// The same sheet under other options.
    pub fn with(mut self, options: Options) -> Result<Self> {
        options.check(self.columns)?;
        let doubt = self.layout.questions.extract_if(.., |question| question.key == "sheet").next();
        Ok(Self::lay_out(self.grid, self.sheets, self.columns, options, doubt))
    }

    fn lay_out(
        grid: Grid,
        sheets: Vec<String>,
        columns: &'static [Column],
        options: Options,
        doubt: Option<Question>,
    ) -> Self {
        let mut layout = Layout::of(&grid, columns, &options);
        let mut timing = Timing::of(&grid, &layout, &options);
        layout.questions.extend(doubt.into_iter().chain(timing.question.take()));
        Self {
            conventions: Conventions::of(layout.cells(&grid), grid.separator, &options),
            typed_conventions: Conventions::of(layout.sources.values().filter_map(Source::fixed), None, &options),
            units: Units::of(&grid, &layout, columns),
            remarks: Remarks::default(),
            grid,
            sheets,
            columns,
            options,
            layout,
            timing,
        }
    }

    /// The rows of data, once it is settled which column is which.
    pub fn rows(&self) -> Result<impl Iterator<Item = Row<'_>>> {
        if !self.layout.questions.is_empty() {
            return Err(Error::Invalid(self.layout.questions.iter().map(Fault::from).collect()));
        }
        Ok(self.body())
    }

    fn body(&self) -> impl Iterator<Item = Row<'_>> {
        self.layout.body(&self.grid).flat_map(move |line| {
            let slots = self.layout.filled_slots(line).map(Some).chain(self.layout.slots.is_empty().then_some(None));
            slots.map(move |slot| Row::new(self, line, slot))
        })
    }

    /// The rows that are not read, such as totals and notes, each with the reason.
    pub fn asides(&self) -> impl Iterator<Item = (Row<'_>, &'static str)> {
        self.layout.asides(&self.grid).map(|(line, reason)| (Row::new(self, line, None), reason))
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

    /// The file's columns that are none of those wanted.
    pub fn unread(&self) -> impl Iterator<Item = &Heading> {
        self.headings().iter().filter(|heading| !self.layout.read_headings().contains(heading))
    }

    /// The file's column that a user means by a wanted column's key, a letter, or a heading.
    pub fn find(&self, name: &str) -> Option<Heading> {
        let wanted = self.layout.sources.get(name).and_then(Source::heading).cloned();
        wanted.or_else(|| chosen(self.headings(), name).into_iter().exactly_one().ok())
    }

    /// Where a column's values come from, if from anywhere.
    pub fn source(&self, column: &Column) -> Option<&Source> {
        self.layout.sources.get(column.key)
    }

    pub fn heading(&self, column: &Column) -> Option<&Heading> {
        self.source(column)?.heading()
    }

    /// The sheet's name, its titles, and the notes at its end.
    pub fn captions(&self) -> impl Iterator<Item = Words> {
        self.layout.captions(&self.grid).map(|text| Words::of(&text))
    }

    /// What the days in a column are, if the file or an option says.
    pub fn dates(&self, column: &Column) -> Option<Dates> {
        timing::dates(&self.grid, &self.layout, &self.options, column)
    }

    /// Whether the headings include hours or months, whatever has been made of them.
    pub fn is_across(&self) -> bool {
        !across::slots(self.headings().iter(), self.columns).is_empty()
    }

    pub fn is_of_gas_days(&self) -> bool {
        self.timing.is_of_gas_days
    }

    pub fn questions(&self) -> &[Question] {
        &self.layout.questions
    }

    /// The first value in a column, as the file has it.
    pub fn sample(&self, column: &Column) -> Option<String> {
        self.source(column)?;
        self.body().find_map(|row| row.cell(column)).map(|cell| cell.text().into_owned())
    }

    /// What was taken for granted in reading the file, and what has been converted so far.
    pub fn notes(&self) -> Vec<String> {
        let assumed = self.grid.note.iter().chain(&self.conventions.notes).chain(&self.typed_conventions.notes);
        let assumed = assumed.copied().chain(self.doubt_of_fractions()).unique().map(str::to_owned);
        assumed.chain(self.remarks.all()).collect()
    }

    fn doubt_of_fractions(&self) -> Option<&'static str> {
        let is_open = |column: &&Column| column.is_of_percents() && matches!(self.units.of_column(column), Ok(None));
        let columns = self.columns.iter().filter(is_open).filter(|_| self.options.percents.is_none());
        let cells = columns.flat_map(|column| self.body().filter_map(|row| row.cell(column)));
        let plain = |cell: &Cell| match cell {
            Cell::Number(number) | Cell::Shortened(number, _) => Some(*number),
            _ => number::read(&cell.text(), &self.conventions).ok(),
        };
        let mut numbers =
            cells.filter(|cell| !cell.is_blank()).map(plain).filter(|it| *it != Some(Decimal::ZERO)).peekable();
        (numbers.peek().is_some() && numbers.all(|it| it.is_some_and(|it| it <= Decimal::ONE))).then_some(
            "Every percentage is at most 1, and 0.5 was read as half of one percent. \
             If they are fractions of one, set the option percents to fractions.",
        )
    }

    pub(super) fn remark(&self, column: &Column, topic: Topic, what: impl FnOnce() -> String) {
        self.remarks.add(column.key, topic, || match self.source(column) {
            Some(_) => format!("In {}, {}.", self.place(column), what()),
            None => format!("With no column for {}, {}.", column.key, what()),
        });
    }

    /// Refuses the file for what one of its columns holds.
    pub fn refuse(&self, column: &Column, message: impl Display) -> Error {
        Error::invalid(self.place(column), message)
    }

    fn place(&self, column: &Column) -> String {
        match self.source(column) {
            Some(Source::File(heading)) => format!("column {heading}"),
            Some(Source::Across(span) | Source::Headings(span)) => span.clone(),
            Some(Source::Fixed(_)) | None => format!("column {}", column.key),
        }
    }
}

/// Whether nothing suggests that the file was cut short: text ends with its line, and a workbook or archive opens.
pub fn looks_whole(bytes: &[u8]) -> bool {
    if workbook::is_workbook(bytes) {
        archive::unpack(bytes, &[]).is_ok_and(|table| table.is_some() || workbook::read(bytes).is_ok())
    } else {
        matches!(bytes.iter().rfind(|&&byte| byte != 0), Some(b'\n' | b'\r'))
    }
}
