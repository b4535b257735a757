//! Approved verifiable costs and capacity factors.

use serde_json::json;

use super::{Effect, propagate, registry};
use crate::{
    access::Permission,
    app::Tx,
    error::{At, Result},
    rules::{Day, Month, Percent, ResourceName, costs::VerifiableCosts},
    store::{
        costs::{self, Basis, RecordedCosts, RecordedFactor},
        jobs::{self, Job},
    },
    workflow::inputs::{capacity_factors, duties},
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
    // The same figures again still count as the answer to an update notice.
    duties::answer(tx, name)?;
    if effect != Effect::Unchanged {
        adopt(tx, name, effective_on, approved, Basis::default())?;
    }
    Ok(effect)
}

/// Puts approved costs in force, however they were approved.
pub(in crate::workflow) fn adopt(
    tx: &mut Tx,
    name: &ResourceName,
    effective_on: Day,
    approved: &VerifiableCosts,
    basis: Basis,
) -> Result<()> {
    let stamp = tx.stamp();
    let id = costs::add_costs(tx.db, name, effective_on, approved, basis, stamp)?;
    let detail = json!({ "resource": name, "effective_on": effective_on, "costs": approved });
    tx.record("costs.approved", None, format!("Entered verifiable costs of {name}, effective {effective_on}"), detail)?;
    jobs::schedule(tx.db, Job::CostsAge(id), tx.now.day().plus_years(5).at(9))?;
    capacity_factors::watch(tx)?;
    propagate(tx, Some(name), effective_on..=Day::LAST)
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
