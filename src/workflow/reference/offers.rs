//! The fuel mix of a Resource's Energy Offer Curve.

use std::collections::BTreeSet;

use serde_json::json;

use super::registry;
use crate::{
    access::Permission,
    app::Tx,
    error::{At, Error, Result},
    rules::{Day, Hour, OperatingHour, ResourceName, costs::OfferMix, eligibility, hours_ending},
    store::costs,
    workflow::caps::feed,
};

/// Sets the mix for hours whose Adjustment Period is open. Without a `mix`, the approved one applies again.
pub fn put(tx: &mut Tx, name: &ResourceName, day: Day, hours: &BTreeSet<Hour>, mix: Option<OfferMix>) -> Result<()> {
    registry::resource(tx, name, Permission::Submit)?;
    mix.iter().try_for_each(OfferMix::check).at("gas_percent")?;
    if hours.is_empty() {
        return Err(Error::invalid("hours", "choose at least one hour"));
    }
    for &hour in hours {
        eligibility::check_adjustment_period(OperatingHour::new(day, hour).at("hours")?, tx.now)
            .map_err(|refusal| Error::conflict(refusal.code(), format!("Hour ending {hour}: {refusal}")))?;
    }
    let stamp = tx.stamp();
    costs::add_offer(tx.db, name, day, hours, mix, stamp)?;
    feed::note(tx, Some(name), &(day..=day))?;
    let summary = format!("Set the offer's fuel mix of {name} for {day}, {}", hours_ending(day, hours.iter().copied()));
    tx.record("offer.put", None, summary, json!({ "resource": name, "day": day, "hours": hours, "mix": mix }))
}
