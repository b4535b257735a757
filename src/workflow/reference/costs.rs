//! Approved verifiable costs and capacity factors.

use serde_json::json;

use super::{Effect, propagate, registry};
use crate::{
    access::Permission,
    app::Tx,
    error::{At, Error, Result},
    rules::{
        Day, Month, Percent, ResourceName,
        costs::{UpdateNotice, VerifiableCosts},
    },
    store::{
        costs::{self, RecordedCosts, RecordedFactor, SentNotice},
        outbox::Topic,
    },
    workflow::mailroom,
};

/// The set that stands for each effective day, latest first.
pub fn verifiable_costs(tx: &mut Tx, name: &ResourceName) -> Result<Vec<RecordedCosts>> {
    registry::resource(tx, name, Permission::Read)?;
    let mut sets = costs::verifiable_costs(tx.db, Some(name))?;
    sets.reverse();
    sets.dedup_by_key(|set| set.effective_on);
    Ok(sets)
}

pub fn put_verifiable_costs(
    tx: &mut Tx,
    name: &ResourceName,
    effective_on: Day,
    approved: &VerifiableCosts,
) -> Result<Effect> {
    registry::resource(tx, name, Permission::Administer)?;
    approved.check().at("gas_percent")?;
    let before = verifiable_costs(tx, name)?.into_iter().find(|set| set.effective_on == effective_on);
    let effect = Effect::of(before.as_ref().map(|set| &set.costs.0), approved);
    if effect == Effect::Unchanged {
        return Ok(effect);
    }
    let stamp = tx.stamp();
    costs::add_costs(tx.db, name, effective_on, approved, stamp)?;
    answer_update_notices(tx, name)?;
    let detail = json!({ "resource": name, "effective_on": effective_on, "costs": approved });
    tx.record("costs.approved", None, format!("Entered verifiable costs of {name}, effective {effective_on}"), detail)?;
    propagate(tx, Some(name), effective_on..=Day::LAST)?;
    Ok(effect)
}

fn answer_update_notices(tx: &mut Tx, name: &ResourceName) -> Result<()> {
    for notice in costs::update_notices(tx.db, Some(name))? {
        if notice.answered_at.is_none() && tx.now.day() <= notice.dates().due_on {
            costs::answer_update_notice(tx.db, notice.id, tx.now)?;
        }
    }
    Ok(())
}

pub fn update_notices(tx: &mut Tx, name: &ResourceName) -> Result<Vec<SentNotice>> {
    registry::resource(tx, name, Permission::Read)?;
    costs::update_notices(tx.db, Some(name))
}

/// Gives the QSE 30 days to update the Resource's costs (Protocol 5.6.1).
pub fn send_update_notice(tx: &mut Tx, name: &ResourceName) -> Result<UpdateNotice> {
    let resource = registry::resource(tx, name, Permission::Administer)?;
    let latest = costs::verifiable_costs(tx.db, Some(name))?.iter().map(|set| set.id).max();
    let latest = latest
        .ok_or_else(|| Error::conflict("no_verifiable_costs", format!("{name} has no approved costs to update.")))?;
    costs::add_update_notice(tx.db, name, latest, tx.now)?;
    let dates @ UpdateNotice { due_on, reverts_on } = UpdateNotice::sent_on(tx.now.day());
    tx.record("costs.update_notice", None, format!("Asked for updated costs of {name} by {due_on}"), dates)?;
    let news =
        format!("{name}: file updated verifiable costs by {due_on}, or its O&M counts as zero from {reverts_on}.");
    mailroom::tell_qse(tx, &resource.registration.qse, Topic::Costs, &news, &format!("/resources/{name}"))?;
    Ok(dates)
}

/// The factor that stands for each month, latest first.
pub fn capacity_factors(tx: &mut Tx, name: &ResourceName) -> Result<Vec<RecordedFactor>> {
    registry::resource(tx, name, Permission::Read)?;
    let mut factors = costs::capacity_factors(tx.db, Some(name))?;
    factors.reverse();
    factors.dedup_by_key(|factor| factor.month);
    Ok(factors)
}

pub fn put_capacity_factor(tx: &mut Tx, name: &ResourceName, month: Month, percent: Percent) -> Result<Effect> {
    registry::resource(tx, name, Permission::Administer)?;
    let before = capacity_factors(tx, name)?.into_iter().find(|factor| factor.month == month);
    let effect = Effect::of(before.as_ref().map(|factor| &factor.percent), &percent);
    if effect != Effect::Unchanged {
        let stamp = tx.stamp();
        costs::add_capacity_factor(tx.db, name, month, percent, stamp)?;
        let detail = json!({ "resource": name, "month": month, "percent": percent });
        tx.record(
            "capacity_factor.put",
            None,
            format!("Set the capacity factor of {name} for {month} to {percent}%"),
            detail,
        )?;
        propagate(tx, Some(name), month.first_day()..=Day::LAST)?;
    }
    Ok(effect)
}
