//! A table of any length, written as its rows come.
//!
//! A long one goes to a nameless file and is sent from there. So memory stays flat, a refusal still comes before the
//! first byte, and a slow reader holds no database connection.

use std::{
    fs::File,
    io::{Cursor, Read, Seek},
    path::{Path, PathBuf},
};

use anyhow::Context;
use rust_xlsxwriter::Workbook;

use super::{FileFormat, Sheet};
use crate::platform::error::{Error, Result};

/// How many rows are held in memory.
const HELD: usize = 1000;
/// Beside the headings.
const MOST_IN_A_WORKBOOK: usize = 1_048_575;

pub struct Export {
    format: FileFormat,
    folder: PathBuf,
    most_rows: usize,
    /// The first sheet's name and headings, with the rows not yet spooled.
    held: Option<Sheet>,
    spooled: usize,
    spool: Option<Spool>,
}

enum Spool {
    Csv { writer: Box<csv::Writer<File>>, mark: &'static [u8] },
    Xlsx(Box<Workbook>),
}

/// A file on its way out.
pub struct Download {
    pub name: String,
    pub content_type: &'static str,
    pub bytes: u64,
    pub content: Box<dyn Read + Send>,
}

impl Download {
    pub fn new(name: String, content_type: &'static str, content: Vec<u8>) -> Self {
        Self { name, content_type, bytes: content.len() as u64, content: Box::new(Cursor::new(content)) }
    }
}

impl Export {
    /// `folder` is where it may spool.
    pub fn new(format: FileFormat, folder: &Path) -> Self {
        let most_rows = if format == FileFormat::Xlsx { MOST_IN_A_WORKBOOK } else { usize::MAX };
        Self { format, folder: folder.into(), most_rows, held: None, spooled: 0, spool: None }
    }

    pub fn limit_to(&mut self, most_rows: usize) {
        self.most_rows = self.most_rows.min(most_rows);
    }

    /// The first sheet gives the name and the headings.
    pub fn add(&mut self, mut sheet: Sheet) -> Result<()> {
        let rows = std::mem::take(&mut sheet.rows);
        let held = &mut self.held.get_or_insert(sheet).rows;
        held.extend(rows);
        if self.spooled + held.len() > self.most_rows {
            let advice = "Narrow the filter, or page through the API.";
            return Err(Error::TooLarge(format!("An export holds at most {} rows. {advice}", self.most_rows)));
        }
        if held.len() > HELD { self.spool_held().map_err(Error::Unavailable) } else { Ok(()) }
    }

    fn spool_held(&mut self) -> anyhow::Result<()> {
        let Some(sheet) = &mut self.held else { return Ok(()) };
        let spool = self.spool.take().map_or_else(|| Spool::new(self.format, &self.folder, sheet), Ok)?;
        match self.spool.insert(spool) {
            Spool::Csv { writer, mark } => {
                *mark = sheet.mark().max(mark);
                sheet.fill_csv(writer)?;
            }
            Spool::Xlsx(book) => {
                sheet.fill_worksheet(book.worksheet_from_index(0)?, u32::try_from(self.spooled + 1)?)?
            }
        }
        self.spooled += sheet.rows.drain(..).len();
        Ok(())
    }

    pub fn finish(mut self) -> Result<Download> {
        if self.spool.is_some() {
            self.spool_held().map_err(Error::Unavailable)?;
        }
        let (sheet, content_type) = (self.held.context("an export has no table")?, self.format.content_type());
        let name = format!("{}.{}", sheet.name, self.format);
        let Some(spool) = self.spool else { return Ok(Download::new(name, content_type, sheet.write(self.format)?)) };
        let (mark, mut file) = spool.finish(&self.folder).map_err(Error::Unavailable)?;
        let bytes = mark.len() as u64 + file.stream_position()?;
        file.rewind()?;
        Ok(Download { name, content_type, bytes, content: Box::new(mark.chain(file)) })
    }
}

impl Spool {
    fn new(format: FileFormat, folder: &Path, sheet: &Sheet) -> anyhow::Result<Self> {
        Ok(match format {
            FileFormat::Csv => {
                let mut writer = Box::new(csv::Writer::from_writer(tempfile::tempfile_in(folder)?));
                sheet.head_csv(&mut writer)?;
                Self::Csv { writer, mark: b"" }
            }
            FileFormat::Xlsx => {
                let mut book = Box::new(Workbook::new());
                book.set_tempdir(folder)?;
                sheet.head_worksheet(book.add_worksheet_with_constant_memory()?)?;
                Self::Xlsx(book)
            }
        })
    }

    /// The file, and what goes before it.
    fn finish(self, folder: &Path) -> anyhow::Result<(&'static [u8], File)> {
        Ok(match self {
            Self::Csv { writer, mark } => (mark, writer.into_inner()?),
            Self::Xlsx(mut book) => {
                let file = tempfile::tempfile_in(folder)?;
                book.save_to_writer(std::io::BufWriter::new(&file))?;
                (b"", file)
            }
        })
    }
}
