//! Findings by cause: each said once, with what follows from it and all that it touches.

use std::collections::BTreeMap;

use itertools::Itertools;

use super::{Finding, LedgerLine};
use crate::{
    rules::claims::{ClaimRef, Docket},
    values::{Day, Hour, Labelled, QseCode, ResourceName},
};

/// A finding on a claim of any kind.
#[derive(Debug, Clone)]
pub struct Sighting {
    /// `None` where only one claim is in view.
    pub on: Option<Site>,
    pub day: Option<Day>,
    pub hours: Vec<Hour>,
    pub label: &'static str,
    /// What holds wherever it is found. It follows the name of the `line`, if there is one.
    pub gist: &'static str,
    pub paragraph: &'static str,
    pub message: String,
    pub rows: Vec<String>,
    pub line: Option<LedgerLine>,
    /// Whether the line does not count toward the price.
    pub leaves_out: bool,
    /// The keys of the lines that it follows from.
    pub follows: Vec<String>,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Site {
    pub claim: ClaimRef,
    pub qse: QseCode,
    pub resource: ResourceName,
}

impl Sighting {
    pub fn new(day: Day, it: &Finding) -> Self {
        Self {
            on: None,
            day: Some(day),
            hours: it.hours.clone(),
            label: it.code.label(),
            gist: it.code.gist(),
            paragraph: it.paragraph,
            message: it.message.clone(),
            rows: it.rows.clone(),
            line: it.line.clone(),
            leaves_out: it.code.leaves_out(),
            follows: it.follows.clone(),
        }
    }

    pub fn on(self, claim: &Docket) -> Self {
        Self {
            on: Some(Site { claim: claim.into(), qse: claim.qse.clone(), resource: claim.resource.clone() }),
            ..self
        }
    }

    pub fn claim(&self) -> Option<ClaimRef> {
        self.on.as_ref().map(|it| it.claim)
    }

    /// Two QSEs may use the same names for different trades.
    fn cause(&self) -> Identity {
        let owner = self.on.as_ref().map(|it| it.qse.clone());
        (self.label, self.line.as_ref().map(|line| (owner, line.key.clone())))
    }
}

type Identity = (&'static str, Option<(Option<QseCode>, String)>);

#[derive(Debug, Clone)]
pub struct Cause {
    pub label: &'static str,
    /// Where the cause itself is found. Never empty.
    pub sightings: Vec<Sighting>,
    pub consequences: Vec<Sighting>,
}

impl Cause {
    /// Its findings' own words, if they all have the same.
    pub fn summary(&self) -> String {
        let Some(first) = self.sightings.first() else { return String::new() };
        match &first.line {
            _ if self.sightings.iter().all(|it| it.message == first.message) => first.message.clone(),
            Some(line) => format!("{} {}", line.name, first.gist),
            None => first.gist.to_owned(),
        }
    }

    /// Each kind of consequence, with the number of hours that it is found in.
    pub fn effects(&self) -> Vec<(&'static str, usize)> {
        let counts = self.consequences.iter().counts_by(|it| it.label);
        self.consequences.iter().map(|it| it.label).unique().filter_map(|it| Some((it, *counts.get(it)?))).collect()
    }

    /// Over all its claims.
    pub fn hour_count(&self) -> usize {
        self.sightings.iter().flat_map(|it| it.hours.iter().map(|hour| (it.claim(), it.day, *hour))).unique().count()
    }

    pub fn sites(&self) -> Vec<&Site> {
        self.sightings.iter().filter_map(|it| it.on.as_ref()).unique_by(|it| it.claim).collect()
    }

    pub fn touches(&self, claim: ClaimRef) -> bool {
        self.sightings.iter().any(|it| it.claim() == Some(claim))
    }
}

/// In the order in which they are first met.
pub fn group(sightings: impl IntoIterator<Item = Sighting>) -> Vec<Cause> {
    let (own, following): (Vec<_>, Vec<_>) = sightings.into_iter().partition(|it| it.follows.is_empty());
    let (mut causes, mut places) = (BTreeMap::<usize, Cause>::new(), BTreeMap::new());
    let mut left_out = BTreeMap::new();
    for it in own {
        let place = *places.entry(it.cause()).or_insert(causes.len());
        left_out.extend(it.line.iter().filter(|_| it.leaves_out).map(|line| ((it.claim(), line.key.clone()), place)));
        let new = || Cause { label: it.label, sightings: Vec::new(), consequences: Vec::new() };
        causes.entry(place).or_insert_with(new).sightings.push(it);
    }
    for it in following {
        for place in it.follows.iter().filter_map(|key| left_out.get(&(it.claim(), key.clone()))).unique() {
            causes.entry(*place).and_modify(|cause| cause.consequences.push(it.clone()));
        }
    }
    causes.into_values().collect()
}

/// Those of one case, or of one ledger.
pub fn of_day(day: Day, findings: &[Finding]) -> Vec<Cause> {
    group(findings.iter().map(|it| Sighting::new(day, it)))
}
