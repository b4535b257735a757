//! When a QSE must file costs, and what follows if it does not: Protocol 5.6.1(2) and (9) to (11).

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::approved::{CostSet, CostSets};
use crate::values::{Day, Instant, ResourceName, coded_enum};

coded_enum! {
    /// Why a QSE must file costs.
    DutyCause {
        Request = "request", "ERCOT asks for an update";
        FiveYears = "five-years", "Five years have passed since its costs were approved";
        RucInstructions = "ruc-instructions", "It had more than 50 RUC instructions in a year";
        RucEvents = "ruc-events", "It had five RUC events in a year";
    }
}

/// What follows from ERCOT's notice to update verifiable costs (Protocol 5.6.1).
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
pub struct UpdateNotice {
    pub due_on: Day,
    /// The first Operating Day without O&M, if nothing is filed.
    pub reverts_on: Day,
}

impl UpdateNotice {
    pub fn sent_on(day: Day) -> Self {
        let due_on = day.plus(30);
        // A deadline in its month's last ten days earns one more month.
        Self { due_on, reverts_on: due_on.plus(10).month().next().first_day() }
    }
}

#[derive(Debug)]
pub struct Duty {
    pub id: i64,
    pub resource: ResourceName,
    pub cause: DutyCause,
    /// The last entry of costs when it arose, or 0.
    pub costs_id: i64,
    /// The day that its 30 days count from.
    pub starts_on: Day,
    pub sent_at: Instant,
    /// Set only by an answer that came in time.
    pub answered_at: Option<Instant>,
}

impl Duty {
    /// Whether `set` is the update asked for: approved since, and neither a correction nor a gap filled in the past.
    pub fn is_met_by(&self, set: &CostSet, all: &CostSets) -> bool {
        let outdated = all.0.iter().rfind(|it| it.id <= self.costs_id && it.effective_on <= self.starts_on);
        all.approval_of(set).id > self.costs_id && outdated.is_none_or(|it| it.effective_on <= set.effective_on)
    }

    pub fn is_outstanding(&self, all: &CostSets) -> bool {
        self.answered_at.is_none() && !all.0.iter().any(|set| self.is_met_by(set, all))
    }

    /// The day from which it holds the O&M of `set` at zero, by what was known at `known_at`.
    pub fn reverts(&self, set: &CostSet, all: &CostSets, known_at: Instant) -> Option<Day> {
        let unanswered = self.sent_at <= known_at && self.answered_at.is_none_or(|at| at > known_at);
        self.reverts_on().filter(|_| unanswered && !self.is_met_by(set, all))
    }

    pub fn dates(&self) -> UpdateNotice {
        UpdateNotice::sent_on(self.starts_on)
    }

    /// Only an update notice leads to a reversion.
    pub fn reverts_on(&self) -> Option<Day> {
        (self.cause != DutyCause::RucEvents).then(|| self.dates().reverts_on)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::values::p;

    #[test]
    fn a_deadline_in_a_months_last_ten_days_reverts_a_month_later() {
        for (sent, due, reverts) in
            [("2026-03-21", "2026-04-20", "2026-05-01"), ("2026-03-22", "2026-04-21", "2026-06-01")]
        {
            assert_eq!(UpdateNotice::sent_on(p(sent)), UpdateNotice { due_on: p(due), reverts_on: p(reverts) });
        }
    }
}
