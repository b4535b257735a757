//! The hours in which a Resource was mitigated, which alone need proof under paragraph (n).

use std::collections::BTreeSet;

use itertools::Itertools;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::case::Case;
use crate::{
    rules::claims::{Claim, deadlines::Deadline},
    values::{BadValue, Day, Hour, Instant, OperatingHour, hour_runs, hours_ending},
};

/// What a QSE is given when a correction brings its case back after a deadline.
pub const BUSINESS_DAYS_OF_GRACE: usize = 10;

#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
pub struct MitigatedHours {
    /// Empty if the Resource was not mitigated that day.
    pub hours: BTreeSet<Hour>,
}

impl MitigatedHours {
    /// Reads "7-10, 15", "all" or "none".
    pub fn typed(day: Day, text: &str) -> Result<Self, BadValue> {
        let all = || OperatingHour::all(day).map(OperatingHour::hour);
        let run = |run: &str| {
            let (first, last) = run.split_once(['-', '–']).unwrap_or((run, run));
            let [first, last] = [first, last].map(|end| OperatingHour::new(day, end.parse()?).map(OperatingHour::hour));
            let range = first?..=last?;
            if range.is_empty() {
                return Err(BadValue::quoting(run.trim(), "ends before it starts"));
            }
            Ok(all().filter(move |hour| range.contains(hour)))
        };
        let hours = match text.trim().to_lowercase().as_str() {
            "none" => BTreeSet::new(),
            "all" => all().collect(),
            text => text.split([',', ';']).map(run).flatten_ok().try_collect()?,
        };
        Ok(Self { hours })
    }

    /// As [`Self::typed`] reads them.
    pub fn runs(&self, day: Day) -> String {
        if self.hours.is_empty() { "none".to_owned() } else { hour_runs(day, self.hours.iter().copied()) }
    }

    /// After "mitigated in".
    pub fn words(&self, day: Day) -> String {
        if self.hours.is_empty() { "no hour".to_owned() } else { hours_ending(day, self.hours.iter().copied()) }
    }
}

impl Case {
    /// The case as it would stand with these hours on record. A decision falls if it leaves an owed hour undecided.
    pub fn mitigated_in(&self, mitigated: Option<MitigatedHours>) -> Self {
        let mut case = Self { mitigated, ..self.clone() };
        let owed = case.owed_hours();
        case.decision.take_if(|decision| owed.iter().any(|hour| !decision.hours.contains_key(hour)));
        case
    }

    /// Since when nobody has been chased for it, if it has ended.
    pub fn closed_since(&self) -> Option<Instant> {
        self.ending()?;
        self.decision.as_ref().map(|decision| decision.decided_at).or(self.owed_since)
    }

    /// The deadlines to move to `until`, in a case that is back after being closed from `closed` until `now`.
    /// One that was missed before it closed stays missed.
    pub fn overtaken(&self, closed: Instant, now: Instant, until: Instant) -> Vec<Deadline> {
        let passed = |due: Instant| (closed..now).contains(&due);
        let initial = self.initial_due().is_some_and(passed);
        // Documents must not close before the new day 15.
        let closes_early = |due: Instant| passed(due) || (initial && due < until);
        let last = self.final_due().into_iter().chain(self.documents_close()).any(closes_early);
        let requests = self.unanswered().filter(|it| passed(self.request_due(it))).map(|it| Deadline::Request(it.id));
        initial
            .then_some(Deadline::Initial)
            .into_iter()
            .chain(last.then_some(Deadline::Final))
            .chain(requests)
            .collect()
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::values::{any_day, p, seeded};

    #[test]
    fn typed_hours_follow_the_clock_changes() {
        let count = |day, text| MitigatedHours::typed(p(day), text).map(|it| it.hours.len()).ok();
        assert_eq!(count("2026-11-01", "1-3"), Some(4));
        assert_eq!(count("2026-03-08", "2 - 4; 24"), Some(3));
        assert_eq!(count("2026-03-08", "All"), Some(23));
        for bad in ["3", "2R", "9-7", "25", "7,", "seven"] {
            assert_eq!(count("2026-03-08", bad), None, "{bad}");
        }
    }

    proptest! {
        #![proptest_config(seeded())]

        #[test]
        fn what_is_shown_reads_back(day in any_day(), bits in 0..1_u32 << 25) {
            let hours = OperatingHour::all(day).zip(0..).filter(|(_, bit)| bits >> bit & 1 == 1);
            let mitigated = MitigatedHours { hours: hours.map(|(hour, _)| hour.hour()).collect() };
            prop_assert_eq!(MitigatedHours::typed(day, &mitigated.runs(day)).ok(), Some(mitigated));
        }
    }
}
