//! Findings as every page shows them: by cause, with the details folded away.

use askama::Template;
use itertools::Itertools;

use crate::{
    rules::{
        claims::ClaimRef,
        disputes::{self, findings::DisputeFinding},
        exceptional::findings::{
            Finding,
            causes::{self, Cause, Sighting},
        },
    },
    values::{Day, Labelled, counted, hours_ending},
};

/// More Resources than this are counted, not named, until the details are unfolded.
const MOST_NAMED: usize = 6;

#[derive(Template)]
#[template(path = "claims/findings.html")]
pub struct Findings {
    causes: Vec<Cause>,
}

/// One item of a cause's details.
struct Detail<'a> {
    claim: Option<ClaimRef>,
    place: String,
    message: &'a str,
    rows: &'a [String],
}

impl From<Vec<Cause>> for Findings {
    fn from(causes: Vec<Cause>) -> Self {
        Self { causes }
    }
}

impl Findings {
    pub fn new(day: Day, findings: &[Finding]) -> Self {
        causes::of_day(day, findings).into()
    }

    pub fn of_dispute(findings: &[DisputeFinding]) -> Self {
        disputes::findings::causes(findings).into()
    }

    pub fn is_empty(&self) -> bool {
        self.causes.is_empty()
    }

    fn effects(cause: &Cause) -> String {
        let said = |(label, hours): (&str, usize)| format!("{} in {}", label.to_lowercase(), counted(hours, "hour"));
        cause.effects().into_iter().map(said).join("; ")
    }

    fn reach(cause: &Cause) -> String {
        let sites = cause.sites();
        if sites.is_empty() {
            return when(&cause.sightings.iter().collect_vec());
        }
        let resources = sites.iter().map(|it| &it.resource).sorted().dedup().collect_vec();
        let parts = [
            in_words(sites.iter().map(|it| it.claim)),
            Some(cause.hour_count()).filter(|&hours| hours > 0).map(|it| counted(it, "hour")).unwrap_or_default(),
            days(cause.sightings.iter().filter_map(|it| it.day)),
            if resources.len() > MOST_NAMED {
                counted(resources.len(), "Resource")
            } else {
                resources.iter().join(", ")
            },
        ];
        parts.iter().filter(|part| !part.is_empty()).join(" · ")
    }

    /// Of several claims, one item for each. Of one claim, everything that was found.
    fn details(cause: &Cause) -> Vec<Detail<'_>> {
        let summary = cause.summary();
        let items: Vec<Vec<&Sighting>> = if cause.sites().is_empty() {
            let all = || cause.sightings.iter().chain(&cause.consequences);
            let same = |a: &Sighting, b: &Sighting| (&a.message, &a.rows) == (&b.message, &b.rows);
            let firsts = all().unique_by(|&it| (&it.message, &it.rows));
            firsts.map(|first| all().filter(|it| same(it, first)).collect()).collect()
        } else {
            cause.sightings.chunk_by(|a, b| a.on == b.on).map(|same| same.iter().collect()).collect()
        };
        let details = items.iter().filter_map(|same| {
            let first = *same.first()?;
            let is_new = first.message != summary && same.iter().all(|it| it.message == first.message);
            let site = first.on.as_ref().filter(|_| !first.hours.is_empty()).zip(first.day);
            let site = site.map(|(site, day)| format!("{}, {}, ", site.resource, day.long())).unwrap_or_default();
            Some(Detail {
                claim: first.claim(),
                place: format!("{site}{}", when(same)),
                message: if is_new { &first.message } else { "" },
                rows: if first.on.is_none() { &first.rows } else { &[] },
            })
        });
        details.collect()
    }

    fn paragraphs(cause: &Cause) -> String {
        cause.sightings.iter().chain(&cause.consequences).map(|it| it.paragraph).unique().join("; ")
    }
}

/// The hours of one claim's findings or, where they have none, their days.
fn when(sightings: &[&Sighting]) -> String {
    let hours = sightings.iter().flat_map(|it| &it.hours).copied().unique().collect_vec();
    match sightings.first().and_then(|it| it.day) {
        Some(day) if !hours.is_empty() => hours_ending(day, hours),
        _ => days(sightings.iter().filter_map(|it| it.day)),
    }
}

/// "Thu Jan 15, 2026", or "3 days from Jan 15 to Jan 20, 2026".
pub fn days(days: impl IntoIterator<Item = Day>) -> String {
    match days.into_iter().sorted().dedup().collect_vec().as_slice() {
        [] => String::new(),
        [day] => day.long().to_string(),
        all @ [first, .., last] => {
            format!("{} days from {} to {}", all.len(), first.date().format("%b %-d"), last.date().format("%b %-d, %Y"))
        }
    }
}

/// "35 cases and 1 dispute"
pub fn in_words(claims: impl IntoIterator<Item = ClaimRef>) -> String {
    let kinds = claims.into_iter().unique().map(|it| it.kind).sorted().dedup_with_count();
    let noun = |label: &str| label.to_lowercase().replace("rmr", "RMR");
    match kinds.map(|(count, kind)| counted(count, &noun(kind.label()))).collect_vec().as_slice() {
        [] => counted(0, "case"),
        [only] => only.clone(),
        [rest @ .., last] => format!("{} and {last}", rest.join(", ")),
    }
}
