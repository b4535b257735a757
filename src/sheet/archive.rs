//! A table in a ZIP file, as ERCOT publishes its reports.

use std::io::{Cursor, Read};

use itertools::Itertools;

use crate::{
    platform::error::{Error, Result},
    sheet::{
        Column,
        column::Spelling,
        grid::{MOST_MB, too_large},
        workbook::{ZIP, unreadable},
    },
};

const TABLES: [&str; 4] = [".csv", ".tsv", ".xlsx", ".xls"];

/// How many files of an archive are looked into, and how far.
const MOST_PEEKS: usize = 50;
const PEEK_BYTES: u64 = 8192;

/// The archive's one table, or the only one with the `columns`. `None` if the file is no archive, or is a workbook.
pub fn unpack(bytes: &[u8], columns: &[Column]) -> Result<Option<Vec<u8>>> {
    if !bytes.starts_with(ZIP) {
        return Ok(None);
    }
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(unreadable)?;
    let names =
        (0..archive.len()).filter_map(|index| Some((index, archive.name_for_index(index)?.ok()?.to_lowercase())));
    let mut names = names.collect_vec();
    if names.iter().any(|(_, name)| name.starts_with("xl/") || name == "[content_types].xml") {
        return Ok(None);
    }
    // A Mac adds a hidden twin of each file.
    names.retain(|(_, name)| !name.rsplit('/').next().is_some_and(|name| name.starts_with(['.', '~'])));
    let ending_in =
        |ends: &[&str]| names.iter().filter(|(_, it)| ends.iter().any(|end| it.ends_with(end))).collect_vec();
    let mut tables = Some(ending_in(&TABLES)).filter(|found| !found.is_empty()).unwrap_or_else(|| ending_in(&[".txt"]));
    // ERCOT's 60-day disclosure is several reports in one archive.
    if (2..=MOST_PEEKS).contains(&tables.len()) {
        let fits = |(index, _): &&(usize, String)| archive.by_index(*index).is_ok_and(|it| is_headed(it, columns));
        if let Ok(only) = tables.iter().copied().filter(fits).exactly_one() {
            tables = vec![only];
        }
    }
    let [(index, _)] = tables.as_slice() else {
        let message =
            format!("this ZIP file holds {} tables; unzip it, and import one CSV, xlsx or xls file", tables.len());
        return Err(Error::invalid("file", message));
    };
    let damaged = |_: std::io::Error| Error::invalid("file", "this ZIP file is damaged or has a password; unzip it");
    let (mut table, most) = (Vec::new(), MOST_MB << 20);
    let part = archive.by_index(*index).map_err(|error| damaged(error.into()))?;
    part.take(most as u64 + 1).read_to_end(&mut table).map_err(damaged)?;
    if table.len() > most { Err(too_large(format_args!("{MOST_MB} MB when unzipped"))) } else { Ok(Some(table)) }
}

/// Whether its first line names every required column.
fn is_headed(file: impl Read, columns: &[Column]) -> bool {
    let mut start = Vec::new();
    let is_read = file.take(PEEK_BYTES).read_to_end(&mut start).is_ok();
    let start = String::from_utf8_lossy(&start);
    let headings = start.lines().next().unwrap_or_default().split([',', '\t']).map(Spelling::of).collect_vec();
    let is_named = |column: &Column| headings.iter().any(|it| column.likeness(it).is_some());
    is_read && columns.iter().filter(|it| it.required).all(is_named)
}
