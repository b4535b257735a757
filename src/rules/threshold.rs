//! When a new threshold starts, paragraph (f)(i).

use super::{Day, Instant, OperatingHour};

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
    use crate::rules::p;

    #[test]
    fn it_starts_with_the_next_month_but_not_before_its_notice() {
        let intended = intended_start(p("2026-01-31"), None);
        assert_eq!(intended, p("2026-02-01"));
        assert_eq!(intended_start(p("2026-02-01"), None), p("2026-03-01"));
        assert_eq!(start(intended, p("2026-01-31T17:59:59-06:00")), p("2026-02-01"));
        assert_eq!(start(intended, p("2026-01-31T18:00:00-06:00")), p("2026-02-02"));
    }
}
