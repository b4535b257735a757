//! Which Resources an actor may see and act for. What a QSE has entered is its own, and needs no Resource to be read.

use itertools::Itertools;

use super::Tx;
use crate::{
    platform::error::{Error, Result},
    rules::{
        accounts::access::{Actor, Permission},
        claims::deadlines,
        market::{
            registration::{Registered, Resource},
            representation::Representation,
        },
    },
    storage::market::{registry, representations},
    values::{Day, Instant, QseCode, ResourceName},
};

const UNKNOWN: Error = Error::NotFound("Resource");

fn is_seen(tx: &Tx, resource: &Registered) -> Result<bool> {
    Ok(tx.actor.scope()?.is_none_or(|own| resource.representation.present_and_coming(tx.now.day()).contains(own)))
}

/// By name. A QSE sees those that it represents, or is about to.
pub fn resources(tx: &mut Tx) -> Result<Vec<Registered>> {
    tx.actor.require(Permission::Read)?;
    let all = registry::resources(tx.db)?.into_iter();
    all.filter_map(|it| is_seen(tx, &it).map(|seen| seen.then_some(it)).transpose()).collect()
}

/// The Resource, if the actor may see it and has the `permission`.
pub fn registered(tx: &mut Tx, name: &ResourceName, permission: Permission) -> Result<Registered> {
    tx.actor.require(Permission::Read)?;
    let resource = registry::resource(tx.db, name)?.ok_or(UNKNOWN)?;
    is_seen(tx, &resource)?.then_some(()).ok_or(UNKNOWN)?;
    tx.actor.require(permission).map(|()| resource)
}

/// Like [`registered`], as it stands today.
pub fn resource(tx: &mut Tx, name: &ResourceName, permission: Permission) -> Result<Resource> {
    registered(tx, name, permission)?.on(tx.now.day()).ok_or(UNKNOWN)
}

/// The QSE that has the Resource on that Operating Day, if the actor may see that day and has the `permission`.
pub fn on_day(tx: &mut Tx, name: &ResourceName, day: Day, permission: Permission) -> Result<QseCode> {
    tx.actor.require(Permission::Read)?;
    let (scope, keeper) = (tx.actor.scope()?, representations::of(tx.db, name)?.keeper_on(day).cloned());
    let keeper = keeper.filter(|qse| scope.is_none_or(|own| own == qse)).ok_or(UNKNOWN)?;
    tx.actor.require(permission).map(|()| keeper)
}

/// The actor's QSE, if it represents the Resource on that Operating Day.
pub fn representative<'a>(tx: &mut Tx<'a>, name: &ResourceName, day: Day) -> Result<&'a QseCode> {
    represents(tx.actor, name, representations::among(tx.db, Some(name).into())?.get(name), day)
}

/// Like [`representative`], with the Resource's `representation` at hand, if there is such a Resource.
pub fn represents<'a>(
    actor: &'a Actor,
    name: &ResourceName,
    representation: Option<&Representation>,
    day: Day,
) -> Result<&'a QseCode> {
    let (scope, representation) = (actor.scope()?, representation.ok_or(UNKNOWN)?);
    if scope.is_some_and(|own| representation.keeper_on(day) != Some(own)) {
        return Err(UNKNOWN);
    }
    let qse = actor.qse()?;
    representation.on(day).map(|_| qse).ok_or_else(|| {
        Error::conflict("resource_retired", format!("{name} is retired from {}.", representation.since(day)))
    })
}

/// The names of the Resources that the actor's QSE represents on an Operating Day.
pub fn fleet_on(tx: &mut Tx, day: Day) -> Result<Vec<ResourceName>> {
    let qse = tx.actor.qse()?;
    Ok(registry::resources(tx.db)?
        .into_iter()
        .filter(|it| it.representation.on(day) == Some(qse))
        .map(|it| it.name)
        .collect())
}

/// For what ERCOT publishes. In house nothing is public.
pub fn require_public(tx: &Tx) -> Result<()> {
    if tx.app.is_in_house() { tx.actor.require(Permission::Read) } else { Ok(()) }
}

/// For what only ERCOT's own installation has. In house there is no such page.
pub fn require_ercots(tx: &Tx) -> Result<()> {
    require_public(tx)?;
    if tx.app.is_in_house() { Err(Error::NotFound("page")) } else { Ok(()) }
}

/// Passes on the value of a field that ERCOT's own installation refuses.
pub fn in_house_only<T>(tx: &Tx, place: &str, given: Option<T>) -> Result<Option<T>> {
    if given.is_some() && !tx.app.is_in_house() {
        return Err(Error::invalid(place, "only a QSE's own installation takes this"));
    }
    Ok(given)
}

/// The day on which ERCOT did something, as in-house staff give it in the field `place`. `None` stands for now.
pub fn ercot_acted_at(tx: &Tx, place: &str, day: Option<Day>, not_before: Day) -> Result<Instant> {
    match in_house_only(tx, place, day)? {
        None => Ok(tx.now),
        Some(day) if !(not_before..=tx.now.day()).contains(&day) => {
            Err(Error::invalid(place, format!("choose a day from {not_before} to today")))
        }
        Some(day) => Ok(deadlines::close_of(day).min(tx.now)),
    }
}
