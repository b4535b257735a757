//! Where the table lies in a file: its sheet, its headings, its columns and its last row.

use std::{cmp::Reverse, collections::BTreeMap, ops::Range};

use itertools::Itertools;

use crate::{
    platform::error::{Error, Result},
    sheet::{
        Column, Options,
        column::{Spelling, squeeze},
        grid::{Cell, Grid, Line},
        heading::{Heading, Question, Source, chosen},
    },
    values::BadValue,
};

/// How many rows of titles may come before the headings.
pub const HEADING_WITHIN: usize = 50;
const TOTALS: &[&str] =
    &["total", "totals", "grandtotal", "subtotal", "sum", "average", "avg", "count", "source", "note"];

#[derive(Default)]
pub struct Layout {
    pub headings: Vec<Heading>,
    pub sources: BTreeMap<&'static str, Source>,
    pub questions: Vec<Question>,
    /// Places in the grid's lines.
    heading_line: Option<usize>,
    body: Range<usize>,
}

impl Layout {
    pub fn of(grid: &Grid, columns: &[Column], options: &Options) -> Self {
        let recognised = best_line(grid, columns, options).filter(|&(_, fit)| fit > 0).map(|(place, _)| place);
        let widest = grid.lines.iter().take(HEADING_WITHIN).position_min_by_key(|line| Reverse(line.filled().count()));
        let top = recognised.or(widest).unwrap_or_default();
        let cells = grid.lines.get(top).map_or(&[][..], |line| &line.cells);
        // A file may start with its data, and have its columns chosen by letter.
        let headed = recognised.is_some() || !cells.iter().any(starts_with_digit);
        // A row of units belongs to the headings, where it can be checked.
        let units = grid.lines.get(top + 1).filter(|line| headed && line.filled().all(|(_, cell)| is_unit(cell)));
        let heading = |(index, cell): (usize, &Cell)| match units.and_then(|line| line.cells.get(index)).map(Cell::text)
        {
            Some(unit) if !squeeze(&unit).is_empty() => {
                Heading::new(index, &format!("{} ({})", cell.text(), unit.trim_matches(['(', ')', '[', ']'])))
            }
            _ if headed => Heading::new(index, &cell.text()),
            _ => Heading::new(index, ""),
        };
        let mut layout = Self {
            headings: cells.iter().enumerate().map(heading).collect(),
            heading_line: headed.then_some(top),
            ..Self::default()
        };
        layout.bind(columns, options);
        let start = if headed { top + 1 + usize::from(units.is_some()) } else { 0 };
        let lines = grid.lines.get(start..).unwrap_or_default();
        let footers = lines.iter().rev().take_while(|line| layout.is_footer(line, lines.first(), columns)).count();
        layout.body = start..start + lines.len() - footers;
        layout
    }

    fn bind(&mut self, columns: &[Column], options: &Options) {
        let (mut unchosen, mut free) = (Vec::new(), self.headings.clone());
        for column in columns {
            if let Some(fixed) = options.values.iter().find(|it| it.key == column.key) {
                self.sources.insert(column.key, Source::Fixed(Cell::from_text(&fixed.value)));
            } else if let Some(choice) = options.columns.iter().find(|it| it.key == column.key) {
                let found = chosen(&self.headings, &choice.value);
                free.retain(|heading| !found.contains(heading));
                if found.is_empty() && choice.value != "none" {
                    self.questions.push(Question {
                        key: column.key,
                        doubt: BadValue::quoting(&choice.value, "is not a column of the file").0,
                        advice: format!("It has {}", self.headings.iter().take(30).join(", ")),
                    });
                } else {
                    self.settle(column, found);
                }
            } else {
                unchosen.push(column);
            }
        }
        // Each heading goes to the column that it is most like, and each column takes its closest headings.
        let claims = free.iter().filter_map(|heading| {
            let spelling = Spelling::of(&heading.text);
            let (likeness, key) = columns.iter().filter_map(|it| Some((it.likeness(&spelling)?, it.key))).min()?;
            Some((key, (likeness, heading)))
        });
        let mut claims = claims.into_group_map();
        for column in unchosen {
            let closest = claims.remove(column.key).into_iter().flatten().min_set_by_key(|(likeness, _)| *likeness);
            self.settle(column, closest.into_iter().map(|(_, heading)| heading.clone()).collect());
        }
    }

    fn settle(&mut self, &Column { key, label, required, .. }: &Column, candidates: Vec<Heading>) {
        let by_letter = format!("with the option column ({key}=LETTER)");
        let (doubt, advice) = match candidates.as_slice() {
            [only] => {
                self.sources.insert(key, Source::File(only.clone()));
                return;
            }
            [] if !required => return,
            [] => (
                format!("the file has no column for {label}"),
                format!("Name one {by_letter}, or give every row one value with the option set ({key}=VALUE)"),
            ),
            several => {
                (format!("{label} could be column {}", several.iter().join(", or ")), format!("Choose one {by_letter}"))
            }
        };
        self.questions.push(Question { key, doubt, advice });
    }

    /// A note or a total. A last row that is merely wrong must stay in the body, to be refused.
    fn is_footer(&self, line: &Line, first: Option<&Line>, columns: &[Column]) -> bool {
        let Some((index, cell)) = line.filled().next() else { return true };
        let text = cell.text();
        let words = text.split_whitespace().filter(|word| word.chars().filter(|c| c.is_alphabetic()).count() > 1);
        let is_note = words.count() > 1
            || text.contains("://")
            || !text.starts_with(char::is_alphanumeric) && !starts_with_digit(cell);
        let is_total = TOTALS.contains(&squeeze(&text).as_str());
        let required = columns.iter().filter(|it| it.required).filter_map(|it| self.sources.get(it.key)?.heading());
        let incomplete = { required }.any(|heading| line.cells.get(heading.index).is_none_or(Cell::is_empty));
        let under_figures = first.and_then(|line| line.cells.get(index)).is_some_and(starts_with_digit);
        let has_figures = line.filled().skip(1).any(|(_, cell)| starts_with_digit(cell));
        (is_note && !has_figures && (line.filled().count() == 1 || under_figures))
            || (is_total && (incomplete || under_figures))
    }

    pub fn body<'a>(&self, grid: &'a Grid) -> impl Iterator<Item = &'a Line> {
        let lines = grid.lines.get(self.body.clone()).unwrap_or_default();
        lines.iter().filter(|line| !self.repeats_headings(grid, line))
    }

    pub fn asides<'a>(&self, grid: &'a Grid) -> impl Iterator<Item = &'a Line> {
        let lines = grid.lines.iter().enumerate().skip(self.body.start);
        lines.filter(|(place, line)| *place >= self.body.end || self.repeats_headings(grid, line)).map(|(_, line)| line)
    }

    fn repeats_headings(&self, grid: &Grid, line: &Line) -> bool {
        self.heading_line.and_then(|place| grid.lines.get(place)).is_some_and(|top| top.cells == line.cells)
    }

    /// Every cell of the file that will be read.
    pub fn cells<'a>(&self, grid: &'a Grid) -> impl Iterator<Item = &'a Cell> {
        self.body(grid).flat_map(|line| self.sources.values().filter_map(|it| line.cells.get(it.heading()?.index)))
    }
}

/// How many of the wanted columns the grid's likeliest row of headings has.
pub fn fit(grid: &Grid, columns: &[Column], options: &Options) -> usize {
    best_line(grid, columns, options).map_or(0, |(_, fit)| fit)
}

fn best_line(grid: &Grid, columns: &[Column], options: &Options) -> Option<(usize, usize)> {
    let fit = |line: &Line| {
        let spellings = line.filled().map(|(_, cell)| Spelling::of(&cell.text())).collect_vec();
        let named = |column: &Column| {
            let choice = options.columns.iter().find(|it| it.key == column.key);
            choice.is_some_and(|it| line.filled().any(|(_, cell)| cell.text().eq_ignore_ascii_case(&it.value)))
        };
        let found = columns.iter().filter(|it| named(it) || spellings.iter().any(|cell| it.likeness(cell).is_some()));
        // A title may hold the words of several headings, but in one cell.
        (found.count().min(spellings.len()), spellings.len() > 1)
    };
    let best = grid.lines.iter().take(HEADING_WITHIN).map(fit).enumerate().min_by_key(|&(_, fit)| Reverse(fit));
    best.map(|(place, (fit, _))| (place, fit))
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

/// "MW", "$/MMBtu", "(%)" or a dash.
fn is_unit(cell: &Cell) -> bool {
    let text = cell.text();
    let is_plain = ["", "percent", "mw", "mwh", "mmbtu", "usd"].contains(&squeeze(&text).as_str());
    !text.contains(char::is_numeric) && (is_plain || text.contains(['/', '$']) || text.starts_with(['(', '[']))
}

fn starts_with_digit(cell: &Cell) -> bool {
    cell.text().trim_start_matches(['$', '-', ' ']).starts_with(|c: char| c.is_ascii_digit())
}
