//! A row's figures, in the units that Fuelcase keeps them in.

use std::borrow::Cow;

use rust_decimal::{Decimal, RoundingStrategy};

use crate::{
    platform::error::Result,
    sheet::{Column, Measure, Row, Unit, across, grid::Cell, number, options::Percents, remarks::Topic},
    values::{Amount, BadValue, Percent},
};

/// Nobody types so many decimals too many, or so many digits: a formula or a binary float left them.
const FORMULA_DECIMALS: u32 = 3;
const FORMULA_DIGITS: u32 = 9;

impl<'a> Row<'a> {
    /// Any of the amounts, converted from the unit that the file states.
    pub fn number<T: Amount>(self, column: &Column) -> Result<T> {
        self.number_in(column, self.unit(column)?.as_deref())
    }

    /// Like [`Self::number`], for a caller that has settled the unit.
    pub fn number_in<T: Amount>(self, column: &Column, unit: Option<&Unit>) -> Result<T> {
        let factor = self.factor(column, unit)?;
        self.read(column, |cell| match cell {
            Cell::Share(_) => Err(BadValue::quoting(&cell.text(), "is a percentage, which does not belong here")),
            _ => self.amount(column, cell, self.plain(column, cell)?, factor),
        })
    }

    pub fn percent(self, column: &Column) -> Result<Percent> {
        let factor = match self.table.options.percents {
            Some(Percents::Fractions) => {
                self.remark(column, "fractions", || "fractions of one were multiplied by 100".to_owned());
                Decimal::ONE_HUNDRED
            }
            Some(Percents::Percents) => Decimal::ONE,
            None => self.factor(column, self.unit(column)?.as_deref())?,
        };
        let is_open = self.table.grid.hides_shares && factor == Decimal::ONE && self.table.options.percents.is_none();
        self.read(column, |cell| match cell {
            Cell::Number(number) if is_open && !number.is_zero() && *number <= Decimal::ONE => {
                let share = Cell::Share(*number);
                Err(BadValue(format!("in an xls file this could be {number}% or {}; save it as xlsx", share.text())))
            }
            Cell::Share(share) => self.amount(column, cell, share.saturating_mul(Decimal::ONE_HUNDRED), Decimal::ONE),
            Cell::Text(text) if text.ends_with('%') => {
                let percent = number::read(text.trim_end_matches('%'), self.conventions(column))?;
                self.amount(column, cell, percent, Decimal::ONE)
            }
            _ => self.amount(column, cell, self.plain(column, cell)?, factor),
        })
    }

    /// Whether the cell is a number below zero.
    pub fn is_negative(self, column: &Column) -> bool {
        self.cell(column).is_some_and(|cell| self.plain(column, cell).is_ok_and(|it| it < Decimal::ZERO))
    }

    /// As the cell, a column of units, the heading or a title states it.
    pub fn unit(self, column: &Column) -> Result<Option<Cow<'a, Unit>>> {
        let (Some(measure), Some(_)) = (column.measure, self.heading(column)) else { return Ok(self.suffix(column)) };
        let units = &self.table.units;
        let stated = units.of_column(column).map_err(|bad| self.table.refuse(column, bad))?;
        let in_line = units.in_line(self.line, column, measure).map_err(|bad| self.fault(column, bad))?;
        match (self.suffix(column).or(in_line.map(Cow::Owned)), stated) {
            (Some(own), Some(all)) if !all.is_partial() && !is_same(measure, &own, all) => {
                Err(self.fault(column, format_args!("the row says {own}, and the column {all}")))
            }
            (Some(mut own), Some(all)) => {
                own.to_mut().period = own.period.or(all.period);
                Ok(Some(own))
            }
            (own, all) => Ok(own.or(all.map(Cow::Borrowed))),
        }
    }

    fn suffix(self, column: &Column) -> Option<Cow<'a, Unit>> {
        let Cell::Text(text) = self.cell(column)? else { return None };
        with_suffix(text).map(|(_, unit)| unit).filter(|unit| !unit.is_partial()).map(Cow::Owned)
    }

    fn factor(self, column: &Column, unit: Option<&Unit>) -> Result<Decimal> {
        let Some((measure, unit)) = column.measure.zip(unit) else { return Ok(Decimal::ONE) };
        let Some(factor) = measure.factor(unit) else {
            let message = format!("this is in {unit}, which is not converted; give it in {}", measure.unit());
            let is_whole_column =
                self.table.units.of_column(column).is_ok_and(|it| it.is_some_and(|it| !it.is_partial()));
            return Err(if is_whole_column { self.table.refuse(column, message) } else { self.fault(column, message) });
        };
        if factor != Decimal::ONE || unit.is_in_dekatherms() {
            self.table.remark(column, Topic::Factor(factor), || {
                let to = if measure == Measure::OilPrice { Measure::FuelPrice } else { measure }.unit();
                let how = if factor == Decimal::ONE { "which is the same".to_owned() } else { format!("× {factor}") };
                format!("converted from {unit} to {to} ({how})")
            });
        }
        Ok(factor)
    }

    fn plain(self, column: &Column, cell: &Cell) -> Result<Decimal, BadValue> {
        match cell {
            Cell::Number(number) | Cell::Shortened(number, _) | Cell::Share(number) => Ok(*number),
            Cell::Text(text) => number::read(with_suffix(text).map_or(text, |(it, _)| it), self.conventions(column)),
        }
    }

    fn amount<T: Amount>(self, column: &Column, cell: &Cell, number: Decimal, factor: Decimal) -> Result<T, BadValue> {
        if self.is_shared_quantity(column) {
            return Err(BadValue::new("this cell is merged, so it could be each one's figure or their total"));
        }
        let too_large = || BadValue::quoting(&cell.text(), "is not a number of usable size");
        let exact = number.checked_mul(factor).ok_or_else(too_large)?.normalize();
        if column.measure == Some(Measure::HeatRate) && exact >= Decimal::ONE_THOUSAND {
            return Err(BadValue(format!(
                "{exact} is too high for MMBtu/MWh; if it is in Btu/kWh, say so in the heading"
            )));
        }
        let is_computed = || {
            exact.scale() >= T::DECIMALS + FORMULA_DECIMALS
                || exact.mantissa().abs() >= 10_i128.pow(FORMULA_DIGITS - 1)
                || factor != Decimal::ONE
                || matches!(cell, Cell::Shortened(_, shown) if *shown <= T::DECIMALS)
        };
        if exact.scale() <= T::DECIMALS || !is_computed() {
            return exact.try_into();
        }
        let rounded = exact.round_dp_with_strategy(T::DECIMALS, RoundingStrategy::MidpointAwayFromZero).normalize();
        self.remark(column, "rounded", || {
            let (places, row) = (T::DECIMALS, self.position());
            format!("long decimals were rounded to {places} places, first in row {row}, from {exact} to {rounded}")
        });
        rounded.try_into()
    }

    fn is_shared_quantity(self, column: &Column) -> bool {
        let merged = &self.table.grid.merged;
        !merged.is_empty()
            && column.measure.is_some_and(Measure::is_quantity)
            && across::pair(self.table.columns).is_some_and(|(_, figure)| figure.key == column.key)
            && self.heading(column).is_some_and(|it| merged.contains(&(self.position(), it.index)))
    }
}

fn is_same(measure: Measure, one: &Unit, other: &Unit) -> bool {
    measure.factor(one) == measure.factor(other) && one.is_by_the_gallon() == other.is_by_the_gallon()
}

/// "900 Dth" and "$1.40/therm".
fn with_suffix(text: &str) -> Option<(&str, Unit)> {
    text.ends_with(char::is_alphabetic).then_some(())?;
    let (number, suffix) = text.split_at_checked(text.rfind(|c: char| c.is_ascii_digit())? + 1)?;
    Some((number, Unit::named(suffix)?))
}
