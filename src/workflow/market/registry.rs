//! QSEs and Resources.

use serde_json::json;

use super::representation;
use crate::{
    platform::{
        error::{At, Error, Result},
        gather::All,
    },
    rules::{
        accounts::access::Permission,
        market::{registration::Resource, representation::Entry},
    },
    storage::market::{
        references,
        registry::{self, Qse},
        representations,
    },
    values::{Day, QseCode, ResourceName},
    workflow::{
        action::{Effect, Tx, access},
        caps::feed,
        changes::propagate,
    },
};

/// A QSE sees only itself, unless it keeps the registry.
pub fn qses(tx: &mut Tx) -> Result<Vec<Qse>> {
    let scope = tx.actor.scope()?.filter(|_| !tx.actor.may(Permission::Maintain));
    let mut all = registry::qses(tx.db)?;
    all.retain(|qse| scope.is_none_or(|own| *own == qse.code));
    Ok(all)
}

pub fn put_qse(tx: &mut Tx, qse: &Qse) -> Result<Effect> {
    tx.actor.require(Permission::Maintain)?;
    let effect = Effect::of(registry::qse(tx.db, &qse.code)?.as_ref(), qse);
    if effect != Effect::Unchanged {
        registry::put_qse(tx.db, qse)?;
        tx.record("qse.put", None, format!("Registered QSE {} as {}", qse.code, qse.name), qse)?;
    }
    Ok(effect)
}

/// Registers a QSE under its code if it is unknown, and returns whether it was.
pub fn ensure_qse(tx: &mut Tx, code: &QseCode) -> Result<bool> {
    let unknown = registry::qse(tx.db, code)?.is_none();
    if unknown {
        put_qse(tx, &Qse { code: code.clone(), name: code.parse().at("qse")? })?;
    }
    Ok(unknown)
}

pub fn require_qse(tx: &mut Tx, code: &QseCode) -> Result<()> {
    registry::qse(tx.db, code)?
        .map(drop)
        .ok_or_else(|| Error::invalid("qse", format!("there is no QSE {code}; register it first")))
}

/// As they stand today.
pub fn resources(tx: &mut Tx) -> Result<Vec<Resource>> {
    Ok(access::resources(tx)?.iter().filter_map(|it| it.on(tx.now.day())).collect())
}

/// Registers a Resource, or amends it. Naming another QSE moves it there today.
pub fn put_resource(tx: &mut Tx, resource @ Resource { name, registration }: &Resource) -> Result<Effect> {
    tx.actor.require(Permission::Maintain)?;
    (registration.check().at("lsl"), require_qse(tx, &registration.qse)).all()?;
    let before = registry::resource(tx.db, name)?;
    let effect = Effect::of(before.as_ref().and_then(|it| it.on(tx.now.day())).as_ref(), resource);
    if effect == Effect::Unchanged {
        return Ok(effect);
    }
    tx.record("resource.put", None, format!("Registered {name} to {}", registration.qse), resource)?;
    let (stamp, is_amended) = (tx.stamp(), before.as_ref().is_none_or(|it| it.plant != registration.plant()));
    if is_amended {
        registry::put_plant(tx.db, name, registration.plant(), stamp)?;
    }
    match &before {
        Some(before) => representation::move_today(tx, before, &registration.qse)?,
        None => representations::add(tx.db, name, Day::FIRST, Entry::Set(Some(registration.qse.clone())), stamp)?,
    }
    if is_amended {
        propagate(tx, Some(name), Day::FIRST..=Day::LAST)?;
    }
    Ok(effect)
}

pub fn rename(tx: &mut Tx, name: &ResourceName, to: &ResourceName) -> Result<()> {
    access::registered(tx, name, Permission::Maintain)?;
    if to == name {
        return Ok(());
    } else if registry::resource(tx.db, to)?.is_some() {
        return Err(Error::conflict("resource_exists", format!("{to} is already registered.")));
    }
    give_up_name(tx, name, "renamed")?;
    references::rename(tx.db, name, to)?;
    feed::note(tx, Some(to), &(Day::FIRST..=Day::LAST))?;
    tx.record("resource.renamed", None, format!("Renamed {name} to {to}"), json!({ "resource": name, "name": to }))
}

/// Returns it as it was.
pub fn remove(tx: &mut Tx, name: &ResourceName) -> Result<Resource> {
    let resource = access::resource(tx, name, Permission::Maintain)?;
    give_up_name(tx, name, "removed")?;
    references::remove(tx.db, name)?;
    tx.record("resource.removed", None, format!("Removed {name}"), &resource).map(|()| resource)
}

fn give_up_name(tx: &mut Tx, name: &ResourceName, verb: &str) -> Result<()> {
    let referring = references::to(tx.db, name)?;
    if !referring.is_empty() {
        let message = format!("{name} cannot be {verb}, because it has {}. It can be retired.", referring.join(", "));
        return Err(Error::conflict("resource_in_use", message));
    }
    feed::note(tx, Some(name), &(Day::FIRST..=Day::LAST))
}

/// What keeps the Resource from being renamed or removed.
pub fn references_to(tx: &mut Tx, name: &ResourceName) -> Result<Vec<&'static str>> {
    tx.actor.require(Permission::Maintain)?;
    references::to(tx.db, name)
}
