//! The rows of the decision form. In a long case, the hours that are alike share one.

use std::fmt::Display;

use itertools::Itertools;
use rust_decimal::Decimal;

use super::desk::Row;
use crate::{
    platform::{
        error::{Error, Result},
        fields::Fields,
        gather::gather,
    },
    rules::exceptional::decision::{Outcome, Verdict},
    sheet::Typed,
    values::{Day, Hour, Wafp, hour_runs, hours_ending},
};

/// A case with no more hours than this has a row for each.
const FEW_HOURS: usize = 8;

pub struct Line {
    /// Ends the names of its fields: its hour, if it has only one.
    pub key: String,
    /// The first of its hours, which speaks for them all.
    pub first: Row,
    pub hours: Vec<Hour>,
    /// "1–6, 9"
    pub runs: String,
    /// "hours ending 1–6, 9"
    pub name: String,
    pub share: Option<String>,
    pub operational_cap: Option<String>,
    pub suggested_cap: Option<String>,
}

impl Line {
    /// An hour that needs no proof starts undecided.
    pub fn first_choice(&self) -> &'static str {
        if self.first.owed { self.first.checked.suggestion.outcome.code() } else { "" }
    }
}

fn are_alike(a: &Row, b: &Row) -> bool {
    let figures = |it: &Row| {
        let Verdict { outcome, wafp, .. } = it.checked.suggestion;
        (it.owed, it.price.wafp, it.checked.recomputed, outcome, wafp)
    };
    figures(a) == figures(b) && a.codes == b.codes
}

fn span(figures: impl Iterator<Item = Option<Decimal>>) -> Option<String> {
    let (low, high) = figures.flatten().minmax().into_option()?;
    Some(if low == high { low.to_string() } else { format!("{low}–{high}") })
}

/// Each of the `rows` comes with the cap that its suggestion would give. `apart` keeps every hour to itself.
pub fn lines(day: Day, rows: Vec<(Row, Option<Decimal>)>, apart: bool) -> Vec<Line> {
    let (apart, mut groups) = (apart || rows.len() <= FEW_HOURS, Vec::<Vec<(Row, Option<Decimal>)>>::new());
    for (row, cap) in rows {
        match groups.iter_mut().find(|group| !apart && group.first().is_some_and(|(it, _)| are_alike(it, &row))) {
            Some(group) => group.push((row, cap)),
            None => groups.push(vec![(row, cap)]),
        }
    }
    let line = |group: Vec<(Row, Option<Decimal>)>| {
        let hours = group.iter().map(|(row, _)| row.checked.hour).collect_vec();
        Some(Line {
            key: if hours.len() > 1 { format!("like{}", hours.first()?) } else { hours.first()?.to_string() },
            runs: hour_runs(day, hours.iter().copied()),
            name: hours_ending(day, hours.iter().copied()),
            share: span(group.iter().map(|(row, _)| row.checked.share)),
            operational_cap: span(group.iter().map(|(Row { peaks: [_, operational, _], .. }, _)| *operational)),
            suggested_cap: span(group.iter().map(|(_, cap)| *cap)),
            first: group.into_iter().next()?.0,
            hours,
        })
    };
    groups.into_iter().filter_map(line).collect()
}

/// What the form says of one hour.
pub struct Entry<'a> {
    form: &'a Fields,
    hour: Hour,
    /// Of the line that showed it.
    key: String,
    /// That line's hours.
    hours: Vec<Hour>,
}

impl<'a> Entry<'a> {
    /// The form lists the hours of each shared line, so that what is decided is what it showed.
    pub fn of(form: &'a Fields, hour: Hour) -> Result<Self> {
        let own = Self { form, hour, key: hour.to_string(), hours: vec![hour] };
        let shared = form.pairs().find_map(|(name, value)| name.strip_prefix("hours.").filter(|_| *value == own.key));
        match shared.filter(|_| !own.is_filled()) {
            Some(key) => Ok(Self { key: key.to_owned(), hours: form.all(&format!("hours.{key}"))?, ..own }),
            None => Ok(own),
        }
    }

    fn text(&self, field: &str) -> &str {
        self.form.text(&format!("{field}.{}", self.key)).trim()
    }

    pub fn is_filled(&self) -> bool {
        !self.text("outcome").is_empty() || !self.text("wafp").is_empty()
    }

    pub fn verdict(&self, day: Day, suggestion: &Verdict) -> Result<Verdict> {
        let noun = if self.hours.len() > 1 { "Hours" } else { "Hour" };
        let fault = |field: &str, why: &dyn Display| {
            let hours = hour_runs(day, self.hours.iter().copied());
            Error::invalid(format!("{field}.{}", self.key), format!("{noun} ending {hours}: {why}"))
        };
        let price = Some(self.text("wafp")).filter(|text| !text.is_empty());
        let verdict = gather!(Verdict {
            outcome: self.text("outcome").parse().map_err(|_| fault("outcome", &"choose approve or reject")),
            wafp: price.map(Wafp::from_typed).transpose().map_err(|why| fault("wafp", &why));
            hour: self.hour
        })?;
        // A price that the form itself suggested may be left standing beside a rejection. One that was typed may not.
        if verdict.outcome == Outcome::Rejected && verdict.wafp.is_some() && verdict.wafp != suggestion.wafp {
            return Err(fault("wafp", &"it is rejected, yet has a lower price. Approve it, or clear the price"));
        }
        Ok(verdict)
    }
}
