//! What an administrator must do before the first price can be submitted.

use crate::{
    platform::error::Result,
    rules::{
        accounts::access::{Permission, Role},
        market::FuelIndex,
    },
    storage::{
        accounts::users,
        market::{fuel_prices, registry},
    },
    values::Day,
    workflow::action::Tx,
};

pub struct SetUp {
    pub has_resources: bool,
    pub has_fip: bool,
    /// Someone to attest, and someone to decide.
    pub has_users: bool,
}

/// `None` once it is all done.
pub fn progress(tx: &mut Tx) -> Result<Option<SetUp>> {
    tx.actor.require(Permission::Administer)?;
    let mut has = |role| users::active_in_role(tx.db, role).map(|users| !users.is_empty());
    let it = SetUp {
        has_users: has(Role::QseOfficer)? && has(Role::Validator)?,
        has_resources: registry::has_resources(tx.db)?,
        has_fip: fuel_prices::applying(tx.db, FuelIndex::Fip, Day::LAST)?.is_some(),
    };
    Ok((!(it.has_resources && it.has_fip && it.has_users)).then_some(it))
}
