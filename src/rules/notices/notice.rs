//! Market Notices, paragraph (h). One of submissions gives hours and a count: never a name or a price.

use std::collections::BTreeSet;

use itertools::Itertools;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::{
    rules::market::calendar::Calendar,
    values::{Adder, Day, Hour, Instant, OfferCap, ResourceName, counted, hours_ending},
};

/// The Business Days that the Protocol allows.
pub const BUSINESS_DAYS: usize = 5;
const AUTHORITY: &str = "This notice is given under Nodal Protocol Section 4.4.9.4.1, Mitigated Offer Cap";

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
pub struct AffectedDay {
    pub operating_day: Day,
    pub hours: BTreeSet<Hour>,
    pub resource_count: usize,
}

#[derive(Debug, Clone, Serialize, Deserialize, ToSchema)]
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

/// What a notice has to say, before it is numbered.
pub struct Announcement {
    description: String,
    affected: String,
    text: String,
    days: Vec<AffectedDay>,
}

impl Announcement {
    pub fn of_submissions(days: Vec<AffectedDay>) -> Self {
        let affected = day_runs(days.iter().map(|day| day.operating_day));
        let facts = days.iter().format_with("\n\n", |day, write| {
            let (date, resources) = (written(day.operating_day), counted(day.resource_count, "Resource"));
            let hours = hours_ending(day.operating_day, day.hours.iter().copied()).replace('–', " through ");
            write(&format_args!(
                "Operating Day {date}: Exceptional Fuel Costs were submitted for {resources}, for {hours}."
            ))
        });
        let text = format!("{facts}\n\n{AUTHORITY}, paragraph (1)(h).");
        Self { description: format!("Exceptional Fuel Costs submitted for {affected}"), affected, text, days }
    }

    pub fn of_threshold(value: Adder, approved_on: Day, from: Day) -> Self {
        let text = format!(
            "From Operating Day {}, an Exceptional Fuel Cost must exceed the Fuel Index Price and the fuel adder by more than \
             ${value}/MMBtu. The Technical Advisory Committee approved this threshold on {}.\n\n{AUTHORITY}, paragraph (1)(f)(i).",
            written(from),
            written(approved_on),
        );
        Self::onward("A new threshold for Exceptional Fuel Costs".to_owned(), from, text)
    }

    /// NPRR784 makes an RMR unit's cap public, with its name.
    pub fn of_rmr_cap(unit: &ResourceName, cap: OfferCap, from: Day) -> Self {
        let text = format!(
            "From Operating Day {}, the Mitigated Offer Cap of the Reliability Must-Run unit {unit} is ${cap}/MWh.\n\n{AUTHORITY}.",
            written(from)
        );
        Self::onward(format!("A new Mitigated Offer Cap for the RMR unit {unit}"), from, text)
    }

    pub fn of_constraint_cap(resource: &ResourceName, cap: OfferCap, from: Day) -> Self {
        let text = format!(
            "From Operating Day {}, the Mitigated Offer Cap of {resource}, which is contracted for a transmission constraint, \
             is ${cap}/MWh.\n\n{AUTHORITY}.",
            written(from)
        );
        Self::onward(format!("A new Mitigated Offer Cap for the contracted Resource {resource}"), from, text)
    }

    /// Of anything but submissions. `affected` names the days, in words.
    pub fn new(description: String, affected: String, text: String) -> Self {
        Self { description, affected, text, days: Vec::new() }
    }

    pub fn onward(description: String, from: Day, text: String) -> Self {
        Self::new(description, format!("From {}", written(from)), text)
    }

    /// As the notice that follows `earlier_today` others.
    pub fn numbered(&self, now: Instant, earlier_today: usize) -> Notice {
        let Self { description, affected, text, days } = self;
        let id = format!("M-{}{}-01", letters(earlier_today), now.day().date().format("%m%d%y"));
        let body = format!(
            "NOTICE DATE: {}\n\nNOTICE TYPE: {id} General\n\nSHORT DESCRIPTION: {description}\n\n\
             INTENDED AUDIENCE: All Market Participants\n\nDAYS AFFECTED: {affected}\n\nLONG DESCRIPTION: {text}\n",
            written(now.day()),
        );
        Notice { subject: format!("{id} {description}"), id, issued_at: now, body, days: days.clone() }
    }
}

/// ERCOT letters a day's notices A, B, C; past Z we go on with AA.
fn letters(index: usize) -> String {
    let prefix = (index / 26).checked_sub(1).map(letters).unwrap_or_default();
    prefix.chars().chain(('A'..='Z').nth(index % 26)).collect()
}

pub fn written(day: Day) -> impl std::fmt::Display {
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
    use crate::values::p;

    #[test]
    fn a_holiday_moves_the_fifth_business_day() {
        let at = automatic_issue(&Calendar::default(), p("2022-01-11"), BUSINESS_DAYS);
        assert_eq!(at.to_string(), "2022-01-19T09:00:00-06:00");
    }

    #[test]
    fn notices_are_lettered_within_their_day() {
        let id =
            |earlier| Announcement::of_submissions(Vec::new()).numbered(p("2022-01-19T23:30:00-06:00"), earlier).id;
        assert_eq!([0, 1, 25, 26].map(id), ["M-A011922-01", "M-B011922-01", "M-Z011922-01", "M-AA011922-01"]);
    }

    #[test]
    fn only_unbroken_days_are_given_as_a_range() {
        let days = ["2022-01-11", "2022-01-12", "2022-01-13", "2022-01-20"].map(p);
        assert_eq!(day_runs(days.into_iter()), "January 11 - 13, 2022; January 20, 2022");
    }
}
