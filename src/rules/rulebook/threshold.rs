//! When a new threshold starts, paragraph (f)(i).

use serde::Serialize;
use utoipa::ToSchema;

use super::Rulebook;
use crate::values::{Adder, Day, Instant, OperatingHour};

/// A new threshold, on its way from the subcommittee's recommendation to its first day.
#[derive(Debug, Clone, Serialize, ToSchema)]
pub struct ThresholdChange {
    pub id: i64,
    pub value: Adder,
    pub recommended_on: Day,
    pub approved_on: Option<Day>,
    /// The first of the month after the approval, or the day that TAC directed.
    pub intended_on: Option<Day>,
    pub notice: Option<String>,
    /// Set by the Market Notice.
    pub effective_on: Option<Day>,
}

impl ThresholdChange {
    /// Whether a later decision of TAC starts no later than this one, which then never applies.
    ///
    /// One that has been announced stands until its successor has been too.
    pub fn is_superseded(&self, all: &[Self]) -> bool {
        let start_of = |it: &Self| if self.notice.is_some() { it.effective_on } else { it.intended_on };
        let mut later = all.iter().filter(|other| (other.approved_on, other.id) > (self.approved_on, self.id));
        later.any(|other| start_of(other).is_some() && start_of(other) <= start_of(self))
    }
}

/// The announced changes that apply, or will.
pub fn upheld(all: &[ThresholdChange]) -> impl Iterator<Item = &ThresholdChange> {
    all.iter().filter(|it| it.effective_on.is_some() && !it.is_superseded(all))
}

/// TAC's value for `day`, unless the rulebook has a later one.
pub fn in_force<'a>(all: &'a [ThresholdChange], rulebook: &Rulebook, day: Day) -> Option<&'a ThresholdChange> {
    let latest = upheld(all).filter(|it| it.effective_on <= Some(day)).max_by_key(|it| it.effective_on);
    latest.filter(|it| it.effective_on >= rulebook.threshold.on(day).from)
}

/// The first of the month after TAC's approval, unless TAC directs another day.
pub fn intended_start(approved_on: Day, directed: Option<Day>) -> Day {
    directed.unwrap_or(approved_on.month().next().first_day())
}

/// Never a day that was open for submission before the Market Notice, so that no case sees two thresholds.
pub fn start(intended: Day, announced_at: Instant) -> Day {
    let unopened = announced_at.day().after().find(|&day| OperatingHour::opening(day) > announced_at);
    unopened.map_or(intended, |day| day.max(intended))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::values::p;

    #[test]
    fn it_starts_with_the_next_month_but_not_before_its_notice() {
        let intended = intended_start(p("2026-01-31"), None);
        assert_eq!(intended, p("2026-02-01"));
        assert_eq!(intended_start(p("2026-02-01"), None), p("2026-03-01"));
        assert_eq!(start(intended, p("2026-01-31T17:59:59-06:00")), p("2026-02-01"));
        assert_eq!(start(intended, p("2026-01-31T18:00:00-06:00")), p("2026-02-02"));
    }
}
