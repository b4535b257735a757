//! QSEs and Resources.

use super::{Effect, propagate};
use crate::{
    access::Permission,
    app::Tx,
    error::{At, Error, Result},
    rules::{Day, QseCode, ResourceName},
    store::registry::{self, Qse, Resource},
};

pub fn qses(tx: &mut Tx) -> Result<Vec<Qse>> {
    let scope = tx.actor.scope()?;
    let mut all = registry::qses(tx.db)?;
    all.retain(|qse| scope.is_none_or(|own| *own == qse.code));
    Ok(all)
}

pub fn put_qse(tx: &mut Tx, qse: &Qse) -> Result<Effect> {
    tx.actor.require(Permission::Administer)?;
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

pub fn resources(tx: &mut Tx) -> Result<Vec<Resource>> {
    registry::resources(tx.db, tx.actor.scope()?)
}

/// The Resource, if the actor may see it and has the `permission`.
pub fn resource(tx: &mut Tx, name: &ResourceName, permission: Permission) -> Result<Resource> {
    let resource = tx.actor.see(registry::resource(tx.db, name)?)?;
    tx.actor.require(permission)?;
    Ok(resource)
}

pub fn put_resource(tx: &mut Tx, resource: &Resource) -> Result<Effect> {
    tx.actor.require(Permission::Administer)?;
    resource.registration.check().at("lsl")?;
    require_qse(tx, &resource.registration.qse)?;
    let effect = Effect::of(registry::resource(tx.db, &resource.name)?.as_ref(), resource);
    if effect != Effect::Unchanged {
        let stamp = tx.stamp();
        registry::put_resource(tx.db, resource, stamp)?;
        tx.record(
            "resource.put",
            None,
            format!("Registered {} to {}", resource.name, resource.registration.qse),
            resource,
        )?;
        propagate(tx, Some(&resource.name), Day::FIRST..=Day::LAST)?;
    }
    Ok(effect)
}
