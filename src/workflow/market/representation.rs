//! Moving a Resource between QSEs, retiring it, and correcting either.

use std::ops::RangeInclusive;

use itertools::Itertools;
use serde::Serialize;
use serde_json::json;
use utoipa::ToSchema;

use super::registry;
use crate::{
    platform::error::{Error, Result},
    rules::{
        accounts::access::Permission,
        mail::Topic,
        market::{
            registration::Registered,
            representation::{Entry, Representation},
        },
    },
    storage::{
        caps::cap_changes,
        costs::approved,
        exceptional::cases,
        market::{references, representations},
    },
    values::{Day, QseCode, ResourceName},
    workflow::{
        action::{Effect, Tx, access},
        caps::feed,
        changes::propagate,
        costs::duties,
        mail::mailroom,
        rmr,
    },
};

#[derive(Debug, Serialize, ToSchema)]
pub struct Tenure {
    /// `None` for the first.
    pub from: Option<Day>,
    /// `None` for the last.
    pub through: Option<Day>,
    /// `None` while it is retired.
    pub qse: Option<QseCode>,
}

/// In order. A QSE gets its own, and any retirement.
pub fn tenures(tx: &mut Tx, name: &ResourceName) -> Result<Vec<Tenure>> {
    let (representation, scope) = (access::registered(tx, name, Permission::Read)?.representation, tx.actor.scope()?);
    let seen = representation.tenures().filter(|(_, qse)| scope.is_none() || qse.is_none() || scope == *qse);
    let tenure = |(days, qse): (RangeInclusive<Day>, Option<&QseCode>)| Tenure {
        from: Some(*days.start()).filter(|day| *day != Day::FIRST),
        through: Some(*days.end()).filter(|day| *day != Day::LAST),
        qse: qse.cloned(),
    };
    Ok(seen.map(tenure).collect())
}

/// Every tenure in one line, for an administrator.
pub fn describe(tx: &mut Tx, name: &ResourceName) -> Result<String> {
    Ok(in_words(&access::registered(tx, name, Permission::Maintain)?.representation))
}

/// The QSE represents the Resource from that day until the next entry.
pub fn put(tx: &mut Tx, name: &ResourceName, from: Day, qse: &QseCode) -> Result<Effect> {
    let resource = access::registered(tx, name, Permission::Maintain)?;
    registry::require_qse(tx, qse)?;
    // Nobody has a Resource before it exists.
    let from = if from <= resource.plant.commercial_operations_date.min(tx.now.day()) { Day::FIRST } else { from };
    change(tx, &resource, from, Entry::Set(Some(qse.clone())), false)
}

/// Gives the whole tenure that `day` falls in to the QSE that should have had it.
pub fn correct(tx: &mut Tx, name: &ResourceName, day: Day, qse: &QseCode) -> Result<Effect> {
    let resource = access::registered(tx, name, Permission::Maintain)?;
    registry::require_qse(tx, qse)?;
    if resource.representation.on(day).is_none() {
        return Err(Error::conflict(
            "resource_retired",
            format!("{name} is retired on {day}, so there is no QSE to correct."),
        ));
    }
    change(tx, &resource, resource.representation.since(day), Entry::Set(Some(qse.clone())), true)
}

/// It has no cap, and takes no price, from that day on.
pub fn retire(tx: &mut Tx, name: &ResourceName, from: Day) -> Result<Effect> {
    let resource = access::registered(tx, name, Permission::Maintain)?;
    if from <= resource.plant.commercial_operations_date {
        return Err(Error::invalid("retired_from", "choose a day after its Commercial Operations Date"));
    }
    let later =
        resource.representation.tenures().find_map(|(days, qse)| Some((*days.start(), qse?)).filter(|it| it.0 > from));
    if let Some((day, qse)) = later {
        return Err(Error::conflict(
            "move_follows",
            format!("{qse} represents {name} from {day}. Take that back first."),
        ));
    }
    let priced = cases::between(tx.db, Some(name), from, Day::LAST)?.into_iter().filter(|case| !case.prices.is_empty());
    if let Some(day) = priced.map(|case| case.day).max() {
        return Err(Error::conflict(
            "resource_in_use",
            format!("{name} has prices in force for {day}. Retire it from a later day."),
        ));
    }
    // A second date corrects the first, whether it is earlier or later.
    let last = resource.representation.since(Day::LAST);
    let working = match resource.representation.on(last) {
        None => resource.representation.with(last, Entry::Struck),
        Some(_) => resource.representation.clone(),
    };
    keep(tx, &resource, &working.with(from, Entry::Set(None)), false)
}

/// Takes back the move or retirement that begins on that day.
pub fn take_back(tx: &mut Tx, name: &ResourceName, from: Day) -> Result<Effect> {
    let resource = access::registered(tx, name, Permission::Maintain)?;
    if from == Day::FIRST || resource.representation.since(from) != from {
        return Err(Error::NotFound("move or retirement on that day"));
    }
    change(tx, &resource, from, Entry::Struck, false)
}

/// A move with no date. It is taken for a correction if the first QSE has nothing there that could be its own.
pub(super) fn move_today(tx: &mut Tx, resource: &Registered, qse: &QseCode) -> Result<()> {
    let Registered { name, representation, .. } = resource;
    let today = tx.now.day();
    let Some(holder) = representation.keeper_on(today).filter(|holder| *holder != qse) else { return Ok(()) };
    if representation.on(today).is_none() {
        return Err(Error::conflict("resource_retired", format!("{name} is retired, and stays with {holder}.")));
    }
    let is_mistake = representation.since(today) == Day::FIRST
        && !references::has_entered(tx.db, holder, name)?
        && (approved::sets(tx.db, name)?.0.is_empty()
            || representations::first_recorded_at(tx.db, name)?.day() == today);
    change(tx, resource, if is_mistake { Day::FIRST } else { today }, Entry::Set(Some(qse.clone())), is_mistake)
        .map(drop)
}

fn change(tx: &mut Tx, resource: &Registered, from: Day, entry: Entry, is_mistake: bool) -> Result<Effect> {
    keep(tx, resource, &resource.representation.with(from, entry), is_mistake)
}

fn keep(tx: &mut Tx, resource: &Registered, after: &Representation, is_mistake: bool) -> Result<Effect> {
    let Registered { name, representation: before, .. } = resource;
    let entries = before.entries_toward(after);
    let Some(&(mut from, _)) = entries.first() else { return Ok(Effect::Unchanged) };
    let stamp = tx.stamp();
    feed::note(tx, Some(name), &(from..=Day::LAST))?;
    entries.into_iter().try_for_each(|(day, entry)| representations::add(tx.db, name, day, entry, stamp))?;
    let told = after.tenures().map(|(days, qse)| json!({ "from": days.start(), "qse": qse })).collect_vec();
    let summary = format!("Set the representation of {name}: {}", in_words(after));
    tx.record(
        "resource.represented",
        None,
        summary,
        json!({ "resource": name, "tenures": told, "correction": is_mistake }),
    )?;

    for qse in before.tenures().chain(after.tenures()).filter_map(|(_, qse)| qse).unique() {
        if before.days_of(qse).eq(after.days_of(qse)) {
            continue;
        }
        if is_mistake || !(after.includes(qse) || references::has_entered(tx.db, qse, name)?) {
            take_from(tx, name, qse, after)?;
            // Its costs may reach back before the days that changed hands.
            from = Day::FIRST;
        }
        tell(tx, name, qse, after)?;
    }
    rmr::follow(tx)?;
    propagate(tx, Some(name), from..=Day::LAST).map(|()| Effect::Changed)
}

/// What ERCOT entered for a QSE that never had those days goes to the one that did. What a QSE entered stays its own.
fn take_from(tx: &mut Tx, name: &ResourceName, wrong: &QseCode, after: &Representation) -> Result<()> {
    for set in approved::sets(tx.db, name)?.0.iter().filter(|it| it.qse == *wrong && it.filing_id.is_none()) {
        if let Some(owner) = after.keeper_on(set.effective_on.max(set.recorded_at.day())) {
            approved::give_costs(tx.db, set.id, owner)?;
        }
    }
    match after.keeper_on(tx.now.day()) {
        Some(keeper) if !after.includes(wrong) => cap_changes::give(tx.db, name, wrong, keeper),
        _ => Ok(()),
    }
}

fn tell(tx: &mut Tx, name: &ResourceName, qse: &QseCode, after: &Representation) -> Result<()> {
    let days = after.days_of(qse).map(|days| span(&days)).join(", and ");
    let mut news = if days.is_empty() {
        format!("{qse} does not represent {name}.")
    } else {
        format!("{qse} represents {name} {days}.")
    };
    if after.present_and_coming(tx.now.day()).contains(qse) {
        for duty in duties::outstanding(tx, Some(name))? {
            news += &format!("\nStill owed: {}", duties::demand(&duty));
        }
    }
    mailroom::tell_qse(tx, qse, Topic::Representation, &news, "/resources")
}

fn in_words(representation: &Representation) -> String {
    representation.tenures().map(|(days, qse)| format!("{} {}", qse.map_or("retired", |it| it), span(&days))).join("; ")
}

fn span(days: &RangeInclusive<Day>) -> String {
    match (*days.start(), *days.end()) {
        (Day::FIRST, Day::LAST) => "on all days".to_owned(),
        (Day::FIRST, through) => format!("through {through}"),
        (from, Day::LAST) => format!("from {from}"),
        (from, through) => format!("from {from} through {through}"),
    }
}
