//! Recording who committed a Resource, hour by hour, and its starts.

use itertools::Itertools;

use crate::{
    platform::error::{Error, Result},
    rules::{
        accounts::access::Permission,
        mail::Topic,
        market::terms::SettlementTerms,
        ruc::commitment::{Commitments, CommittedBy},
    },
    storage::market::{facts, inputs::siblings},
    values::{Day, Labelled, ResourceName, hours_ending},
    workflow::{
        action::{self, Effect, Tx, access},
        costs::duties,
        mail::mailroom,
        settlement::schedule,
    },
};

pub fn get(tx: &mut Tx, name: &ResourceName, day: Day) -> Result<Commitments> {
    access::on_day(tx, name, day, Permission::Read)?;
    Ok(facts::on(tx.db, name, day)?.unwrap_or_default())
}

/// Replaces the day's. With no hour, it takes them back.
pub fn put(tx: &mut Tx, name: &ResourceName, day: Day, commitments: Commitments) -> Result<Effect> {
    let qse = access::on_day(tx, name, day, Permission::Maintain)?;
    let commitments = commitments.checked(day)?;
    check_generators(tx, name, day, &commitments)?;
    check_train(tx, name, day, &commitments)?;
    let run = |&by: &CommittedBy| {
        let hours = commitments.hours_by(by).collect_vec();
        (!hours.is_empty()).then(|| format!("{} ({})", hours_ending(day, hours), by.label()))
    };
    let runs = Some(CommittedBy::ALL.iter().filter_map(run).join("; ")).filter(|it| !it.is_empty());
    let news = format!("the commitments of {name} for {day}: {}", runs.as_deref().unwrap_or("none"));
    let effect = action::facts::put(tx, name, day, runs.and(Some(&commitments)), format!("Recorded {news}"))?;
    if effect != Effect::Unchanged {
        let path = format!("/resources/{name}/ruc/{day}");
        mailroom::tell_qse(
            tx,
            &qse,
            Topic::Commitment,
            &format!("{} has recorded {news}.", mailroom::ercot(tx)),
            &path,
        )?;
        schedule::expect(tx, day)?;
        duties::follow_ruc(tx, name)?;
    }
    Ok(effect)
}

fn check_generators(tx: &mut Tx, name: &ResourceName, day: Day, commitments: &Commitments) -> Result<()> {
    let terms = facts::in_force::<SettlementTerms>(tx.db, Some(name).into(), day)?.remove(name);
    let most_online = commitments.hours.iter().filter_map(|it| it.generators_online).max();
    match (most_online, terms.and_then(|(_, it)| it.generators)) {
        (Some(online), Some(all)) if online > all.get() => Err(Error::invalid(
            "hours",
            format!("{online} generators are on line, and {name} has {all}; Protocol 5.7.1.1(3)"),
        )),
        _ => Ok(()),
    }
}

fn check_train(tx: &mut Tx, name: &ResourceName, day: Day, commitments: &Commitments) -> Result<()> {
    for sibling in siblings(tx.db, name, day)? {
        let theirs = facts::on::<Commitments>(tx.db, &sibling, day)?.unwrap_or_default();
        let shared =
            commitments.hours.iter().map(|it| it.hour).filter(|&hour| theirs.hour(hour).is_some()).collect_vec();
        if !shared.is_empty() {
            let message = format!(
                "A train runs in one configuration at a time, and {sibling} is committed in {}.",
                hours_ending(day, shared)
            );
            return Err(Error::conflict("train_committed", message));
        }
    }
    Ok(())
}
