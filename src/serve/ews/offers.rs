//! The verbs on a `ThreePartOffer`, as calls to the workflow.

use std::collections::BTreeSet;

use itertools::Itertools;

use super::{
    answer::{Answer, Status},
    bids::Found,
    mrid::{Mrid, Product},
    offer::Tpo,
};
use crate::{
    exchange::imports::offers_refused,
    platform::error::{Error, Fault, Result},
    storage::caps::offers as stored,
    values::{Day, OperatingHour},
    workflow::{action::Tx, caps::offers},
};

/// Why the offer is refused. With no reason, it has been taken.
fn take(tx: &mut Tx, day: Day, offer: &Tpo) -> Result<Vec<String>> {
    let Some(name) = offer.resource.as_ref().filter(|_| offer.flaws.is_empty()) else {
        return Ok(offer.flaws.iter().map(ToString::to_string).collect());
    };
    let judged = offers::submit_whole(tx, name, day, &offer.tenders);
    judged.map(|judged| offers_refused(day, &judged)).or_else(|error| Ok(vec![reason(error, day)?]))
}

/// The workflow refuses before it changes anything, so the other bids can go on.
fn reason(error: Error, day: Day) -> Result<String> {
    match error {
        Error::NotFound(_) => Ok(format!("unknown_resource: Your QSE represents no such Resource on {day}.")),
        Error::Conflict { .. } | Error::Invalid(_) => Ok(format!("{}: {error}", error.code())),
        _ => Err(error),
    }
}

pub fn submit(tx: &mut Tx, day: Day, offer: Tpo) -> Result<Answer> {
    // Each offer stands alone, and the same one again changes nothing.
    tx.give_way()?;
    let (qse, reasons) = (tx.actor.qse()?, take(tx, day, &offer)?);
    Ok(Answer {
        product: Product::Tpo,
        mrid: offer.resource.map(|name| Mrid::of(qse, day, Product::Tpo, &name)),
        external_id: offer.external_id,
        status: if reasons.is_empty() { Status::Offered(Vec::new()) } else { Status::Errors(reasons) },
    })
}

/// An offer has no receipt on which to read of its refusal, so one that would be refused refuses its file.
pub fn take_from_file(tx: &mut Tx, day: Day, all: &[Tpo]) -> Result<()> {
    for is_try in [true, false] {
        let mut faults = Vec::new();
        for (offer, number) in all.iter().zip(1..) {
            tx.give_way()?;
            let reasons = tx.keep_if(|_| !is_try, |tx| take(tx, day, offer))?;
            faults.extend(reasons.iter().map(|it| Fault::new("file", format_args!("ThreePartOffer {number}: {it}"))));
        }
        if !faults.is_empty() {
            faults.truncate(50);
            return Err(Error::Invalid(faults));
        }
    }
    Ok(())
}

fn found(mrid: Mrid, status: Status) -> Answer {
    Answer { product: Product::Tpo, mrid: Some(mrid), external_id: None, status }
}

pub fn get(tx: &mut Tx, id: &Mrid) -> Result<Vec<Found>> {
    let ids = match id.resource() {
        Some(_) => vec![id.clone()],
        None => stored::offered(tx.db, Some(&id.qse), id.day..=id.day)?.iter().map(|(_, it)| id.whole(it)).collect(),
    };
    let mut all = Vec::new();
    for (id, name) in ids.iter().filter_map(|id| Some((id, id.resource()?))) {
        let mut standing = stored::standing(tx.db, &id.qse, name, id.day)?;
        standing.retain(|hour, _| id.covers(*hour));
        let Some(latest) = standing.values().map(|it| it.recorded_at).max() else { continue };
        let hours = OperatingHour::all(id.day).filter_map(|at| Some((at, standing.remove(&at.hour())?.offer)));
        all.push((found(id.clone(), Status::Offered(hours.collect_vec())), Some(latest)));
    }
    Ok(all)
}

pub fn cancel(tx: &mut Tx, id: &Mrid) -> Result<Vec<Found>> {
    let Some(name) = id.resource() else { return Ok(Vec::new()) };
    let standing = stored::standing(tx.db, &id.qse, name, id.day)?.into_keys();
    let hours: BTreeSet<_> = standing.filter(|hour| id.covers(*hour)).collect();
    let status = if hours.is_empty() {
        let was_made = |it: &stored::RecordedOffer| it.qse == id.qse && it.hours.0.iter().any(|hour| id.covers(*hour));
        // So that a client which missed the answer can ask again.
        stored::of_day(tx.db, Some(name), id.day)?.iter().any(was_made).then_some(Status::Canceled)
    } else {
        Some(match offers::withdraw(tx, name, id.day, &hours) {
            Ok(_) => Status::Canceled,
            Err(error) => Status::Errors(vec![reason(error, id.day)?]),
        })
    };
    Ok(status.into_iter().map(|status| (found(id.clone(), status), None)).collect())
}
