//! The unit that a file states for each column of figures: in its heading, in a title or note, or in a column of units.

use std::collections::BTreeMap;

use itertools::Itertools;
use rust_decimal::Decimal;

use crate::{
    sheet::{
        Column, Heading, Measure, Unit,
        column::Spelling,
        grid::{Cell, Grid, Line},
        layout::Layout,
        unit::Base,
        words::Words,
    },
    values::BadValue,
};

/// A column of units shows itself within so many rows.
const SAMPLE: usize = 200;

#[derive(Default)]
pub struct Units {
    /// By the column's key. An error is for a column whose unit is in doubt.
    stated: BTreeMap<&'static str, Result<Unit, BadValue>>,
    columns: Vec<UnitColumn>,
    /// Of all the figures that the file has.
    measures: Vec<Measure>,
}

struct UnitColumn {
    heading: Heading,
    about: About,
}

#[derive(Clone, Copy, PartialEq)]
enum About {
    Prices,
    Volumes,
    Anything,
}

/// The file's columns that hold units: any under a heading such as "UOM", or nothing else under one that is not known.
pub fn unit_columns(headings: &[Heading], lines: &[Line], columns: &[Column]) -> Vec<Heading> {
    let holds_units = |heading: &&Heading| {
        let cells = lines.iter().take(SAMPLE).filter_map(|line| line.cells.get(heading.index));
        let mut cells = cells.filter(|cell| !cell.is_blank()).peekable();
        let is_unit =
            |cell: &Cell| !cell.is_figure() && Unit::named(&cell.text()).is_some_and(|it| !it.is_only_scale());
        if heading.mentions(&["unit", "uom", "measure", "currency", "ccy"]) {
            return cells.any(is_unit);
        }
        let is_unknown = || columns.iter().all(|it| it.likeness(&Spelling::of(&heading.text)).is_none());
        cells.peek().is_some() && cells.all(is_unit) && is_unknown()
    };
    headings.iter().filter(holds_units).cloned().collect()
}

impl Units {
    pub fn of(grid: &Grid, layout: &Layout, columns: &[Column]) -> Self {
        let from_file = |column: &&Column| layout.sources.get(column.key).is_some_and(|it| it.fixed().is_none());
        let figures = columns.iter().filter(from_file).filter_map(|it| Some((it.key, it.measure?))).collect_vec();
        let about = |heading: &Heading| match heading {
            it if it.mentions(&["price", "rate", "cost", "currency", "ccy"]) || it.text.eq_ignore_ascii_case("per") => {
                About::Prices
            }
            it if it.mentions(&["vol", "qty", "quantity"]) => About::Volumes,
            _ => About::Anything,
        };
        let mut units = Self {
            columns: layout
                .unit_columns
                .iter()
                .map(|it| UnitColumn { about: about(it), heading: it.clone() })
                .collect(),
            measures: figures.iter().map(|&(_, measure)| measure).collect(),
            ..Self::default()
        };
        let captioned = layout.captions(grid).flat_map(|text| in_caption(&text)).collect_vec();
        for (key, measure) in figures {
            let headed = layout.headings_of(key).filter_map(|it| Unit::within(&Words::of(&it.text))).collect_vec();
            // Plain percent needs nothing done, in any of a long file's rows.
            let matters = |unit: &Unit| measure != Measure::Percent || measure.factor(unit) != Some(Decimal::ONE);
            let unit = units.settle(measure, headed, &captioned).map(|unit| unit.filter(matters)).transpose();
            units.stated.extend(unit.map(|unit| (key, unit)));
        }
        units
    }

    /// A heading prevails over a title, which may speak of other columns.
    fn settle(&self, measure: Measure, headed: Vec<Unit>, captioned: &[Unit]) -> Result<Option<Unit>, BadValue> {
        let only = |units: Vec<Unit>| match units.iter().unique_by(|it| measure.factor(it)).collect_vec().as_slice() {
            [one, other, ..] => {
                Err(BadValue(format!("the file names both {one} and {other}; write the unit in this column's heading")))
            }
            _ => Ok(units.into_iter().next()),
        };
        let mut unit = only(headed)?;
        if unit.as_ref().is_none_or(Unit::is_partial) {
            let meant = captioned.iter().filter(|it| !it.is_partial() && self.is_meant_for(measure, it));
            if let Some(titled) = only(meant.cloned().collect())? {
                let period = unit.and_then(|it| it.period).or(titled.period);
                unit = Some(titled);
                unit.iter_mut().for_each(|it| it.period = period);
            }
        }
        Ok(match captioned.iter().find(|it| it.is_only_scale() && measure.is_quantity()) {
            Some(scale) if unit.as_ref().is_none_or(|it| measure.factor(it) == Some(Decimal::ONE)) => {
                Some(unit.map_or_else(|| scale.clone(), |it| it.scaled(scale)))
            }
            _ => unit,
        })
    }

    /// One that does not fit is taken to be another column's, if it fits that.
    fn is_meant_for(&self, measure: Measure, unit: &Unit) -> bool {
        let fits = |it: &Measure| it.is_subject_of(unit) && it.factor(unit).is_some();
        measure.is_subject_of(unit) && (fits(&measure) || !self.measures.iter().any(fits))
    }

    pub fn of_column(&self, column: &Column) -> Result<Option<&Unit>, BadValue> {
        self.stated.get(column.key).map(|it| it.as_ref().map_err(Clone::clone)).transpose()
    }

    /// What the columns of units say of a figure in this line.
    pub fn in_line(&self, line: &Line, column: &Column, measure: Measure) -> Result<Option<Unit>, BadValue> {
        let (mut found, mut volume) = (None, None);
        for UnitColumn { heading, about } in &self.columns {
            let Some(text) = line.cells.get(heading.index).filter(|it| !it.is_blank()).map(|it| it.text()) else {
                continue;
            };
            let unknown = || BadValue::quoting(&text, format_args!("in column {heading} is not a known unit"));
            let unit = Unit::named(&text).ok_or_else(unknown)?;
            let applies = match about {
                About::Prices => measure.is_price(),
                About::Volumes => measure == Measure::Fuel,
                About::Anything => self.measures.len() == 1 || self.is_meant_for(measure, &unit),
            };
            if applies && unit.is(Base::OtherMoney) {
                return Ok(Some(unit));
            } else if applies && !unit.is_partial() {
                found = Some(unit);
            } else if *about == About::Anything && Measure::Fuel.factor(&unit).is_some_and(|it| it != Decimal::ONE) {
                volume = Some(unit);
            }
        }
        let is_open = found.is_none() && self.of_column(column)?.is_none_or(Unit::is_partial);
        match volume.filter(|_| is_open && measure == Measure::FuelPrice) {
            Some(unit) => Err(BadValue(format!(
                "the row is in {unit}, so its price may be too; write the price's unit in its heading"
            ))),
            None => Ok(found),
        }
    }
}

/// Leaves out what a title says of other things: "a 500 MW plant", "Btu content", "Thousand Oaks".
fn in_caption(text: &str) -> Vec<Unit> {
    let words = Words::of(text);
    let is_statement = |(unit, place): &(Unit, std::ops::Range<usize>)| {
        let before = place.start.checked_sub(1).and_then(|at| words.all().get(at));
        let follows_number = before.is_some_and(|word| word.chars().all(|c| c.is_ascii_digit()));
        match unit.top.filter(|_| unit.per.is_none()) {
            Some(top) if matches!(top.base, Base::Power | Base::Percent) => !follows_number,
            Some(_) => !unit.is_bare_btu(),
            None => !unit.is_only_scale() || words.has(&["thousands", "millions", "000s", "1000s"]),
        }
    };
    Unit::scan(&words).into_iter().filter(is_statement).map(|(unit, _)| unit).collect()
}
