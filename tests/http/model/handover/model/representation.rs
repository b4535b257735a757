//! Who has the Resource on which day.

use std::{collections::BTreeMap, ops::RangeInclusive};

use super::{Changed, Model, Outcome, Refused, Unchanged};
use crate::model::handover::{
    action::Move,
    terms::{Book, Day, Qse, day_of},
};

/// Nothing counts from either, so they stand for all earlier and all later days.
const EARLIEST: Day = -2;
const LATEST: Day = 3;

#[derive(Clone)]
pub struct Representation(BTreeMap<Day, Qse>);

impl Representation {
    pub fn of(qse: Qse) -> Self {
        Self((EARLIEST..=LATEST).map(|day| (day, qse)).collect())
    }

    pub fn on(&self, day: Day) -> Qse {
        self.0[&day]
    }

    pub fn days_of(&self, qse: Qse) -> impl Iterator<Item = Day> {
        self.0.keys().copied().filter(move |day| self.on(*day) == qse)
    }

    /// The unbroken run of one QSE's days that `day` falls in.
    fn tenure(&self, day: Day) -> RangeInclusive<Day> {
        let is_same = |other: &Day| self.on(*other) == self.on(day);
        (EARLIEST..=day).rev().take_while(is_same).last().unwrap()..=(day..=LATEST).take_while(is_same).last().unwrap()
    }
}

impl Model {
    pub(super) fn represents(&self, book: Book) -> bool {
        self.representation.on(book.day) == book.qse
    }

    pub(super) fn represent(&mut self, how: Move, qse: Qse) -> Outcome {
        let today = self.today();
        let day = match how {
            Move::From(day) | Move::Correction(day) => day,
            Move::Undated => today,
        };
        if self.representation.on(day) == qse {
            return Unchanged;
        }
        let tenure = self.representation.tenure(day);
        let looks_mistaken = tenure.contains(&EARLIEST)
            && !self.has_entered(qse.rival())
            && (self.costs.is_empty() || self.registered_on == today);
        let (is_correction, change) = match how {
            Move::Correction(_) => (true, "correction"),
            Move::Undated if looks_mistaken => (true, "undated correction"),
            Move::Undated => (false, "undated move"),
            Move::From(_) if day < today => (false, "move from a past day"),
            Move::From(_) if day == today => (false, "move from today"),
            Move::From(_) => (false, "move from a future day"),
        };
        self.hand_over(if is_correction { tenure } else { day..=*tenure.end() }, qse, is_correction);
        Changed(change)
    }

    pub(super) fn take_back(&mut self, day: Day) -> Outcome {
        let tenure = self.representation.tenure(day);
        if *tenure.start() != day {
            return Refused;
        }
        self.hand_over(tenure, self.representation.on(day - 1), false);
        Changed("move taken back")
    }

    /// A QSE that had the days by mistake keeps none of the costs that ERCOT entered for them.
    fn hand_over(&mut self, days: RangeInclusive<Day>, to: Qse, is_correction: bool) {
        self.representation.0.extend(days.map(|day| (day, to)));
        let loser = to.rival();
        if is_correction || (self.representation.days_of(loser).next().is_none() && !self.has_entered(loser)) {
            for costs in self.costs.iter_mut().filter(|it| it.owner == loser && !it.was_filed) {
                costs.owner = self.representation.on(costs.effective.max(day_of(costs.recorded)));
            }
        }
    }

    fn has_entered(&self, qse: Qse) -> bool {
        self.claims.values().any(|claim| claim.qse == qse)
            || self.ledgers.keys().any(|book| book.qse == qse)
            || self.inputs.offers.iter().any(|(book, ..)| book.qse == qse)
    }
}
