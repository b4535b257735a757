//! What ERCOT records of an RMR unit by day. Each can be corrected, or taken back.

use std::{collections::BTreeMap, ops::RangeInclusive};

use itertools::Itertools;
use serde::Serialize;
use utoipa::ToSchema;

use super::unit::Unit;
use crate::{
    platform::error::{Error, Result},
    rules::{
        accounts::access::Permission,
        mail::Topic,
        rmr::{
            agreement::last_day,
            records::{
                Availability, BalancingEnergy, CapacityTest, Forecast, Forecasts, FuelApproval, Horizon, Misconduct,
                PriceProposal, RevisedOm, RevisedPrice, check_hours,
            },
        },
    },
    storage::{
        self,
        db::Among,
        market::facts::{self, Fact},
        rmr::EVER,
    },
    values::{Day, Instant, Month, ResourceName},
    workflow::{
        action::{self, Effect, Tx, access},
        mail::mailroom,
    },
};

pub trait Entry: Fact + Sized {
    /// After "the".
    const NOUN: &str;
    const BY: Permission = Permission::Maintain;
    /// Whether its QSE is mailed.
    const IS_NEWS: bool = true;

    /// In the form in which it is stored.
    fn checked(self, tx: &mut Tx, unit: &Unit, day: Day) -> Result<Self>;
}

pub fn put<E: Entry>(tx: &mut Tx, name: &ResourceName, day: Day, entry: E) -> Result<(Effect, E)> {
    let unit = Unit::load(tx, name, E::BY)?;
    let entry = entry.checked(tx, &unit, day)?;
    keep(tx, &unit, day, Some(&entry)).map(|effect| (effect, entry))
}

pub fn remove<E: Entry>(tx: &mut Tx, name: &ResourceName, day: Day) -> Result<()> {
    let unit = Unit::load(tx, name, E::BY)?;
    match keep::<E>(tx, &unit, day, None)? {
        Effect::Unchanged => Err(Error::NotFound(E::NOUN)),
        _ => Ok(()),
    }
}

fn keep<E: Entry>(tx: &mut Tx, unit: &Unit, day: Day, entry: Option<&E>) -> Result<Effect> {
    let what = format!("the {} of {} for {day}", E::NOUN, unit.name);
    let (deed, news) = if entry.is_some() { ("Recorded", "recorded") } else { ("Removed", "removed") };
    let effect = action::facts::put(tx, &unit.name, day, entry, format!("{deed} {what}"))?;
    if let Some(qse) = unit.representation.keeper_on(day).filter(|_| E::IS_NEWS && effect != Effect::Unchanged) {
        let is_contracted = unit.agreements.on(day).is_some();
        let page = if is_contracted { format!("/resources/{}/rmr/{}", unit.name, day.month()) } else { "/rmr".into() };
        mailroom::tell_qse(tx, qse, Topic::Rmr, &format!("{} {news} {what}.", mailroom::ercot(tx)), &page)?;
    }
    Ok(effect)
}

/// Changes a part of the day's record, and takes the record back if nothing is left of it.
pub fn amend<E: Entry + Default>(
    tx: &mut Tx,
    name: &ResourceName,
    day: Day,
    change: impl FnOnce(&mut E),
) -> Result<Effect> {
    let unit = Unit::load(tx, name, E::BY)?;
    let mut entry: E = facts::on(tx.db, name, day)?.unwrap_or_default();
    change(&mut entry);
    let entry = (entry != E::default()).then(|| entry.checked(tx, &unit, day)).transpose()?;
    keep(tx, &unit, day, entry.as_ref())
}

/// Of the days that the actor may see.
pub fn list<F: Fact>(tx: &mut Tx, unit: &Unit, days: RangeInclusive<Day>) -> Result<BTreeMap<Day, F>> {
    let mut all = storage::rmr::by_day(tx.db, &unit.name, days)?;
    all.retain(|day, _| unit.sees(*day));
    Ok(all)
}

/// What bears on a month, by day.
#[derive(Serialize, ToSchema)]
#[schema(as = RmrRecords)]
pub struct Records {
    /// With those of earlier months.
    pub capacity_tests: BTreeMap<Day, CapacityTest>,
    /// With those of earlier months.
    pub revised_om: BTreeMap<Day, RevisedOm>,
    pub availability: BTreeMap<Day, Availability>,
    pub misconduct: BTreeMap<Day, Misconduct>,
    /// With those of later months.
    pub fuel_approvals: BTreeMap<Day, FuelApproval>,
    pub price_proposals: BTreeMap<Day, PriceProposal>,
    pub revised_prices: BTreeMap<Day, RevisedPrice>,
    pub balancing_energy: Option<BalancingEnergy>,
    pub forecasts: BTreeMap<Day, Forecasts>,
}

/// For a month in which the actor may see a day.
pub fn of_month(tx: &mut Tx, unit: &Unit, month: Month) -> Result<Records> {
    let (first, last, scope) = (month.first_day(), last_day(month), tx.actor.scope()?);
    let mut fuel_approvals: BTreeMap<_, FuelApproval> = storage::rmr::by_day(tx.db, &unit.name, EVER)?;
    fuel_approvals.retain(|from, it| first.max(*from).through(it.through).take(366).any(|day| unit.sees(day)));
    let mut price_proposals: BTreeMap<_, PriceProposal> = storage::rmr::by_day(tx.db, &unit.name, first..=last)?;
    price_proposals.retain(|_, it| scope.is_none_or(|own| *own == it.qse));
    Ok(Records {
        capacity_tests: list(tx, unit, Day::FIRST..=last)?,
        revised_om: list(tx, unit, Day::FIRST..=last)?,
        availability: list(tx, unit, first..=last)?,
        misconduct: list(tx, unit, first..=last)?,
        fuel_approvals,
        price_proposals,
        revised_prices: list(tx, unit, first..=last)?,
        balancing_energy: facts::on(tx.db, &unit.name, first)?,
        forecasts: list(tx, unit, first..=last)?,
    })
}

impl Entry for CapacityTest {
    const NOUN: &str = "capacity test";

    /// A unit may be tested before its Agreement is entered.
    fn checked(self, _: &mut Tx, _: &Unit, _: Day) -> Result<Self> {
        Ok(self)
    }
}

impl Entry for RevisedOm {
    const NOUN: &str = "revised O&M";

    fn checked(self, _: &mut Tx, unit: &Unit, day: Day) -> Result<Self> {
        unit.agreement_on(day).map(|_| self)
    }
}

impl Entry for Availability {
    const NOUN: &str = "availability";
    const IS_NEWS: bool = false;

    fn checked(self, _: &mut Tx, unit: &Unit, day: Day) -> Result<Self> {
        unit.agreement_on(day)?;
        check_hours("hours", day, &self.hours.iter().map(|it| it.hour).collect_vec())?;
        Ok(Self::default().with(self.hours))
    }
}

impl Entry for Misconduct {
    const NOUN: &str = "Misconduct Events";

    fn checked(mut self, tx: &mut Tx, unit: &Unit, day: Day) -> Result<Self> {
        unit.agreement_on(day)?;
        if day > tx.now.day() {
            return Err(Error::invalid("day", format!("{day} has not begun")));
        }
        self.events.sort_by_key(|it| it.hour);
        check_hours("events", day, &self.events.iter().map(|it| it.hour).collect_vec()).map(|()| self)
    }
}

impl Entry for FuelApproval {
    const NOUN: &str = "approval of warming or test fuel";
    const BY: Permission = Permission::Validate;

    fn checked(self, tx: &mut Tx, unit: &Unit, from: Day) -> Result<Self> {
        if self.through < from {
            return Err(Error::invalid("through", format!("the last day cannot be before the first, {from}")));
        } else if !self.warming && !self.testing {
            return Err(Error::invalid("warming", "approve warming fuel, test fuel or both"));
        }
        // A correction may take past days away, but may add none.
        let last_past = self.through.min(tx.now.day().minus(1));
        let covers = |it: Self| last_past <= it.through && it.warming >= self.warming && it.testing >= self.testing;
        if from <= last_past && !facts::on(tx.db, &unit.name, from)?.is_some_and(covers) {
            let message =
                "Protocol 3.14.1.17(2) asks for approval in advance, so it cannot cover a day that has passed.";
            return Err(Error::conflict("not_in_advance", message));
        }
        Ok(self)
    }
}

/// It is kept under its month's first day.
impl Entry for BalancingEnergy {
    const NOUN: &str = "month's Balancing Energy";

    fn checked(self, _: &mut Tx, unit: &Unit, day: Day) -> Result<Self> {
        if !day.month().days().any(|day| unit.agreements.on(day).is_some_and(|(_, it)| it.is_zonal())) {
            let message = format!("{} is under no zonal Agreement in {}.", unit.name, day.month().long());
            return Err(Error::conflict("not_zonal", message));
        }
        self.check().map(|()| self)
    }
}

impl Entry for Forecasts {
    const NOUN: &str = "forecasts of use";
    const IS_NEWS: bool = false;

    fn checked(self, _: &mut Tx, unit: &Unit, day: Day) -> Result<Self> {
        unit.agreement_on(day)?;
        self.check(day).map(|()| self)
    }
}

#[derive(Serialize, ToSchema)]
pub struct PostedForecast {
    pub resource: ResourceName,
    pub horizon: Horizon,
    pub from: Day,
    pub through: Day,
    pub posted_at: Instant,
    #[serde(flatten)]
    pub forecast: Forecast,
}

/// Open to all: those whose period has not ended, by unit.
pub fn forecasts(tx: &mut Tx) -> Result<Vec<PostedForecast>> {
    access::require_public(tx)?;
    let (today, mut posted) = (tx.now.day(), Vec::new());
    for (resource, days) in facts::among::<Forecasts>(tx.db, Among::All, today.minus(366)..=Day::LAST)? {
        let agreements = storage::rmr::agreements(tx.db, &resource)?;
        for (&from, recorded) in days.iter().filter(|(from, _)| agreements.on(**from).is_some()) {
            posted.extend(recorded.fact.each().map(|(horizon, forecast)| PostedForecast {
                resource: resource.clone(),
                horizon,
                from,
                through: horizon.last_day(from),
                posted_at: recorded.recorded_at,
                forecast: forecast.clone(),
            }));
        }
    }
    posted.retain(|it| it.through >= today);
    posted.sort_by_key(|it| (it.resource.clone(), it.horizon, it.from));
    Ok(posted)
}
