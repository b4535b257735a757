//! The fuel mix of a Resource's Energy Offer Curve.

use std::collections::BTreeSet;

use serde_json::json;

use super::feed;
use crate::{
    platform::error::{At, Error, Result},
    rules::{costs::verifiable::OfferMix, exceptional::eligibility},
    storage::caps::offers,
    values::{Day, Hour, OperatingHour, ResourceName, hours_ending},
    workflow::action::{Tx, access},
};

/// Sets the mix for hours whose Adjustment Period is open. Without a `mix`, the approved one applies again.
pub fn put(tx: &mut Tx, name: &ResourceName, day: Day, hours: &BTreeSet<Hour>, mix: Option<OfferMix>) -> Result<()> {
    let qse = access::representative(tx, name, day)?;
    mix.iter().try_for_each(OfferMix::check).at("gas_percent")?;
    if hours.is_empty() {
        return Err(Error::invalid("hours", "choose at least one hour"));
    }
    for &hour in hours {
        eligibility::check_adjustment_period(OperatingHour::new(day, hour).at("hours")?, tx.now)
            .map_err(|refusal| Error::conflict(refusal.code(), format!("Hour ending {hour}: {refusal}")))?;
    }
    let earlier = offers::of_day(tx.db, Some(name), day)?;
    let stands = |hour: &Hour| {
        earlier.iter().rfind(|it| it.hours.0.contains(hour)).is_some_and(|it| it.qse == *qse && it.mix.0 == mix)
    };
    if hours.iter().all(stands) {
        return Ok(());
    }
    let stamp = tx.stamp();
    offers::add(tx.db, qse, name, day, hours, mix, stamp)?;
    feed::note_case(tx, qse, name, day)?;
    let summary = format!("Set the offer's fuel mix of {name} for {day}, {}", hours_ending(day, hours.iter().copied()));
    tx.record("offer.put", None, summary, json!({ "resource": name, "day": day, "hours": hours, "mix": mix }))
}
