//! Which costs a QSE may read behind a day's caps.

use itertools::Itertools;

use crate::{
    platform::error::Result,
    rules::{
        costs::{
            approved::{CostSets, Sight},
            verifiable::VerifiableCosts,
        },
        exceptional::case::{Change, PriceChange},
        market::representation::Representation,
    },
    storage::{
        costs::approved,
        db::Db,
        exceptional::{cases, ledgers::Book},
        market::representations,
    },
    values::{Day, Instant, QseCode, ResourceName},
};

/// `changes` are those of its own case, if it has one.
pub(super) fn of(
    qse: &QseCode,
    day: Day,
    representation: &Representation,
    sets: &CostSets,
    changes: &[PriceChange],
) -> Sight {
    if representation.keeper_on(day) == Some(qse) {
        return sets.sight_of_own_day(qse.clone(), day);
    }
    sets.sight_until(qse.clone(), day, changes.iter().rfind(|it| it.change == Change::Accepted).map(|it| it.at))
}

/// The costs in force, as far as the QSE may know them. Whatever is worked out for its case rests on these.
pub fn costs(db: &mut Db, qse: &QseCode, resource: &ResourceName, day: Day) -> Result<Option<VerifiableCosts>> {
    let sets = approved::sets(db, resource)?;
    costs_among(db, &sets, Book { qse, resource, day })
}

/// Like [`costs`], with the Resource's `sets` at hand.
pub fn costs_among(db: &mut Db, sets: &CostSets, Book { qse, resource, day }: Book) -> Result<Option<VerifiableCosts>> {
    if sets.on(day).is_none_or(|set| set.qse == *qse) {
        return Ok(sets.on(day).map(|set| set.costs.clone()));
    }
    let own = cases::heads(db, Some(resource), day, day)?
        .into_iter()
        .filter(|it| it.qse == *qse)
        .map(|it| it.id)
        .collect_vec();
    let changes = cases::price_changes(db, &own)?.into_values().concat();
    let sight = of(qse, day, &representations::of(db, resource)?, sets, &changes);
    Ok(sets.in_force(day, Instant::END, Some(&sight)).map(|set| set.costs.clone()))
}
