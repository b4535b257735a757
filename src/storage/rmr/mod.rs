//! RMR Agreements, what is recorded under them, and their filings.

pub mod filings;

use std::{collections::BTreeMap, ops::RangeInclusive};

use crate::{
    platform::error::Result,
    rules::{
        caps::agreed::AgreedCosts,
        rmr::{
            agreement::{Agreement, Agreements},
            records::{
                Availability, BalancingEnergy, CapacityTest, Forecasts, FuelApproval, Misconduct, PriceProposal,
                RevisedOm, RevisedPrice,
            },
        },
    },
    storage::{
        db::{Among, Db},
        market::facts::{self, ByDay, Fact},
    },
    values::{Day, ResourceName},
};

macro_rules! kinds {
    ($($fact:ty = $kind:literal,)+) => {$(
        impl Fact for $fact {
            const KIND: &str = $kind;
        }
    )+};
}

kinds! {
    Agreement = "rmr_agreement",
    CapacityTest = "capacity_test",
    Availability = "rmr_availability",
    Misconduct = "rmr_misconduct",
    FuelApproval = "rmr_fuel_approval",
    PriceProposal = "rmr_price_proposal",
    RevisedOm = "rmr_revised_om",
    RevisedPrice = "rmr_revised_price",
    BalancingEnergy = "rmr_balancing_energy",
    Forecasts = "rmr_forecasts",
}

pub const EVER: RangeInclusive<Day> = Day::FIRST..=Day::LAST;

fn bare<F>(recorded: ByDay<F>) -> BTreeMap<Day, F> {
    recorded.into_iter().map(|(day, it)| (day, it.fact)).collect()
}

/// Without who recorded them, and when.
pub fn by_day<F: Fact>(db: &mut Db, name: &ResourceName, days: RangeInclusive<Day>) -> Result<BTreeMap<Day, F>> {
    facts::of(db, name, days).map(bare)
}

pub fn agreements(db: &mut Db, name: &ResourceName) -> Result<Agreements> {
    by_day(db, name, EVER).map(Agreements)
}

/// Every Resource that has had an Agreement, or will.
pub fn units(db: &mut Db) -> Result<BTreeMap<ResourceName, Agreements>> {
    Ok(facts::among(db, Among::All, EVER)?.into_iter().map(|(name, own)| (name, Agreements(bare(own)))).collect())
}

/// Of each of these Resources that is under an Agreement on the day.
pub fn agreed_costs(db: &mut Db, among: Among, day: Day) -> Result<BTreeMap<ResourceName, AgreedCosts>> {
    let mut all = BTreeMap::new();
    for (name, (from, agreement)) in facts::in_force::<Agreement>(db, among, day)? {
        if day <= agreement.through {
            let revised = by_day(db, &name, from..=day)?.pop_last().map(|(_, it)| it);
            all.insert(name, agreement.agreed_costs(from, revised));
        }
    }
    Ok(all)
}
