//! A Resource with its Agreements, and who may see which of its days.

use itertools::Itertools;

use crate::{
    platform::error::{Error, Result},
    rules::{
        accounts::access::Permission,
        market::representation::Representation,
        rmr::agreement::{Agreement, Agreements},
    },
    storage::{self, market::representations},
    values::{Day, Month, QseCode, ResourceName},
    workflow::action::Tx,
};

pub struct Unit {
    pub name: ResourceName,
    pub agreements: Agreements,
    pub representation: Representation,
    /// The one QSE whose days the actor sees, or `None` for all.
    scope: Option<QseCode>,
}

impl Unit {
    /// If the actor has the `permission` and is of ERCOT, or of a QSE that has ever represented the Resource.
    pub fn load(tx: &mut Tx, name: &ResourceName, permission: Permission) -> Result<Self> {
        let (scope, representation) = (tx.actor.scope()?.cloned(), representations::of(tx.db, name)?);
        if representation == Representation::default()
            || scope.as_ref().is_some_and(|own| !representation.includes(own))
        {
            return Err(Error::NotFound("Resource"));
        }
        tx.actor.require(permission)?;
        Ok(Self { name: name.clone(), agreements: storage::rmr::agreements(tx.db, name)?, representation, scope })
    }

    /// Those with an Agreement that the actor may see, by name.
    pub fn all(tx: &mut Tx) -> Result<Vec<Self>> {
        let scope = tx.actor.scope()?.cloned();
        let mut units = Self::every(tx)?;
        units.iter_mut().for_each(|unit| unit.scope.clone_from(&scope));
        units.retain(|unit| unit.seen_agreements().next().is_some());
        Ok(units)
    }

    /// Whoever the actor is.
    pub(super) fn every(tx: &mut Tx) -> Result<Vec<Self>> {
        let all = storage::rmr::units(tx.db)?;
        let unit = |(name, agreements)| {
            Ok(Self { representation: representations::of(tx.db, &name)?, name, agreements, scope: None })
        };
        all.into_iter().map(unit).collect()
    }

    pub fn sees(&self, day: Day) -> bool {
        self.scope.as_ref().is_none_or(|own| self.representation.keeper_on(day) == Some(own))
    }

    /// Those with a day that the actor may see, by first day.
    pub fn seen_agreements(&self) -> impl Iterator<Item = (Day, &Agreement)> {
        let all = self.agreements.0.iter().map(|(from, it)| (*from, it));
        all.filter(|(from, it)| from.through(it.through).any(|day| self.sees(day)))
    }

    /// Those with a contracted day that the actor may see, in order.
    pub fn seen_months(&self) -> Vec<Month> {
        self.agreements.months().into_iter().filter(|month| !self.days_by_qse(*month).is_empty()).collect()
    }

    /// The month's contracted days that the actor may see, in order.
    pub fn days_by_qse(&self, month: Month) -> Vec<(QseCode, Vec<Day>)> {
        let days = self.agreements.days_in(month).filter(|day| self.sees(*day));
        let by_qse = days.filter_map(|day| Some((self.representation.keeper_on(day)?.clone(), day))).into_group_map();
        by_qse.into_iter().sorted_by_key(|(_, days)| days.first().copied()).collect()
    }

    /// The Agreement that a day needs.
    pub fn agreement_on(&self, day: Day) -> Result<(Day, &Agreement)> {
        let none = || Error::conflict("no_agreement", format!("{} is under no RMR Agreement on {day}.", self.name));
        self.agreements.on(day).ok_or_else(none)
    }
}
