//! A Resource's approved sets of costs: which one applies, which are corrections, and who may read them.

use std::ops::RangeInclusive;

use chrono::TimeDelta;
use itertools::Itertools;

use super::verifiable::VerifiableCosts;
use crate::{
    rules::{market::representation::Representation, rulebook::standard_om::Category},
    values::{Day, Instant, QseCode, ResourceName},
};

#[derive(Debug, Clone)]
pub struct CostSet {
    /// Orders the entries of one instant.
    pub id: i64,
    pub resource: ResourceName,
    /// Whose costs they are.
    pub qse: QseCode,
    pub effective_on: Day,
    pub costs: VerifiableCosts,
    pub filing_id: Option<i64>,
    pub standard_category: Option<Category>,
    pub recorded_at: Instant,
    pub recorded_by: String,
}

impl CostSet {
    /// Of two sets that are both effective, the one that ranks higher applies.
    fn rank(&self) -> (Day, i64) {
        (self.effective_on, self.id)
    }
}

/// Every version of one Resource's costs, in order of rank.
#[derive(Debug, Default)]
pub struct CostSets(pub Vec<CostSet>);

/// The sets that a QSE may read behind one day's caps: its own, and some of the others.
#[derive(Debug, Clone)]
pub struct Sight {
    pub qse: QseCode,
    lowest_rank: Option<(Day, i64)>,
    recorded_before: Option<Instant>,
}

impl Sight {
    fn admits(&self, set: &CostSet) -> bool {
        set.qse == self.qse || (Some(set.rank()) >= self.lowest_rank && Some(set.recorded_at) < self.recorded_before)
    }
}

impl CostSets {
    pub fn in_force(&self, day: Day, known_at: Instant, sight: Option<&Sight>) -> Option<&CostSet> {
        self.0.iter().rfind(|it| {
            it.effective_on <= day && it.recorded_at <= known_at && sight.is_none_or(|sight| sight.admits(it))
        })
    }

    pub fn on(&self, day: Day) -> Option<&CostSet> {
        self.in_force(day, Instant::END, None)
    }

    /// For a day that the QSE represents: whatever sets its caps, and nothing that was superseded before it began.
    pub fn sight_of_own_day(&self, qse: QseCode, day: Day) -> Sight {
        self.sight_until(qse, day, Some(Instant::END))
    }

    /// For a day that is another QSE's now: what it could read at its last submission, if it made one.
    pub fn sight_until(&self, qse: QseCode, day: Day, recorded_before: Option<Instant>) -> Sight {
        let first_read = recorded_before.map_or(day.at(0), |until| until.min(day.at(0))) - TimeDelta::microseconds(1);
        Sight { qse, lowest_rank: self.in_force(day, first_read, None).map(CostSet::rank), recorded_before }
    }

    /// The set that stands for each effective day, latest first.
    pub fn standing(&self) -> impl Iterator<Item = &CostSet> {
        self.0.iter().rev().dedup_by(|a, b| a.effective_on == b.effective_on)
    }

    /// Like [`Self::standing`], of the QSE's own sets and those that apply on one of its days.
    pub fn seen_by(&self, qse: &QseCode, representation: &Representation) -> Vec<&CostSet> {
        let sets_caps = |set: &CostSet, days: RangeInclusive<Day>| {
            let first = set.effective_on.max(*days.start());
            days.contains(&first) && self.on(first).is_some_and(|it| it.id == set.id)
        };
        let seen = |set: &&CostSet| set.qse == *qse || representation.days_of(qse).any(|days| sets_caps(set, days));
        self.0.iter().rev().filter(seen).dedup_by(|a, b| a.effective_on == b.effective_on).collect()
    }

    /// The approval that `set` is, or corrects. Costs that an administrator enters again for a day are a correction.
    pub fn approval_of<'a>(&'a self, set: &'a CostSet) -> &'a CostSet {
        let versions = || self.0.iter().filter(|it| it.effective_on == set.effective_on && it.id <= set.id);
        versions().rfind(|it| it.filing_id.is_some()).or(versions().next()).unwrap_or(set)
    }

    /// The approval behind the costs that apply last, which Protocol 5.6.1(9) and (10) count from.
    pub fn latest_approval(&self) -> Option<&CostSet> {
        self.0.last().map(|set| self.approval_of(set))
    }

    /// The entry that was made last.
    pub fn last_id(&self) -> i64 {
        self.0.iter().map(|set| set.id).max().unwrap_or(0)
    }
}
