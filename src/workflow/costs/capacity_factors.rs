//! Capacity factors from generation, the monthly reminder, and the posting: paragraph (e).

use std::collections::{BTreeMap, BTreeSet};

use itertools::Itertools;
use serde::Serialize;
use serde_json::{Value, json};
use utoipa::ToSchema;

use crate::{
    platform::error::{Error, Result},
    rules::{
        accounts::access::{Permission, Role},
        claims::{
            deadlines,
            reminders::{self, Alarm},
        },
        costs::capacity_factor,
        mail::Topic,
    },
    storage::{
        self,
        market::{
            registry,
            series::{self, CapacityFactors, Entry, Generation},
        },
        record::jobs::{self, Job},
    },
    values::{Day, Energy, Instant, Month, Percent, ResourceName, counted},
    workflow::{
        action::{Tx, access},
        changes::series::{Draft, News, Shelf, Told},
        mail::mailroom,
    },
};

pub fn check_generation_month(tx: &Tx, month: Month) -> Result<()> {
    if month < tx.now.day().month() { Ok(()) } else { Err(Error::invalid("month", format!("{month} is not over"))) }
}

/// New generation, and each factor whose twelve months it completes or corrects.
pub struct Generated(News<Generation>, News<CapacityFactors>);

impl Generated {
    /// Only reads.
    pub fn work_out(tx: &mut Tx, mut generation: Draft<Generation>) -> Result<Self> {
        let mut reached = BTreeMap::<_, BTreeSet<_>>::new();
        for (name, month, _) in &generation.news {
            reached.entry(name.clone()).or_default().extend(capacity_factor::months_reached(*month));
        }
        let mut factors = Draft::default();
        for (name, months) in reached {
            let hsl = access::resource(tx, &name, Permission::Maintain)?.registration.hsl;
            let known = generation.of(tx, &name)?;
            for (month, percent) in
                months.into_iter().filter_map(|it| Some((it, capacity_factor::compute(it, known, hsl)?)))
            {
                factors.put(tx, &name, month, percent)?;
            }
        }
        Ok(Self(generation.finish()?, factors.finish()?))
    }

    pub fn keep(&self, tx: &mut Tx) -> Result<()> {
        let Self(generation, factors) = self;
        let mut shelf = Shelf::open(tx, generation.entries.len() + factors.entries.len())?;
        shelf.add::<Generation>(tx, &generation.entries)?;
        shelf.add::<CapacityFactors>(tx, &factors.entries)?;
        shelf.publish(tx)?;
        generation.announce(tx)?;
        factors.announce(tx)
    }
}

impl Told for Generation {
    const ACTION: &str = "generation.put";
    const NOUN: &str = "monthly generation figure";

    fn tell((name, month, mwh): &Entry<Self>) -> (String, Value) {
        (format!("Recorded {mwh} MWh for {name} in {month}"), json!({ "resource": name, "month": month, "mwh": mwh }))
    }

    fn bears_from(_: Month) -> Option<Day> {
        None
    }
}

pub fn generation(tx: &mut Tx, name: &ResourceName) -> Result<BTreeMap<Month, Energy>> {
    access::resource(tx, name, Permission::Read)?;
    series::standing::<Generation>(tx.db, name)
}

#[derive(Debug, Serialize, ToSchema)]
pub struct Posted {
    pub resource: ResourceName,
    pub percent: Option<Percent>,
    /// The month that `percent` was set for.
    pub month: Option<Month>,
    /// The Resource has verifiable costs, so its cap needs a factor, and has none for this month.
    pub gap: bool,
}

/// Every Resource's factor for `month`. ERCOT sees it in the making; every user sees it once it is posted.
pub fn posting(tx: &mut Tx, month: Month) -> Result<Vec<Posted>> {
    tx.actor.require(Permission::Read)?;
    let posted_at = capacity_factor::posting(month);
    if tx.now < posted_at && !tx.actor.may(Permission::Oversee) && !tx.actor.may(Permission::Maintain) {
        return Err(Error::conflict(
            "not_posted",
            format!("The factors for {} are posted at {}.", month.long(), posted_at.long()),
        ));
    }
    let known = storage::costs::approved::capacity_factors(tx.db, None)?.into_iter().filter(|it| it.month <= month);
    let latest: BTreeMap<_, _> = known.map(|it| (it.resource, (it.month, it.percent))).collect();
    let multiplies = !tx.rulebook()?.multipliers.on(month.first_day()).value.0.is_empty();
    let in_need: BTreeSet<_> = storage::costs::approved::verifiable_costs(tx.db, None)?
        .into_iter()
        .filter(|it| multiplies && it.effective_on.month() <= month)
        .map(|it| it.resource)
        .collect();
    // Which of its rivals have verifiable costs is none of a QSE's business.
    let scope = tx.actor.scope()?;
    let rows = registry::resources(tx.db)?
        .into_iter()
        .filter(|it| month.days().any(|day| it.representation.on(day).is_some()))
        .map(|it| {
            let (set_for, percent) = latest.get(&it.name).copied().unzip();
            let gap = set_for != Some(month)
                && in_need.contains(&it.name)
                && scope.is_none_or(|own| it.representation.present_and_coming(tx.now.day()).contains(own));
            Posted { resource: it.name, percent, month: set_for, gap }
        });
    Ok(rows.collect())
}

/// The alarms for next month's factors and the month after's, each due on the 20th before.
fn alarms(since: Instant) -> Vec<Alarm<Month>> {
    let next = since.day().month().next();
    let of = |month: Month| {
        let due = deadlines::close_of(month.previous().first_day().plus(19));
        Alarm::reminders(month, due).into_iter().chain([Alarm::miss(month, due)])
    };
    [next, next.next()].into_iter().flat_map(of).collect()
}

/// Starts the monthly round, once some Resource's cap depends on it.
pub fn watch(tx: &mut Tx) -> Result<()> {
    if jobs::due_at(tx.db, Job::CapacityFactors)?.is_none() { set_alarm(tx) } else { Ok(()) }
}

fn set_alarm(tx: &mut Tx) -> Result<()> {
    reminders::next_after(&alarms(tx.now), tx.now).map_or(Ok(()), |at| jobs::schedule(tx.db, Job::CapacityFactors, at))
}

pub fn ring(tx: &mut Tx, since: Instant) -> Result<()> {
    for alarm in reminders::ringing(alarms(tx.now), since, tx.now) {
        let month = alarm.deadline;
        let gaps = posting(tx, month)?.iter().filter(|it| it.gap).count();
        if gaps > 0 {
            let when = if alarm.is_miss() {
                format!("were due on {}", alarm.due.day())
            } else {
                format!("are due {}", alarm.how_soon(tx.now))
            };
            let news = format!(
                "The capacity factors for {} {when}. Still without one: {}.",
                month.long(),
                counted(gaps, "Resource")
            );
            mailroom::tell_role(
                tx,
                Role::Admin,
                Topic::CapacityFactors,
                &news,
                &format!("/capacity-factors?month={month}"),
            )?;
        }
    }
    set_alarm(tx)
}
