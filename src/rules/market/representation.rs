//! Which QSE represents a Resource on which Operating Days.

use std::{collections::BTreeMap, ops::RangeInclusive};

use itertools::Itertools;

use crate::values::{Day, QseCode};

/// What holds from a day until the next entry: a QSE's tenure or, with none, retirement.
pub type Holder = Option<QseCode>;

/// The first entry is at [`Day::FIRST`], and no two neighbours are alike.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Representation(BTreeMap<Day, Holder>);

/// A change to the entry for one day.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Entry {
    Set(Holder),
    Struck,
}

impl Representation {
    pub fn apply(&mut self, from: Day, entry: Entry) {
        match entry {
            Entry::Set(holder) => self.0.insert(from, holder),
            Entry::Struck => self.0.remove(&from),
        };
    }

    /// With the entry applied, and any that it makes pointless dropped.
    pub fn with(&self, from: Day, entry: Entry) -> Self {
        let mut next = self.clone();
        next.apply(from, entry);
        Self(next.0.into_iter().dedup_by(|a, b| a.1 == b.1).collect())
    }

    /// The entries that lead to `next`, in order of day.
    pub fn entries_toward(&self, next: &Self) -> Vec<(Day, Entry)> {
        let days = self.0.keys().merge(next.0.keys()).dedup().filter(|day| self.0.get(day) != next.0.get(day));
        days.map(|day| (*day, next.0.get(day).cloned().map_or(Entry::Struck, Entry::Set))).collect()
    }

    pub fn tenures(&self) -> impl Iterator<Item = (RangeInclusive<Day>, Option<&QseCode>)> {
        let ends = self.0.keys().skip(1).map(|next| next.minus(1)).chain([Day::LAST]);
        self.0.iter().zip(ends).map(|((from, holder), through)| (*from..=through, holder.as_ref()))
    }

    /// The first day of the tenure or retirement that `day` falls in.
    pub fn since(&self, day: Day) -> Day {
        self.0.range(..=day).next_back().map_or(Day::FIRST, |(from, _)| *from)
    }

    /// `None` while it is retired.
    pub fn on(&self, day: Day) -> Option<&QseCode> {
        self.0.range(..=day).next_back()?.1.as_ref()
    }

    /// Like [`Self::on`], but a retired Resource stays with its last QSE.
    pub fn keeper_on(&self, day: Day) -> Option<&QseCode> {
        self.0.range(..=day).rev().find_map(|(_, holder)| holder.as_ref())
    }

    /// Its keeper on `day`, and the QSEs that are to take it over.
    pub fn present_and_coming(&self, day: Day) -> impl Iterator<Item = &QseCode> {
        self.keeper_on(day).into_iter().chain(self.0.range(day..).filter_map(|(_, holder)| holder.as_ref())).unique()
    }

    pub fn days_of<'a>(&'a self, qse: &'a QseCode) -> impl Iterator<Item = RangeInclusive<Day>> {
        self.tenures().filter(move |(_, holder)| *holder == Some(qse)).map(|(days, _)| days)
    }

    pub fn includes(&self, qse: &QseCode) -> bool {
        self.days_of(qse).next().is_some()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::values::p;

    fn to(qse: &str) -> Entry {
        Entry::Set(Some(p(qse)))
    }

    #[test]
    fn a_tenure_lasts_until_the_next_and_a_move_back_leaves_no_trace() {
        let first = Representation::default().with(Day::FIRST, to("A"));
        let moved = first.with(p("2026-02-01"), to("B")).with(p("2026-03-01"), Entry::Set(None));
        let days = ["2026-01-31", "2026-02-01", "2026-02-28", "2026-03-01"].map(p);
        assert_eq!(days.map(|day| moved.on(day).map(|it| &**it)), [Some("A"), Some("B"), Some("B"), None]);
        assert_eq!(moved.keeper_on(p("2026-03-01")), Some(&p("B")));

        let back = moved.with(p("2026-02-01"), to("A"));
        assert_eq!(moved.entries_toward(&back), [(p("2026-02-01"), Entry::Struck)]);
        assert_eq!(back.with(p("2026-03-01"), Entry::Struck), first);
    }
}
