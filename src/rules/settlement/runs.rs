//! When an Operating Day is settled, Protocol 9.5.4 to 9.5.8.

use crate::{
    rules::{market::calendar::Calendar, rulebook::Rulebook},
    values::{Day, Instant, coded_enum},
};

const ISSUING_HOUR: u8 = 9;

coded_enum! {
    /// A `resettlement` carries a grant that came after the True-Up.
    Run {
        Initial = "initial", "Initial";
        Final = "final", "Final";
        TrueUp = "true-up", "True-Up";
        Resettlement = "resettlement", "Resettlement";
    }
}

/// When one Operating Day's statements are issued.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Runs {
    pub initial: Instant,
    pub r#final: Instant,
    pub true_up: Instant,
}

impl Runs {
    pub fn of(day: Day, rulebook: &Rulebook, calendar: &Calendar) -> Self {
        let days = &rulebook.statement_days.on(day).value;
        let after = |days: u8| first_issue_after(day.plus(days.into()).minus(1), calendar);
        Self { initial: after(days.initial), r#final: after(days.r#final), true_up: after(days.true_up) }
    }

    pub fn each(self) -> [(Run, Instant); 3] {
        [(Run::Initial, self.initial), (Run::Final, self.r#final), (Run::TrueUp, self.true_up)]
    }

    /// `None` for a Resettlement, which has no set day.
    pub fn at(self, run: Run) -> Option<Instant> {
        self.each().into_iter().find(|(it, _)| *it == run).map(|(_, at)| at)
    }

    /// The set run that follows `run`.
    pub fn after(self, run: Run) -> Option<(Run, Instant)> {
        self.each().into_iter().find(|(it, _)| *it > run)
    }

    /// The first that is still to come at `now`.
    pub fn next(self, now: Instant) -> Option<(Run, Instant)> {
        self.each().into_iter().find(|(_, at)| *at > now)
    }
}

/// The hour of issue on the first Business Day after `day`.
pub fn first_issue_after(day: Day, calendar: &Calendar) -> Instant {
    calendar.business_day_after(day, 1).at(ISSUING_HOUR)
}
