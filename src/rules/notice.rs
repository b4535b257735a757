//! Market Notices, paragraph (h). They give hours and a count: never a name or a price.

use std::collections::BTreeSet;

use itertools::Itertools;
use serde::{Deserialize, Serialize};

use super::{Day, Hour, Instant, calendar::Calendar, counted, hours_ending};

/// The Business Days that the Protocol allows.
pub const BUSINESS_DAYS: usize = 5;

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct AffectedDay {
    pub operating_day: Day,
    pub hours: BTreeSet<Hour>,
    pub resource_count: usize,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Notice {
    pub id: String,
    pub issued_at: Instant,
    pub subject: String,
    pub body: String,
    pub days: Vec<AffectedDay>,
}

/// When a notice for `day` goes out by itself.
pub fn automatic_issue(calendar: &Calendar, day: Day, business_days: usize) -> Instant {
    calendar.business_day_after(day, business_days).at(9)
}

impl Notice {
    /// Words the notice that follows `earlier_today` others.
    pub fn compose(days: Vec<AffectedDay>, now: Instant, earlier_today: usize) -> Self {
        let id = format!("M-{}{}-01", letters(earlier_today), now.day().date().format("%m%d%y"));
        let affected = day_runs(days.iter().map(|day| day.operating_day));
        let description = format!("Exceptional Fuel Costs submitted for {affected}");
        let facts = days.iter().format_with("\n\n", |day, write| {
            let (date, resources) = (written(day.operating_day), counted(day.resource_count, "Resource"));
            let hours = hours_ending(day.operating_day, day.hours.iter().copied()).replace('–', " through ");
            write(&format_args!(
                "Operating Day {date}: Exceptional Fuel Costs were submitted for {resources}, for {hours}."
            ))
        });
        let body = format!(
            "NOTICE DATE: {}\n\nNOTICE TYPE: {id} General\n\nSHORT DESCRIPTION: {description}\n\n\
             INTENDED AUDIENCE: All Market Participants\n\nDAYS AFFECTED: {affected}\n\nLONG DESCRIPTION: {facts}\n\n\
             This notice is given under Nodal Protocol Section 4.4.9.4.1, Mitigated Offer Cap, paragraph (1)(h).\n",
            written(now.day()),
        );
        Self { subject: format!("{id} {description}"), id, issued_at: now, body, days }
    }
}

/// ERCOT letters a day's notices A, B, C; past Z we go on with AA.
fn letters(index: usize) -> String {
    let prefix = (index / 26).checked_sub(1).map(letters).unwrap_or_default();
    prefix.chars().chain(('A'..='Z').nth(index % 26)).collect()
}

fn written(day: Day) -> impl std::fmt::Display {
    day.date().format("%B %-d, %Y")
}

/// "January 11 - 17, 2022; January 20, 2022"
fn day_runs(days: impl Iterator<Item = Day>) -> String {
    let follows = |a: Day, b: Day| a.plus(1) == b && a.month() == b.month();
    days.map(|day| (day, day))
        .coalesce(|run, next| if follows(run.1, next.0) { Ok((run.0, next.1)) } else { Err((run, next)) })
        .map(|(first, last)| match first == last {
            true => written(first).to_string(),
            false => format!("{} - {}", first.date().format("%B %-d"), last.date().format("%-d, %Y")),
        })
        .join("; ")
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::rules::p;

    #[test]
    fn a_holiday_moves_the_fifth_business_day() {
        let at = automatic_issue(&Calendar::default(), p("2022-01-11"), BUSINESS_DAYS);
        assert_eq!(at.to_string(), "2022-01-19T09:00:00-06:00");
    }

    #[test]
    fn notices_are_lettered_within_their_day() {
        let id = |earlier| Notice::compose(Vec::new(), p("2022-01-19T23:30:00-06:00"), earlier).id;
        assert_eq!([0, 1, 25, 26].map(id), ["M-A011922-01", "M-B011922-01", "M-Z011922-01", "M-AA011922-01"]);
    }

    #[test]
    fn only_unbroken_days_are_given_as_a_range() {
        let days = ["2022-01-11", "2022-01-12", "2022-01-13", "2022-01-20"].map(p);
        assert_eq!(day_runs(days.into_iter()), "January 11 - 13, 2022; January 20, 2022");
    }
}
