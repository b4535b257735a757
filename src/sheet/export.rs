//! Writing a table, as CSV or xlsx. Users' text is never a formula, and reads back as it was.

use std::{borrow::Cow, io::Write};

use anyhow::Context;
use chrono::Datelike;
use rust_decimal::{Decimal, prelude::ToPrimitive};
use rust_xlsxwriter::{ExcelDateTime, Format, Workbook, Worksheet, XlsxError};

use crate::{
    platform::error::Result,
    values::{Day, Instant, coded_enum},
};

/// A spreadsheet runs a CSV cell that starts with one of these, unless an apostrophe comes first.
const GUARDED: [char; 7] = ['=', '+', '-', '@', '\t', '\r', '\''];

coded_enum! {
    /// The code is the file's extension.
    FileFormat {
        Csv = "csv", "CSV";
        Xlsx = "xlsx", "Excel";
    }
}

impl FileFormat {
    pub fn content_type(self) -> &'static str {
        match self {
            Self::Csv => "text/csv; charset=utf-8",
            Self::Xlsx => "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
        }
    }
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Value {
    Text(String),
    /// Shown with as many decimals as it has.
    Decimal(Decimal),
    Day(Day),
    /// Text in either format, since a spreadsheet's times have no offset.
    Instant(Instant),
    Empty,
}

impl Value {
    pub fn text(text: impl ToString) -> Self {
        Self::Text(text.to_string())
    }

    fn written(&self) -> Cow<'_, str> {
        match self {
            Self::Text(text) => text.into(),
            Self::Decimal(number) => number.to_string().into(),
            Self::Day(day) => day.to_string().into(),
            Self::Instant(at) => at.to_string().into(),
            Self::Empty => "".into(),
        }
    }
}

#[derive(Debug, Clone)]
pub struct Sheet {
    /// Of the tab, and of the file without its extension.
    pub name: String,
    pub headings: Vec<String>,
    pub rows: Vec<Vec<Value>>,
}

impl Sheet {
    pub fn new(name: impl ToString, headings: impl IntoIterator<Item: ToString>, rows: Vec<Vec<Value>>) -> Self {
        Self { name: name.to_string(), headings: headings.into_iter().map(|it| it.to_string()).collect(), rows }
    }

    pub fn write(&self, format: FileFormat) -> Result<Vec<u8>> {
        Ok(match format {
            FileFormat::Csv => self.csv().context("cannot write CSV")?,
            FileFormat::Xlsx => self.xlsx().context("cannot write a workbook")?,
        })
    }

    fn csv(&self) -> anyhow::Result<Vec<u8>> {
        let mut writer = csv::Writer::from_writer(Vec::new());
        self.head_csv(&mut writer)?;
        self.fill_csv(&mut writer)?;
        Ok([self.mark(), &writer.into_inner()?].concat())
    }

    /// Excel takes unmarked text for Windows-1252. Scripts are spared the mark where it makes no difference.
    pub(super) fn mark(&self) -> &'static [u8] {
        let texts =
            self.rows.iter().flatten().filter_map(|it| if let Value::Text(text) = it { Some(text) } else { None });
        if texts.chain(&self.headings).all(|text| text.is_ascii()) { b"" } else { "\u{feff}".as_bytes() }
    }

    pub(super) fn head_csv(&self, writer: &mut csv::Writer<impl Write>) -> csv::Result<()> {
        writer.write_record(self.headings.iter().map(|heading| guard(heading)))
    }

    pub(super) fn fill_csv(&self, writer: &mut csv::Writer<impl Write>) -> csv::Result<()> {
        self.rows.iter().try_for_each(|row| {
            let cells = row.iter().chain(std::iter::repeat(&Value::Empty)).take(self.headings.len());
            writer.write_record(cells.map(|value| match value {
                Value::Text(text) => guard(text),
                other => other.written().into_owned(),
            }))
        })
    }

    fn xlsx(&self) -> Result<Vec<u8>, XlsxError> {
        let mut book = Workbook::new();
        let sheet = book.add_worksheet();
        self.head_worksheet(sheet)?;
        self.fill_worksheet(sheet, 1)?;
        book.save_to_buffer()
    }

    pub(super) fn head_worksheet(&self, sheet: &mut Worksheet) -> Result<(), XlsxError> {
        sheet.set_name(self.name.chars().filter(|c| !"[]:*?/\\'".contains(*c)).take(31).collect::<String>())?;
        sheet.set_freeze_panes(1, 0)?;
        let bold = Format::new().set_bold();
        for (column, heading) in (0..).zip(&self.headings) {
            let cells = self.rows.iter().take(200).filter_map(|row| row.get(usize::from(column)));
            let widest = cells.map(|value| value.written().len()).fold(heading.len(), usize::max);
            sheet.set_column_width(column, u8::try_from(widest.clamp(10, 60) + 2).unwrap_or(u8::MAX))?;
            sheet.write_string_with_format(0, column, heading, &bold)?;
        }
        Ok(())
    }

    pub(super) fn fill_worksheet(&self, sheet: &mut Worksheet, first_row: u32) -> Result<(), XlsxError> {
        for (row, values) in (first_row..).zip(&self.rows) {
            (0..).zip(values).try_for_each(|(column, value)| put(sheet, row, column, value))?;
        }
        Ok(())
    }
}

fn put(sheet: &mut Worksheet, row: u32, column: u16, value: &Value) -> Result<(), XlsxError> {
    let shown_as = |pattern: &str| Format::new().set_num_format(pattern);
    match value {
        Value::Empty => return Ok(()),
        // A spreadsheet's number keeps 15 digits. A longer one stays exact as text.
        Value::Decimal(number)
            if number.normalize().mantissa().abs() < 10_i128.pow(15)
                && let Some(float) = number.to_f64() =>
        {
            let pattern = format!("0.{}", "0".repeat(number.scale() as usize));
            sheet.write_number_with_format(row, column, float, &shown_as(pattern.trim_end_matches('.')))
        }
        Value::Day(day) if day.date().year() > 1900 => sheet.write_datetime_with_format(
            row,
            column,
            ExcelDateTime::parse_from_str(&day.to_string())?,
            &shown_as("yyyy-mm-dd"),
        ),
        other => sheet.write_string(row, column, other.written()),
    }
    .map(drop)
}

fn guard(text: &str) -> String {
    if text.starts_with(GUARDED) { format!("'{text}") } else { text.to_owned() }
}

pub(super) fn unguard(text: &str) -> &str {
    text.strip_prefix('\'').filter(|rest| rest.starts_with(GUARDED)).unwrap_or(text)
}
