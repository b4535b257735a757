//! A parameter that has exactly one value on every day.

use serde::Deserialize;

use crate::values::Day;

/// One value of a parameter, with the text that sets it.
#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Provision<T> {
    pub from: Option<Day>,
    /// The last day. Left out, the value lasts until the next one starts.
    until: Option<Day>,
    pub value: T,
    pub source: String,
    /// How sure the rulebook's author is of it.
    pub certainty: Option<String>,
}

#[derive(Debug, Deserialize)]
#[serde(try_from = "Vec<Provision<T>>")]
pub struct Dated<T> {
    first: Provision<T>,
    later: Vec<Provision<T>>,
}

impl<T> Dated<T> {
    pub fn on(&self, day: Day) -> &Provision<T> {
        self.later.iter().rfind(|it| it.from <= Some(day)).unwrap_or(&self.first)
    }

    /// The last day of the value that applies on `day`, if another follows it.
    pub fn until(&self, day: Day) -> Option<Day> {
        self.later.iter().filter_map(|it| it.from).find(|&from| from > day).map(|from| from.minus(1))
    }
}

impl<T> TryFrom<Vec<Provision<T>>> for Dated<T> {
    type Error = String;

    fn try_from(provisions: Vec<Provision<T>>) -> Result<Self, String> {
        for [before, next] in provisions.array_windows() {
            let from = next.from.ok_or("only the first value may leave out `from`")?;
            if before.from >= next.from || before.until >= next.from {
                return Err(format!("the value from {from} overlaps the one before it"));
            } else if let Some(until) = before.until.filter(|until| until.plus(1) < from) {
                return Err(format!("there is a gap: no value from {} to {}", until.plus(1), from.minus(1)));
            }
        }
        if let Some(until) = provisions.last().and_then(|last| last.until) {
            return Err(format!("there is a gap: no value after {until}"));
        }
        let mut provisions = provisions.into_iter();
        let first = provisions.next().ok_or("it has no value")?;
        match first.from {
            Some(from) => Err(format!("there is a gap: no value before {from}")),
            None => Ok(Self { first, later: provisions.collect() }),
        }
    }
}
