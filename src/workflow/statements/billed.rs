//! A QSE's own record of what ERCOT billed it.

use crate::{
    platform::error::{Error, Result},
    rules::settlement::billed::Billed,
    storage::settlement::billed,
    values::{Day, Labelled},
    workflow::action::{Effect, Tx},
};

/// Replaces what the QSE had for the same run, Resource and charge type.
pub fn put(tx: &mut Tx, bill: &Billed) -> Result<Effect> {
    let (qse, stamp) = (tx.actor.qse()?, tx.stamp());
    let Billed { day, run, resource, charge_type, .. } = bill;
    if *day >= tx.now.day() {
        return Err(Error::invalid("operating_day", format!("{day} has not ended, so it cannot have been billed")));
    }
    let standing = billed::of(tx.db, qse, *day..=*day)?;
    let before = standing.iter().find(|it| (it.run, &it.resource, it.charge_type) == (*run, resource, *charge_type));
    let effect = Effect::of(before, bill);
    if effect != Effect::Unchanged {
        billed::add(tx.db, qse, bill, stamp)?;
        let summary =
            format!("Entered {charge_type} of {resource} as billed to {qse} on the {} for {day}", run.label());
        tx.record("billed_amounts.put", None, summary, bill)?;
    }
    Ok(effect)
}

/// Takes back all that the QSE has imported for a day, and returns how many that were.
pub fn remove(tx: &mut Tx, day: Day) -> Result<usize> {
    let (qse, stamp) = (tx.actor.qse()?, tx.stamp());
    let standing = billed::of(tx.db, qse, day..=day)?;
    standing.iter().try_for_each(|it| billed::take_back(tx.db, qse, it, stamp))?;
    if !standing.is_empty() {
        tx.record("billed_amounts.removed", None, format!("Removed the amounts billed to {qse} for {day}"), day)?;
    }
    Ok(standing.len())
}
