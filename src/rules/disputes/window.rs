//! When an Operating Day may be disputed, Protocol 9.14.2.

use crate::{
    rules::{
        claims::deadlines::end_of, market::calendar::Calendar, rulebook::groups::DisputePeriods, settlement::runs::Runs,
    },
    values::{Day, Instant},
};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Window {
    pub opens: Instant,
    /// The last instant that is in time.
    pub closes: Instant,
    pub true_up: Instant,
    /// Until then, the True-Up's own change may be disputed.
    pub closes_for_change: Instant,
}

impl Window {
    pub fn of(runs: Runs, periods: &DisputePeriods, calendar: &Calendar) -> Self {
        let true_up = runs.true_up.day();
        let earlier = (1..=u16::MAX).map(|days| true_up.minus(days)).filter(|&day| calendar.is_business_day(day));
        let first_closed = earlier.take(periods.before_true_up.into()).last().unwrap_or(true_up);
        Self {
            opens: runs.initial,
            closes: end_of(first_closed.minus(1)),
            true_up: runs.true_up,
            closes_for_change: end_of(calendar.business_day_after(true_up, periods.after_true_up.into())),
        }
    }

    pub fn is_open(&self, now: Instant) -> bool {
        (self.opens..=self.closes).contains(&now)
    }

    pub fn is_open_for_change(&self, now: Instant) -> bool {
        (self.true_up..=self.closes_for_change).contains(&now)
    }

    /// Why `day` cannot be disputed at `now`.
    pub fn refusal(&self, day: Day, now: Instant) -> String {
        let (opens, closes, true_up) = (self.opens.long(), self.closes.long(), self.true_up.long());
        let why = if now < self.opens {
            format!("can be disputed from its Initial statement, at {opens}")
        } else if now < self.true_up {
            format!(
                "could be disputed until {closes}. After its True-Up, at {true_up}, only that statement's change can be"
            )
        } else if now <= self.closes_for_change {
            format!("could be disputed until {closes}, and its True-Up changed nothing for this Resource")
        } else {
            format!(
                "could be disputed until {closes}, and its True-Up's change until {}",
                self.closes_for_change.long()
            )
        };
        format!("{day} {why} (Protocol 9.14.2).")
    }
}
