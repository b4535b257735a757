//! A case on one page, for a reader who has only the dossier.

use askama::Template;

use crate::{
    rules::{
        Hour, Instant, Labelled,
        case::{Attestation, Case},
        decision::DecidedHour,
    },
    store::{events::Event, notes::Note},
    workflow::{
        caps::{DayCaps, HourCaps},
        case::findings::{HourReview, Review},
    },
};

#[derive(Template)]
#[template(path = "dossier/summary.html")]
pub struct Summary<'a> {
    pub case: &'a Case,
    pub now: Instant,
    pub review: Review,
    pub caps: &'a DayCaps,
    pub events: Vec<Event>,
    pub attestations: Vec<Attestation>,
    pub notes: Vec<Note>,
}

impl Summary<'_> {
    fn rows(&self) -> impl Iterator<Item = (&HourReview, Option<&DecidedHour>, &HourCaps)> {
        let caps = self.caps.hours.iter().filter(|caps| self.case.prices.contains_key(&caps.hour.hour()));
        self.review.hours.iter().zip(caps).map(|(checked, caps)| {
            (checked, self.case.decision.as_ref().and_then(|it| it.hours.get(&checked.hour)), caps)
        })
    }

    fn hours(&self, hours: &[Hour]) -> String {
        crate::rules::hours_ending(self.case.day, hours.iter().copied())
    }
}
