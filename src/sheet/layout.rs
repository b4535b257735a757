//! How a table lies on its sheet: titles, headings, rows of data, and the notes under them.

use std::{borrow::Cow, collections::BTreeMap, ops::Range};

use itertools::Itertools;

use crate::sheet::{
    Column, Options, Unit,
    across::Slot,
    binding::{Binder, Binding},
    grid::{Cell, Grid, Line},
    heading::{Heading, Question, Source},
    search::{self, HEADING_WITHIN, Top},
    stated,
    words::{Words, squeeze},
    zone::Zone,
};

const TOTALS: &[&str] =
    &["total", "totals", "grandtotal", "subtotal", "sum", "average", "avg", "count", "source", "note"];

pub struct Layout {
    pub headings: Vec<Heading>,
    pub sources: BTreeMap<&'static str, Source>,
    pub questions: Vec<Question>,
    /// Empty unless hours or months run across the headings.
    pub slots: Vec<Slot>,
    pub unit_columns: Vec<Heading>,
    top: Top,
    /// Places in the grid's lines.
    titles: Range<usize>,
    body: Range<usize>,
}

impl Layout {
    pub fn of(grid: &Grid, columns: &[Column], options: &Options) -> Self {
        let top = search::top(grid, columns, options);
        let cells = |place: usize| grid.lines.get(place).map_or(&[][..], |line| &line.cells);
        let (headings, titles, start) = match top {
            Top::Missing(widest) => ((0..cells(widest).len()).map(|index| Heading::new(index, "")).collect(), 0..0, 0),
            Top::Known(place) | Top::Guessed(place) => {
                // A row of units belongs to the headings, where it can be checked.
                let has_units = |at: &usize| grid.lines.get(*at).is_some_and(|line| is_of_units(line, cells(place)));
                let is_wide = |at: &usize| grid.lines.get(*at).is_some_and(|line| line.filled().any(|(at, _)| at > 0));
                let (below, above) = (Some(place + 1).filter(has_units), place.checked_sub(1).filter(has_units));
                // "Units:" and a unit are a title, whichever column they stand over.
                let is_labelled = |at: &usize| cells(*at).iter().any(|it| Words::of(&it.text()).is(&["unit", "units"]));
                let above = above.filter(|at| below.is_none() && is_wide(at) && !is_labelled(at));
                let headings = with_units(cells(place), below.or(above).map_or(&[], cells));
                (headings, 0..place, below.unwrap_or(place) + 1)
            }
        };
        let lines = grid.lines.get(start..).unwrap_or_default();
        let unit_columns = stated::unit_columns(&headings, lines, columns);
        let binder = Binder { headings: &headings, unit_columns: &unit_columns, lines, columns, options };
        let Binding { sources, questions, slots } = binder.bind();
        let mut layout = Self { headings, sources, questions, slots, unit_columns, top, titles, body: start..start };
        let footers = lines.iter().rev().take_while(|line| layout.is_footer(line, lines.first(), columns)).count();
        layout.body.end += lines.len() - footers;
        layout
    }

    /// A note or a total. A last row that is merely wrong must stay in the body, to be refused.
    fn is_footer(&self, line: &Line, first: Option<&Line>, columns: &[Column]) -> bool {
        let Some((index, cell)) = line.filled().next() else { return true };
        let text = cell.text();
        let words = text.split_whitespace().filter(|word| word.chars().filter(|c| c.is_alphabetic()).count() > 1);
        let is_note = words.count() > 1
            || text.contains("://")
            || !text.starts_with(char::is_alphanumeric) && !cell.starts_with_digit() && !cell.is_error();
        let is_total = TOTALS.contains(&squeeze(&text).as_str());
        let required = columns.iter().filter(|it| it.required).filter_map(|it| self.sources.get(it.key)?.heading());
        let incomplete = { required }.any(|heading| line.cells.get(heading.index).is_none_or(Cell::is_empty));
        let under_figures = first.and_then(|line| line.cells.get(index)).is_some_and(Cell::starts_with_digit);
        let has_figures = line.filled().skip(1).any(|(_, cell)| cell.starts_with_digit());
        (is_note && !has_figures && (line.filled().count() == 1 || under_figures))
            || (is_total && (incomplete || under_figures || !self.slots.is_empty()))
    }

    pub fn body<'a>(&self, grid: &'a Grid) -> impl Iterator<Item = &'a Line> {
        let lines = grid.lines.get(self.body.clone()).unwrap_or_default();
        lines.iter().filter(|line| !self.repeats_headings(grid, line))
    }

    /// The columns of hours or months in which the line has a figure.
    pub fn filled_slots<'a>(&'a self, line: &'a Line) -> impl Iterator<Item = &'a Slot> {
        self.slots.iter().filter(|slot| line.cells.get(slot.heading.index).is_some_and(|cell| !cell.is_blank()))
    }

    /// The lines that are not read though they could be taken for data, each with the reason.
    pub fn asides<'a>(&self, grid: &'a Grid) -> impl Iterator<Item = (&'a Line, &'static str)> {
        let has_figures = grid.lines.get(self.body.start).is_some_and(Line::has_figure);
        let is_like_data = |line: &Line| line.has_figure() && line.filled().count() >= self.sources.len().max(3);
        let reason = move |place: usize, line: &Line| match self.top {
            Top::Guessed(top) if top == place && !has_figures => Some("taken for the headings, though none is known"),
            _ if self.titles.contains(&place) => is_like_data(line).then_some("it is above the headings"),
            _ if place < self.body.start => None,
            _ if place >= self.body.end || self.repeats_headings(grid, line) => {
                Some("a note, a total or a row of headings")
            }
            _ => (!self.slots.is_empty() && self.filled_slots(line).next().is_none()).then_some("it has no figures"),
        };
        grid.lines.iter().enumerate().filter_map(move |(place, line)| Some((line, reason(place, line)?)))
    }

    fn repeats_headings(&self, grid: &Grid, line: &Line) -> bool {
        let (Top::Known(place) | Top::Guessed(place)) = self.top else { return false };
        grid.lines.get(place).is_some_and(|top| top.cells == line.cells)
    }

    /// What the file says of itself: its sheet's name, its titles, and the notes at its end.
    pub fn captions<'a>(&self, grid: &'a Grid) -> impl Iterator<Item = Cow<'a, str>> {
        let titles = grid.lines.get(self.titles.clone()).unwrap_or_default().iter();
        let notes = grid.lines.iter().skip(self.body.end).take(HEADING_WITHIN).filter(|line| !line.has_figure());
        let text = |line: &Line| line.filled().take(20).map(|(_, cell)| cell.text()).join(" ").into();
        grid.sheet.iter().map(Cow::from).chain(titles.chain(notes).map(text))
    }

    /// The headings over a wanted column's values.
    pub fn headings_of(&self, key: &str) -> impl Iterator<Item = &Heading> {
        let source = self.sources.get(key);
        let is_across = matches!(source, Some(Source::Across(_) | Source::Headings(_)));
        let slots = self.slots.iter().filter(move |_| is_across).map(|slot| &slot.heading);
        source.and_then(Source::heading).into_iter().chain(slots)
    }

    /// The file's columns that will be read.
    pub fn read_headings(&self) -> impl Iterator<Item = &Heading> {
        self.sources.values().filter_map(Source::heading).chain(self.slots.iter().map(|slot| &slot.heading))
    }

    /// Every cell of the file that will be read.
    pub fn cells<'a>(&'a self, grid: &'a Grid) -> impl Iterator<Item = &'a Cell> {
        let rows = self.body(grid).flat_map(|line| self.read_headings().filter_map(|it| line.cells.get(it.index)));
        rows.chain(self.slots.iter().map(|slot| &slot.label))
    }
}

fn with_units(names: &[Cell], units: &[Cell]) -> Vec<Heading> {
    let heading = |(index, name): (usize, &Cell)| match units.get(index).filter(|it| *it != name).map(Cell::text) {
        Some(unit) if !squeeze(&unit).is_empty() => {
            Heading::new(index, &format!("{} ({})", name.text(), unit.trim_matches(['(', ')', '[', ']'])))
        }
        _ => Heading::new(index, &name.text()),
    };
    names.iter().enumerate().map(heading).collect()
}

/// Each cell is a unit, a zone, a remark in brackets, a dash, or the rest of a merged heading.
fn is_of_units(line: &Line, headings: &[Cell]) -> bool {
    let is_unit = |(index, cell): (usize, &Cell)| {
        let text = cell.text();
        let is_remark = squeeze(&text).is_empty() || text.contains(['/', '$']) || text.starts_with(['(', '[']);
        let words = Words::of(&text);
        headings.get(index) == Some(cell)
            || (!cell.is_figure() && Unit::named(&text).is_some())
            || (is_remark && !text.contains(char::is_numeric) && !cell.is_error())
            || (words.all().len() == 1 && Zone::named(&text).is_some())
            || words.is(&["beginning", "ending", "hour beginning", "hour ending", "gas day", "unit", "units"])
    };
    line.cells != headings && line.filled().all(is_unit)
}
