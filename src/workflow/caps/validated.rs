//! The validated curves, which are stored with their working at each decision and each correction.

use itertools::Itertools;

use crate::{
    platform::error::Result,
    rules::{
        caps::{self, Working},
        exceptional::case::Case,
    },
    storage::exceptional::{
        case_records::{self, ValidatedCurve},
        gaps,
    },
    values::{Instant, hours_ending},
    workflow::action::Tx,
};

/// Works out the curves from the case's last decision, and stores them if they differ.
/// They rest on today's inputs, as far as the case's QSE may read them.
pub fn recalculate(tx: &mut Tx, of: &Case) -> Result<()> {
    let (case, day) = (of.id, of.day);
    let Some(decision) = case_records::last_decision(tx.db, case)? else { return Ok(()) };
    let (market, record) = super::inputs_of(tx, of.into())?;
    let inputs = market.inputs(&record, Instant::END);
    let rulebook = tx.rulebook()?;

    let mut curves = Vec::<ValidatedCurve>::new();
    for (&hour, decided) in &decision.hours {
        // An hour that lacks an input has no curve until the input arrives, which brings us back here.
        let Ok(curve) =
            caps::curve(&rulebook, &inputs, record.offer(hour, Instant::END), decided.approved, Working::Shown)
        else {
            continue;
        };
        match curves.iter_mut().find(|it| it.curve == curve) {
            Some(same) => same.hours.push(hour),
            None => curves.push(ValidatedCurve { hours: vec![hour], curve }),
        }
    }
    let before = case_records::validated_caps(tx.db, case)?;
    if curves == before {
        return Ok(());
    }
    case_records::add_validated_caps(tx.db, case, &curves, tx.now)?;
    let hourly = super::of_case(tx, of)?.hours.into_iter().filter_map(|hour| {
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
