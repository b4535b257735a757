//! Excel workbooks, xlsx and xls.

use std::{fmt::Display, io::Cursor, panic};

use calamine::{Data, DataRef, Dimensions, ExcelDateTime, Reader, SheetType, SheetVisible, Style, Xls, Xlsx};

use crate::{
    platform::error::{Error, Result},
    sheet::{
        biff, date,
        grid::{Budget, Cell, Grid},
        number, package,
    },
};

pub(super) const ZIP: &[u8] = b"PK\x03\x04";
const COMPOUND_FILE: &[u8] = b"\xd0\xcf\x11\xe0";

pub fn is_workbook(bytes: &[u8]) -> bool {
    bytes.starts_with(ZIP) || bytes.starts_with(COMPOUND_FILE)
}

/// The visible sheets.
pub fn read(bytes: &[u8]) -> Result<Vec<Grid>> {
    // calamine trusts some of a file's offsets, and panics where they are wrong.
    panic::catch_unwind(|| if bytes.starts_with(ZIP) { xlsx(bytes) } else { xls(bytes) })
        .unwrap_or_else(|_| Err(unreadable("it is damaged")))
}

fn xlsx(bytes: &[u8]) -> Result<Vec<Grid>> {
    let has_merges = package::check(bytes)?;
    let mut book = Xlsx::new(Cursor::new(bytes)).map_err(unreadable)?;
    let (mut budget, counts_from_1904) = (Budget::default(), book.has_1904_epoch());
    let sheets = visible(book.sheets_metadata()).into_iter().map(|name| {
        let merged = if has_merges { book.merge_cells_by_sheet_name(&name).map_err(unreadable)? } else { Vec::new() };
        // Cell by cell: a range would allocate all that lies between two far corners.
        let mut cells = book.worksheet_cells_reader(&name).map_err(unreadable)?;
        let mut grid = Grid { sheet: Some(name), counts_from_1904, ..Grid::default() };
        let in_percent: Vec<_> = cells.styles().iter().map(shows_percent).collect();
        let decimals: Vec<_> = cells.styles().iter().map(decimals_shown).collect();
        while let Some((found, style)) = cells.next_cell_with_style_id().map_err(unreadable)? {
            let (row, column) = found.get_position();
            let cell = match found.get_value() {
                DataRef::SharedString(text) => Cell::from_text(text),
                value => cell(&value.clone().into()),
            };
            let cell = match cell {
                Cell::Number(share) if in_percent.get(style) == Some(&true) => Cell::Share(share),
                Cell::Number(number) => match decimals.get(style).copied().flatten() {
                    Some(shown) if shown < number.scale() => Cell::Shortened(number, shown),
                    _ => Cell::Number(number),
                },
                other => other,
            };
            budget.put(&mut grid, row as usize + 1, column as usize, cell)?;
        }
        merge(&mut budget, grid, &merged)
    });
    sheets.collect()
}

fn xls(bytes: &[u8]) -> Result<Vec<Grid>> {
    biff::weigh(bytes).map_err(unreadable)?.check()?;
    let mut book = Xls::new(Cursor::new(bytes)).map_err(unreadable)?;
    let mut budget = Budget::default();
    let sheets = visible(book.sheets_metadata()).into_iter().map(|name| {
        let range = book.worksheet_range(&name).map_err(unreadable)?;
        let (top, left) = range.start().unwrap_or_default();
        let merged = book.merge_cells_by_sheet_name(&name).map_err(unreadable)?;
        let mut grid =
            Grid { sheet: Some(name), hides_shares: true, counts_from_1904: book.has_1904_epoch(), ..Grid::default() };
        for (row, column, data) in range.used_cells() {
            budget.put(&mut grid, top as usize + row + 1, left as usize + column, cell(data))?;
        }
        merge(&mut budget, grid, &merged)
    });
    sheets.collect()
}

fn merge(budget: &mut Budget, mut grid: Grid, regions: &[Dimensions]) -> Result<Grid> {
    for &Dimensions { start: (top, left), end: (bottom, right) } in regions {
        budget.merge(&mut grid, top as usize + 1..=bottom as usize + 1, left as usize..=right as usize)?;
    }
    Ok(grid)
}

fn decimals_shown(style: &Style) -> Option<u32> {
    let (_, decimals) = style.number_format.as_ref()?.format_code.split_once("0.")?;
    decimals.chars().take_while(|c| matches!(c, '0' | '#')).count().try_into().ok()
}

/// A quoted or escaped % is only a label, and does not scale the number.
fn shows_percent(style: &Style) -> bool {
    let scales = |pattern: &str| pattern.replace("\\%", "").split('"').step_by(2).any(|part| part.contains('%'));
    style.number_format.as_ref().is_some_and(|format| scales(&format.format_code))
}

fn visible(sheets: &[calamine::Sheet]) -> Vec<String> {
    let shown = sheets.iter().filter(|it| it.typ == SheetType::WorkSheet && it.visible == SheetVisible::Visible);
    shown.map(|sheet| sheet.name.clone()).collect()
}

fn cell(data: &Data) -> Cell {
    match data {
        Data::Empty => Cell::EMPTY,
        Data::Int(whole) => Cell::Number((*whole).into()),
        Data::Float(float) => number::from_float(*float).map_or_else(|| Cell::Text(format!("{float:e}")), Cell::Number),
        Data::DateTime(moment) => Cell::Text(iso(moment).unwrap_or_else(|| "#DATE!".to_owned())),
        Data::String(text) => Cell::from_text(text),
        other => Cell::from_text(&other.to_string()),
    }
}

/// A time of day, up to 24:00, has no date.
fn iso(moment: &ExcelDateTime) -> Option<String> {
    let days = number::from_float(moment.as_f64())?;
    if let Some(time) = date::time_of_serial(days) {
        return Some(time);
    }
    date::from_serial(days)?;
    // Only calamine knows whether the workbook counts from 1900 or from 1904.
    let wall = chrono::SubsecRound::round_subsecs(moment.as_datetime()?, 0).to_string();
    Some(wall.trim_end_matches(" 00:00:00").to_owned())
}

pub(super) fn unreadable(cause: impl Display) -> Error {
    let cause: String = cause.to_string().chars().filter(|c| !c.is_control()).take(120).collect();
    Error::invalid(
        "file",
        format!("this is not a readable workbook ({cause}); save it as xlsx or CSV, with no password"),
    )
}
