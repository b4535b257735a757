//! Entering, correcting and removing an RMR Agreement.

use itertools::Itertools;

use super::{opening, unit::Unit};
use crate::{
    platform::error::{Error, Result},
    rules::{accounts::access::Permission, mail::Topic, rmr::agreement::Agreement},
    values::{Day, ResourceName},
    workflow::{
        action::{Effect, Tx, facts},
        mail::mailroom,
    },
};

pub fn put(tx: &mut Tx, name: &ResourceName, from: Day, agreement: Agreement) -> Result<Effect> {
    let mut unit = Unit::load(tx, name, Permission::Maintain)?;
    let agreement = agreement.checked(from)?;
    let through = agreement.through;
    if let Some((first, other)) = unit.agreements.overlapping(from, through) {
        let message = format!(
            "{name} already has an Agreement from {first} through {}. Shorten or remove that one first.",
            other.through
        );
        return Err(Error::conflict("agreements_overlap", message));
    }
    let terms = format!("RMR Agreement of {name}, from {from} through {through}");
    let effect = facts::put(tx, name, from, Some(&agreement), format!("Saved the {terms}"))?;
    if effect != Effect::Unchanged {
        let before = unit.agreements.0.insert(from, agreement).map_or(through, |it| it.through);
        let verb = if effect == Effect::New { "entered" } else { "corrected" };
        let news = format!("{} {verb} the {terms}.", mailroom::ercot(tx));
        tell(tx, &unit, (from, through.max(before)), &news)?;
        opening::begin(tx, &unit, from, through)?;
    }
    Ok(effect)
}

/// For one that was entered by mistake. To end an Agreement early, correct its last day.
pub fn remove(tx: &mut Tx, name: &ResourceName, from: Day) -> Result<()> {
    let mut unit = Unit::load(tx, name, Permission::Maintain)?;
    let Agreement { through, .. } = unit.agreements.0.remove(&from).ok_or(Error::NotFound("RMR Agreement"))?;
    let terms = format!("RMR Agreement of {name}, from {from} through {through}");
    facts::put::<Agreement>(tx, name, from, None, format!("Removed the {terms}"))?;
    tell(tx, &unit, (from, through), &format!("{} removed the {terms}.", mailroom::ercot(tx)))?;
    opening::reconcile(tx, &unit)
}

fn tell(tx: &mut Tx, unit: &Unit, (from, through): (Day, Day), news: &str) -> Result<()> {
    let mut keepers = from.through(through).filter_map(|day| unit.representation.keeper_on(day)).unique();
    keepers.try_for_each(|qse| mailroom::tell_qse(tx, qse, Topic::Rmr, news, "/rmr"))
}
