//! The validated curves, which are stored with their working at each decision and each correction.

use std::ops::RangeInclusive;

use itertools::Itertools;

use super::known::{Market, ResourceRecord};
use crate::{
    app::Tx,
    error::Result,
    rules::{
        Day, Instant, ResourceName,
        cap::{self, Working},
        case::CaseId,
        hours_ending,
    },
    store::{
        case_records::{self, ValidatedCurve},
        cases, gaps,
    },
};

pub fn recalculate_all(tx: &mut Tx, resource: Option<&ResourceName>, days: RangeInclusive<Day>) -> Result<()> {
    for head in cases::heads(tx.db, resource, *days.start(), *days.end())? {
        recalculate(tx, head.id, &head.resource, head.day)?;
    }
    Ok(())
}

/// Works out the curves from the case's last decision and today's inputs, and stores them if they differ.
pub fn recalculate(tx: &mut Tx, case: CaseId, resource: &ResourceName, day: Day) -> Result<()> {
    let Some(decision) = case_records::last_decision(tx.db, case)? else { return Ok(()) };
    let Some(record) = ResourceRecord::load(tx.db, Some(resource), day)?.remove(resource) else { return Ok(()) };
    let inputs = Market::load(tx, day, Instant::END)?.inputs(&record, Instant::END);
    let rulebook = tx.rulebook()?;

    let mut curves = Vec::<ValidatedCurve>::new();
    for (&hour, decided) in &decision.hours {
        // An hour that lacks an input has no curve until the input arrives, which brings us back here.
        let Ok(curve) =
            cap::curve(&rulebook, &inputs, record.offer(hour, Instant::END), decided.approved, Working::Shown)
        else {
            continue;
        };
        match curves.iter_mut().find(|it| it.curve == curve) {
            Some(same) => same.hours.push(hour),
            None => curves.push(ValidatedCurve { hours: vec![hour], curve }),
        }
    }
    let before = case_records::validated_caps(tx.db, &[case], Instant::END)?.remove(&case).unwrap_or_default();
    if curves == before {
        return Ok(());
    }
    case_records::add_validated_caps(tx.db, case, &curves, tx.now)?;
    let hourly = super::of_resource(tx, resource, day, None)?.hours.into_iter().filter_map(|hour| {
        let [_, operational, validated] = hour.peaks();
        Some(operational? - validated?)
    });
    gaps::set(tx.db, case, day, hourly.max().unwrap_or_default())?;
    let caps =
        curves.iter().map(|it| (&it.hours, it.curve.points.iter().map(|point| (point.mw, point.cap)).collect_vec()));
    let verb = if before.is_empty() { "Calculated" } else { "Recalculated" };
    let summary = format!("{verb} the validated cap for {}", hours_ending(day, decision.hours.keys().copied()));
    tx.record("cap.validated", Some(case), summary, caps.collect_vec())
}
