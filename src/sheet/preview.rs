//! A workbook, separated text or plain text as a person would read it: every cell as text, and no meaning given to any.

use std::borrow::Cow;

use itertools::Itertools;

use crate::{
    platform::error::{Error, Result},
    sheet::{
        Options,
        grid::{Budget, Cell, Grid, Line, check_size},
        text, workbook,
    },
};

pub struct Preview {
    grids: Vec<Grid>,
    /// Otherwise each row is one line of plain text.
    pub is_table: bool,
}

/// As much of one sheet as a page shows.
pub struct Window {
    /// Each with its number in the file.
    pub rows: Vec<(usize, Vec<String>)>,
    pub columns: usize,
    /// The first rows of the windows on either side.
    pub earlier: Option<usize>,
    pub later: Option<usize>,
    /// Whether columns, or the ends of long cells, are left off.
    pub is_cut: bool,
}

impl Preview {
    pub const ROWS: usize = 300;
    pub const COLUMNS: usize = 40;
    /// In characters, shared out among a row's cells.
    const ROW_LENGTH: usize = 8000;

    pub fn read(bytes: &[u8]) -> Result<Self> {
        check_size(bytes.len())?;
        if workbook::is_workbook(bytes) {
            return Ok(Self { grids: workbook::read(bytes)?, is_table: true });
        }
        let words = text::legible(bytes).ok_or_else(|| Error::invalid("file", "this is neither a table nor text"))?;
        if let Some(grid) = text::read(bytes, &Options::default(), |_| 0).ok().filter(is_tabular) {
            return Ok(Self { grids: vec![grid], is_table: true });
        }
        let (mut grid, mut budget) = (Grid::default(), Budget::default());
        for (number, line) in (1..).zip(words.lines()) {
            budget.put(&mut grid, number, 0, Cell::Text(line.trim_end().to_owned()))?;
        }
        Ok(Self { grids: vec![grid], is_table: false })
    }

    /// Of a workbook's visible sheets. Text has none.
    pub fn sheet_names(&self) -> Vec<String> {
        self.grids.iter().filter_map(|grid| grid.sheet.clone()).collect()
    }

    /// Every row that holds something, as its sheet's index, its number and its cells.
    pub fn rows(&self) -> impl Iterator<Item = (usize, usize, Vec<Cow<'_, str>>)> {
        self.grids.iter().enumerate().flat_map(|(sheet, grid)| {
            grid.lines.iter().map(move |line| (sheet, line.number, line.cells.iter().map(Cell::text).collect()))
        })
    }

    /// The window of a `sheet` that holds this `row`, or the nearest.
    pub fn window(&self, sheet: usize, row: usize) -> Window {
        let lines = self.grids.get(sheet).map_or(&[][..], |grid| &grid.lines);
        let index = lines.partition_point(|line| line.number < row).min(lines.len().saturating_sub(1)) / Self::ROWS;
        let window = |index: usize| lines.chunks(Self::ROWS).nth(index);
        let start = |index: usize| Some(window(index)?.first()?.number);
        let shown = window(index).unwrap_or_default();

        let widest = shown.iter().map(|line| line.cells.len()).max().unwrap_or_default();
        let columns = widest.min(Self::COLUMNS);
        let longest = Self::ROW_LENGTH / columns.max(1);
        let mut is_cut = widest > columns;
        let mut clip = |text: &str| {
            let is_long = text.chars().nth(longest).is_some();
            is_cut |= is_long;
            text.chars().take(longest).chain(is_long.then_some('…')).collect()
        };
        let row = |Line { number, cells }: &Line| {
            let cells = cells.iter().take(columns).map(|cell| clip(&cell.text()));
            (*number, cells.pad_using(columns, |_| String::new()).collect())
        };
        let rows = shown.iter().map(row).collect();
        Window { rows, columns, earlier: index.checked_sub(1).and_then(start), later: start(index + 1), is_cut }
    }
}

/// Whether most lines have as many cells as a line of headings does. Prose has commas too, and so has "2,016 MMBtu".
fn is_tabular(grid: &Grid) -> bool {
    let widths = grid.lines.iter().map(|line| line.cells.len()).counts();
    let is_usual = |width| width > 1 && widths.get(&width).is_some_and(|&alike| alike * 2 > grid.lines.len());
    grid.lines.iter().any(|line| is_usual(line.cells.len()) && !line.cells.iter().any(Cell::starts_with_digit))
}
