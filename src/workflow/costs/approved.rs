//! Approved verifiable costs and capacity factors.

use serde_json::{Value, json};

use super::{capacity_factors, duties};
use crate::{
    platform::error::{Error, Result},
    rules::{
        accounts::access::Permission,
        costs::{approved::CostSet, verifiable::VerifiableCosts},
        market::registration::Registered,
    },
    storage::{
        costs::approved::{self, Basis, RecordedFactor},
        market::{
            registry, representations,
            series::{CapacityFactors, Entry},
        },
    },
    values::{Day, Month, Percent, ResourceName},
    workflow::{
        action::{Effect, Tx, access},
        changes::{
            propagate,
            series::{self, Told},
        },
    },
};

/// The set that stands for each effective day, latest first. A QSE gets its own, and those that set its days' caps.
pub fn verifiable_costs(tx: &mut Tx, name: &ResourceName) -> Result<Vec<CostSet>> {
    let (scope, sets) = (tx.actor.scope()?, approved::sets(tx.db, name)?);
    let seen = match scope {
        Some(own) => sets.seen_by(own, &representations::of(tx.db, name)?),
        None => sets.standing().collect(),
    };
    if seen.is_empty() {
        access::registered(tx, name, Permission::Read)?;
    }
    Ok(seen.into_iter().cloned().collect())
}

/// The set that is effective from that very day.
pub fn set_of_day(tx: &mut Tx, name: &ResourceName, day: Day) -> Result<Option<VerifiableCosts>> {
    Ok(verifiable_costs(tx, name)?.into_iter().find(|set| set.effective_on == day).map(|set| set.costs))
}

/// Those of every Resource, by name.
pub fn all_verifiable_costs(tx: &mut Tx) -> Result<Vec<CostSet>> {
    let mut all = Vec::new();
    for Registered { name, .. } in registry::resources(tx.db)? {
        match verifiable_costs(tx, &name) {
            Err(Error::NotFound(_)) => {}
            sets => all.extend(sets?.into_iter().rev()),
        }
    }
    Ok(all)
}

/// Enters costs that were approved elsewhere. For a day that already has a set, it corrects that set.
pub fn put_verifiable_costs(
    tx: &mut Tx,
    name: &ResourceName,
    effective_on: Day,
    costs: &VerifiableCosts,
) -> Result<Effect> {
    let Registered { representation, .. } = access::registered(tx, name, Permission::Maintain)?;
    costs.check()?;
    let sets = approved::sets(tx.db, name)?;
    let before = sets.on(effective_on).filter(|set| set.effective_on == effective_on);
    // A program that knows only the costs above LSL must not wipe out the rest of an approved filing.
    let filed = before.filter(|set| costs.is_above_lsl_only() && sets.approval_of(set).filing_id.is_some());
    let costs = &filed.map_or_else(|| costs.clone(), |set| costs.clone().keeping_the_rest_of(&set.costs));
    let effect = Effect::of(before.map(|set| &set.costs), costs);
    if effect != Effect::Unchanged {
        let qse = representation.keeper_on(effective_on.max(tx.now.day())).ok_or(Error::NotFound("Resource"))?.clone();
        adopt(tx, name, effective_on, costs, Basis { qse, filing_id: None, standard_category: None })?;
    }
    Ok(effect)
}

/// Puts approved costs in force, however they were approved.
pub fn adopt(
    tx: &mut Tx,
    name: &ResourceName,
    effective_on: Day,
    approved: &VerifiableCosts,
    basis: Basis,
) -> Result<()> {
    let stamp = tx.stamp();
    let id = approved::add_costs(tx.db, name, effective_on, approved, basis, stamp)?;
    let detail = json!({ "resource": name, "effective_on": effective_on, "costs": approved });
    tx.record("costs.approved", None, format!("Entered verifiable costs of {name}, effective {effective_on}"), detail)?;
    duties::follow_costs(tx, name, id)?;
    capacity_factors::watch(tx)?;
    propagate(tx, Some(name), effective_on..=Day::LAST)
}

/// The factor that stands for each month, latest first.
pub fn capacity_factors(tx: &mut Tx, name: &ResourceName) -> Result<Vec<RecordedFactor>> {
    access::resource(tx, name, Permission::Read)?;
    let mut factors = approved::capacity_factors(tx.db, Some(name))?;
    factors.reverse();
    factors.dedup_by_key(|factor| factor.month);
    Ok(factors)
}

pub fn put_capacity_factor(tx: &mut Tx, name: &ResourceName, month: Month, percent: Percent) -> Result<Effect> {
    series::put_one::<CapacityFactors>(tx, name, month, percent)
}

impl Told for CapacityFactors {
    const ACTION: &str = "capacity_factor.put";
    const NOUN: &str = "capacity factor";

    fn tell((name, month, percent): &Entry<Self>) -> (String, Value) {
        let summary = format!("Set the capacity factor of {name} for {month} to {percent}%");
        (summary, json!({ "resource": name, "month": month, "percent": percent }))
    }

    fn bears_from(month: Month) -> Option<Day> {
        Some(month.first_day())
    }
}
