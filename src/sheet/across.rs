//! Tables with a column for each hour, or for each month.

use itertools::Itertools;

use crate::sheet::{
    Column, Heading,
    column::Spelling,
    date,
    grid::{Cell, Line},
    hour,
};

/// One hour's or month's column.
pub struct Slot {
    pub heading: Heading,
    /// The hour or month, as a row would give it.
    pub label: Cell,
}

/// The column that may run across the headings, and the one whose figures then lie under them.
pub fn pair(columns: &[Column]) -> Option<(&Column, &Column)> {
    let period = columns.iter().find(|it| [Column::HOUR.key, Column::MONTH.key].contains(&it.key))?;
    Some((period, columns.iter().find(|it| it.measure.is_some())?))
}

/// Empty unless the headings name several hours or months, or one that can be nothing else.
pub fn slots<'a>(headings: impl Iterator<Item = &'a Heading>, columns: &[Column]) -> Vec<Slot> {
    let Some((period, figure)) = pair(columns) else { return Vec::new() };
    let is_label = |text: &&str| {
        if period.key == Column::HOUR.key { hour::is_label(text) } else { date::is_month_label(text) }
    };
    let slot = |heading: &Heading| {
        let text = heading.text.split(['(', '[', '$']).next()?.trim();
        // "Price HE7" and "Jan MWh".
        let names_figure = |part: &str| figure.likeness(&Spelling::of(part)).is_some();
        let parts = text.match_indices([' ', '_']).filter_map(|(at, _)| Some((text.get(..at)?, text.get(at + 1..)?)));
        let beside_name = parts.flat_map(|(a, b)| [(a, b), (b, a)]).filter(|(label, _)| is_label(label));
        let label = [heading.text.as_str(), text].into_iter().find(is_label);
        let label = label.or_else(|| { beside_name }.find(|(_, name)| names_figure(name)).map(|(label, _)| label))?;
        Some(Slot { heading: heading.clone(), label: Cell::from_text(label) })
    };
    let slots = headings.filter_map(slot).collect_vec();
    if matches!(slots.as_slice(), [only] if only.label.is_figure()) { Vec::new() } else { slots }
}

/// Whether the line's figures are all hours or months, as in a row of headings.
pub fn heads(line: &Line, columns: &[Column]) -> bool {
    let headings = line.filled().map(|(index, cell)| Heading::new(index, &cell.text())).collect_vec();
    let slots = slots(headings.iter(), columns);
    let is_slot = |index| slots.iter().any(|slot| slot.heading.index == index);
    !slots.is_empty() && line.filled().all(|(index, cell)| !cell.is_figure() || is_slot(index))
}
