//! How a file writes dates and numbers, as its options say or its own cells show.

use std::collections::{BTreeSet, HashSet};

use crate::sheet::{
    Options, date,
    grid::Cell,
    number,
    options::{DateOrder, DecimalMark},
};

/// A long file repeats its dates and names, and so many of them are looked at only once.
const MOST_REMEMBERED: usize = 20_000;

/// Where one is `None`, a cell that depends on it is refused with a question.
#[derive(Debug, Default)]
pub struct Conventions {
    pub date_order: Option<DateOrder>,
    pub decimal_mark: Option<DecimalMark>,
    /// Semicolons separate the files of countries that write 1.234 for a thousand and more.
    pub continental: bool,
    pub notes: Vec<&'static str>,
}

impl Conventions {
    pub fn of<'a>(cells: impl Iterator<Item = &'a Cell>, separator: Option<char>, options: &Options) -> Self {
        let (mut orders, mut marks) = (BTreeSet::new(), BTreeSet::new());
        let (mut open_dates, mut dotted_dates) = (false, false);
        let mut seen = HashSet::new();
        for cell in cells {
            let Cell::Text(text) = cell else { continue };
            if seen.contains(text) {
                continue;
            } else if seen.len() < MOST_REMEMBERED && text.parse::<rust_decimal::Decimal>().is_err() {
                seen.insert(text);
            }
            marks.extend(number::mark_shown(text));
            let (first, last) = date::ends(text).unwrap_or((text, ""));
            for date in [first, last].into_iter().filter(|it| !it.is_empty()) {
                match date::orders_possible(date).as_slice() {
                    [] => {}
                    [only] => drop(orders.insert(*only)),
                    _ => (open_dates, dotted_dates) = (true, dotted_dates || date.matches('.').count() > 1),
                }
            }
        }
        // Where cells disagree the point stands, and those with a comma are refused.
        let decimal_mark = options.decimal_mark.or(marks.first().copied());
        let continental = decimal_mark.map_or(separator == Some(';'), |mark| mark == DecimalMark::Comma);

        let mut notes = Vec::new();
        let date_order = options.date_order.or_else(|| match (orders.first(), orders.len()) {
            (None, _) if open_dates && !dotted_dates && !continental => {
                notes.push("Dates were read month first, as ERCOT writes them. The option date_order changes that.");
                Some(DateOrder::MonthFirst)
            }
            (Some(DateOrder::DayFirst), 1) => {
                notes.push("Dates were read day first, since some can be read no other way.");
                Some(DateOrder::DayFirst)
            }
            // Where cells disagree, those that are day first are refused.
            (order, _) => order.copied(),
        });
        if options.decimal_mark.is_none() && decimal_mark == Some(DecimalMark::Comma) {
            notes.push("Numbers were read with a decimal comma, since some can be read no other way.");
        }
        Self { date_order, decimal_mark, continental, notes }
    }
}
