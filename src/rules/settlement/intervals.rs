//! A day's figures for its 15-minute Settlement Intervals: 96 of them, or 92 or 100 when the clocks change.

use std::{fmt, str::FromStr};

use rust_decimal::Decimal;

use crate::values::{BadValue, OperatingHour, serde_as_text};

pub const AN_HOUR: usize = 4;

/// In order from midnight. An interval may have no figure.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Intervals(Vec<Option<Decimal>>);

impl Intervals {
    /// The place in its day of the hour's first interval.
    pub fn first_of(hour: OperatingHour) -> usize {
        usize::try_from((hour.start() - hour.day().at(0)).num_hours()).unwrap_or_default() * AN_HOUR
    }

    pub fn of(&self, hour: OperatingHour) -> [Option<Decimal>; AN_HOUR] {
        let first = Self::first_of(hour);
        std::array::from_fn(|index| self.at(first + index))
    }

    pub fn at(&self, place: usize) -> Option<Decimal> {
        self.0.get(place).copied().flatten()
    }

    /// Takes every figure that `newer` has, and keeps its own for the other intervals.
    pub fn merge(&mut self, newer: &Self) {
        for (place, figure) in newer.0.iter().enumerate().filter_map(|(place, it)| Some((place, (*it)?))) {
            self.put(place, figure);
        }
    }

    /// Returns the figure that it replaces.
    pub fn put(&mut self, place: usize, figure: Decimal) -> Option<Decimal> {
        self.0.resize(self.0.len().max(place + 1), None);
        self.0.get_mut(place)?.replace(figure)
    }
}

impl fmt::Display for Intervals {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.iter().try_for_each(|figure| match figure {
            Some(figure) => write!(f, "{figure},"),
            None => f.write_str(","),
        })
    }
}

impl FromStr for Intervals {
    type Err = BadValue;

    fn from_str(text: &str) -> Result<Self, BadValue> {
        let figure = |text: &str| (!text.is_empty()).then(|| text.parse()).transpose();
        let figures = text.split_terminator(',').map(figure).collect::<Result<_, _>>();
        figures.map(Self).map_err(|_| BadValue::quoting(text, "is not a day's figures"))
    }
}

serde_as_text!(Intervals);
