//! Finding the table in a file: its sheet, and its row of headings.

use std::cmp::Reverse;

use itertools::Itertools;

use crate::{
    platform::error::{Error, Result},
    sheet::{
        Column, Options, across,
        column::{Likeness, Spelling},
        grid::{Cell, Grid, Line},
        heading::Question,
    },
    values::BadValue,
};

/// How many rows of titles may come before the headings.
pub const HEADING_WITHIN: usize = 50;

/// The place of the headings among the grid's lines.
#[derive(Clone, Copy)]
pub enum Top {
    Known(usize),
    /// None of them is known, but the line has no figure.
    Guessed(usize),
    /// The file starts with its data, and its columns must be chosen by letter. This line is as wide as any.
    Missing(usize),
}

pub fn top(grid: &Grid, columns: &[Column], options: &Options) -> Top {
    let width = |line: &Line| line.filled().count();
    let widest = grid.lines.iter().take(HEADING_WITHIN).position_min_by_key(|line| Reverse(width(line)));
    let (widest, width_at) = (widest.unwrap_or_default(), |place| grid.lines.get(place).map_or(0, width));
    match best_line(grid, columns, options) {
        // One cell over wider rows is a title.
        Some((place, 1..)) if width_at(place) > 1 || width_at(widest) == 1 => Top::Known(place),
        _ if grid.lines.get(widest).is_some_and(Line::has_figure) => Top::Missing(widest),
        _ => Top::Guessed(widest),
    }
}

/// How many of the wanted columns the grid's likeliest row of headings has.
pub fn fit(grid: &Grid, columns: &[Column], options: &Options) -> usize {
    best_line(grid, columns, options).map_or(0, |(_, fit)| fit)
}

fn best_line(grid: &Grid, columns: &[Column], options: &Options) -> Option<(usize, usize)> {
    let fit = |line: &Line| {
        let names = line.filled().filter(|(_, cell)| !cell.is_figure());
        let spellings = names.map(|(_, cell)| Spelling::of(&cell.text())).collect_vec();
        let is_across = across::heads(line, columns);
        // A row of data may name a hub or a fuel, as a heading does.
        let may_be_data = line.has_figure() && !is_across;
        let is_like =
            |column: &Column, cell| column.likeness(cell).is_some_and(|it| !may_be_data || it != Likeness::Part);
        let named = |column: &Column| {
            let choice = options.columns.iter().find(|it| it.key == column.key);
            let is_chosen = |cell: &Cell| choice.is_some_and(|it| cell.text().eq_ignore_ascii_case(&it.value));
            !may_be_data && line.cells.iter().any(is_chosen)
        };
        let found = columns.iter().filter(|it| named(it) || spellings.iter().any(|cell| is_like(it, cell)));
        // A title may hold the words of several headings, but in one cell.
        let found = found.count().min(spellings.len());
        let is_outnumbered = may_be_data && found < 3 && found <= line.filled().count() - spellings.len();
        (
            if is_outnumbered { 0 } else { found + usize::from(is_across && found > 0) },
            !may_be_data,
            spellings.len() > 1,
        )
    };
    let best = grid.lines.iter().take(HEADING_WITHIN).map(fit).enumerate().min_by_key(|&(_, fit)| Reverse(fit));
    best.map(|(place, (fit, ..))| (place, fit))
}

/// The sheet that is named or fits best, and a question if another fits as well.
pub fn choose_sheet(mut grids: Vec<Grid>, columns: &[Column], options: &Options) -> Result<(Grid, Option<Question>)> {
    let names = |grids: &[Grid]| grids.iter().flat_map(|it| &it.sheet).take(20).map(|it| format!("“{it}”")).join(", ");
    grids.retain(|grid| !grid.lines.is_empty());
    if let Some(wanted) = &options.sheet {
        let reason = format!("is not a sheet of this workbook, which has {}", names(&grids));
        grids.retain(|grid| grid.sheet.as_ref().is_none_or(|name| name.trim().eq_ignore_ascii_case(wanted)));
        if grids.is_empty() {
            return Err(Error::invalid("sheet", BadValue::quoting(wanted, reason)));
        }
    }
    let best = grids.into_iter().max_set_by_key(|grid| fit(grid, columns, options));
    let doubt = (best.len() > 1).then(|| Question {
        key: "sheet",
        doubt: format!("the table could be on any of {}", names(&best)),
        advice: "Choose one with the option sheet".to_owned(),
    });
    Ok((best.into_iter().next().ok_or_else(|| Error::invalid("file", "the file is empty"))?, doubt))
}
