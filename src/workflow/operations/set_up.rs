//! What a new installation needs before its caps are right.

use std::collections::HashSet;

use itertools::Itertools;
use rust_decimal::Decimal;

use crate::{
    platform::error::Result,
    rules::{
        accounts::access::{Permission, Role},
        caps::Missing,
        market::{FuelIndex, IndexPrice},
    },
    storage::{accounts::users, costs::approved, market::fuel_prices, record::set_up, rulebook::editions},
    values::{Day, Line, ResourceName},
    workflow::{action::Tx, caps, market::registry},
};

/// How things stand for today's caps.
pub struct Progress {
    pub day: Day,
    pub has_qse: bool,
    pub resources: usize,
    pub without_costs: Vec<ResourceName>,
    /// Of those with costs. `None` if the rulebook uses no capacity factor today.
    pub without_factor: Option<Vec<ResourceName>>,
    pub fip: Option<IndexPrice>,
    pub is_fip_stale: bool,
    pub rulebook: Line,
    /// Whether anyone has named it, in place of leaving the default.
    pub is_rulebook_chosen: bool,
    /// Someone to attest, and someone to decide.
    pub missing_roles: Vec<Role>,
    pub sends_mail: bool,
    pub sample: Option<Sample>,
}

/// One Resource's cap, to check against ERCOT's.
pub struct Sample {
    pub resource: ResourceName,
    /// The highest point of its baseline.
    pub cap: Result<Decimal, Missing>,
}

pub fn progress(tx: &mut Tx) -> Result<Progress> {
    tx.actor.require(Permission::Maintain)?;
    let (day, settings, rulebook) = (tx.now.day(), &tx.app.settings, tx.rulebook()?);
    let costed: HashSet<_> = set_up::resources_with_costs(tx.db, day)?.into_iter().collect();
    let factored: HashSet<_> =
        approved::factors_since(tx.db, None, day.month(), tx.now)?.into_iter().map(|it| it.resource).collect();
    let (with_costs, without_costs): (Vec<_>, Vec<_>) =
        registry::resources(tx)?.into_iter().map(|it| it.name).partition(|name| costed.contains(name));
    let fip = fuel_prices::applying(tx.db, FuelIndex::Fip, day)?;
    Ok(Progress {
        day,
        has_qse: !registry::qses(tx)?.is_empty(),
        resources: with_costs.len() + without_costs.len(),
        sample: with_costs.first().or(without_costs.first()).map(|name| sample(tx, name, day)).transpose()?,
        without_costs,
        without_factor: (!rulebook.multipliers.on(day).value.0.is_empty())
            .then(|| with_costs.into_iter().filter(|name| !factored.contains(name)).collect()),
        is_fip_stale: fip.as_ref().is_some_and(|it| it.day.plus(settings.fip_stale_days) < day),
        fip,
        rulebook: rulebook.name.clone(),
        is_rulebook_chosen: settings.rulebook.is_some()
            || editions(tx.db)?.pop().is_some_and(|it| it.setting.is_none()),
        missing_roles: missing_roles(tx)?,
        sends_mail: settings.sends_mail(),
    })
}

fn sample(tx: &mut Tx, resource: &ResourceName, day: Day) -> Result<Sample> {
    let hours = caps::of_resource(tx, resource, day, None)?.hours;
    let cap = hours.into_iter().map(|hour| hour.baseline).fold_ok(None, |highest, curve| highest.max(curve.peak()));
    Ok(Sample { resource: resource.clone(), cap: cap.map(Option::unwrap_or_default) })
}

fn missing_roles(tx: &mut Tx) -> Result<Vec<Role>> {
    let needed: &[Role] = if tx.app.is_in_house() { &[Role::QseOfficer] } else { &[Role::QseOfficer, Role::Validator] };
    let mut missing = Vec::new();
    for &role in needed {
        if users::active_in_role(tx.db, role)?.is_empty() {
            missing.push(role);
        }
    }
    Ok(missing)
}

/// Only a person can say so: a Resource may rightly have no costs, and an installation no mail.
pub fn finish(tx: &mut Tx) -> Result<()> {
    tx.actor.require(Permission::Maintain)?;
    if is_finished(tx)? {
        return Ok(());
    }
    set_up::finish(tx.db)?;
    tx.record("set_up.finished", None, "Put the set-up list away", ())
}

pub fn is_finished(tx: &mut Tx) -> Result<bool> {
    set_up::is_finished(tx.db)
}
