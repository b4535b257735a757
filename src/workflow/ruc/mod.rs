//! Commitments, and each RUC-committed day's settlement on today's inputs.

pub mod commitments;
mod gather;

use std::{collections::BTreeMap, ops::RangeInclusive};

use itertools::Itertools;

use crate::{
    platform::error::Result,
    rules::{
        accounts::access::Permission,
        ruc::{
            RucInputs,
            commitment::{Commitments, CommittedBy, Start},
            starts::Eligibility,
        },
    },
    storage::{
        self,
        db::{Among, Db},
        market::{facts, inputs::siblings, representations},
    },
    values::{Day, QseCode, ResourceName},
    workflow::{
        action::{Tx, access},
        caps::cost_caps,
    },
};

/// `None` without a RUC-committed hour. A train's configuration gives the whole train's day. Whoever asks.
pub fn inputs(tx: &mut Tx, name: &ResourceName, day: Day) -> Result<Option<RucInputs>> {
    let mut days = BTreeMap::new();
    for name in siblings(tx.db, name, day)?.iter().chain([name]) {
        days.append(&mut cost_caps::load(tx, Some(name), day)?);
    }
    gather::inputs(tx, &days, name)
}

/// Like [`inputs`], if the actor may see the day.
pub fn of_resource(tx: &mut Tx, name: &ResourceName, day: Day) -> Result<Option<RucInputs>> {
    access::on_day(tx, name, day, Permission::Read)?;
    inputs(tx, name, day)
}

/// Of every Resource and train with a RUC-committed hour, whoever asks.
pub fn inputs_of_day(tx: &mut Tx, day: Day) -> Result<Vec<RucInputs>> {
    let committed = with_ruc(tx.db, day..=day)?;
    if committed.is_empty() {
        return Ok(Vec::new());
    }
    let (days, mut all) = (cost_caps::load(tx, None, day)?, Vec::<RucInputs>::new());
    for it in committed {
        if !all.iter().any(|done| done.resources.contains(&it.resource)) {
            all.extend(gather::inputs(tx, &days, &it.resource)?);
        }
    }
    Ok(all)
}

pub struct CommittedDay {
    pub resource: ResourceName,
    pub day: Day,
    pub qse: QseCode,
    pub commitments: Commitments,
}

/// The days with a RUC-committed hour that the actor may see, latest first.
pub fn committed_days(tx: &mut Tx, days: RangeInclusive<Day>) -> Result<Vec<CommittedDay>> {
    tx.actor.require(Permission::Read)?;
    let scope = tx.actor.scope()?;
    Ok(with_ruc(tx.db, days)?.into_iter().filter(|it| scope.is_none_or(|own| *own == it.qse)).collect())
}

fn with_ruc(db: &mut Db, days: RangeInclusive<Day>) -> Result<Vec<CommittedDay>> {
    let mut found = Vec::new();
    for (resource, days) in facts::among::<Commitments>(db, Among::All, days)? {
        let days = days.into_iter().filter(|(_, it)| it.fact.hours_by(CommittedBy::Ruc).next().is_some()).collect_vec();
        if days.is_empty() {
            continue;
        }
        let representation = representations::of(db, &resource)?;
        found.extend(days.into_iter().filter_map(|(day, it)| {
            let qse = representation.keeper_on(day)?.clone();
            Some(CommittedDay { resource: resource.clone(), day, qse, commitments: it.fact })
        }));
    }
    found.sort_by_key(|it| std::cmp::Reverse(it.day));
    Ok(found)
}

/// The day's starts that are paid for, in hours committed `by` RUC or under an RMR Agreement.
pub fn counted_starts(db: &mut Db, name: &ResourceName, day: Day, by: CommittedBy) -> Result<Vec<Start>> {
    let timeline = storage::ruc::timeline(db, std::slice::from_ref(name), day)?;
    let counted = timeline.starts(by).into_iter().filter(|it| it.eligibility == Eligibility::Counted);
    Ok(counted.filter(|it| it.slot.at.day() == day).map(|it| it.start).collect())
}
