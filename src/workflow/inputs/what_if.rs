//! What a correction would do, found by making it and undoing it: the preview cannot differ from the real thing.

use std::collections::{BTreeMap, BTreeSet};

use itertools::Itertools;
use rust_decimal::Decimal;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::{
    access::Permission,
    app::Tx,
    error::Result,
    rules::{Day, Hour, ResourceName, case::CaseId},
    store::cases,
    workflow::{
        caps::{self, DayCaps},
        case,
        reference::Effect,
    },
};

/// The preview holds up the one writer, so it looks at no more cases than this: the latest.
pub const MOST_CASES: usize = 300;

/// Where to look: at one Resource or all, from a day on.
#[derive(Debug, Clone)]
pub struct Reach {
    pub resource: Option<ResourceName>,
    pub from: Day,
}

#[derive(Debug, Serialize, Deserialize, ToSchema)]
pub struct Impact {
    /// Whether it replaces a stored value.
    pub corrects: bool,
    /// Cases in reach beyond those looked at.
    pub cases_left_out: usize,
    pub changes: Vec<Change>,
}

#[derive(Debug, Serialize, Deserialize, ToSchema)]
pub struct Change {
    pub resource: ResourceName,
    pub operating_day: Day,
    pub case: Option<CaseId>,
    pub before: Standing,
    pub after: Standing,
}

/// A Resource's day in brief. The caps are each curve's highest point over the hours.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[schema(as = PeakCaps)]
pub struct Standing {
    pub baseline: Option<Decimal>,
    pub operational: Option<Decimal>,
    pub validated: Option<Decimal>,
    pub hours_below_threshold: BTreeSet<Hour>,
}

/// With every point of every curve, since a change need not show in the highest.
type Snapshot = BTreeMap<(Day, ResourceName), (Option<CaseId>, Standing, Vec<Decimal>)>;

/// Looks at the cases in reach, and at all caps of the first day, today and tomorrow.
pub fn preview(tx: &mut Tx, reach: &Reach, correct: impl FnOnce(&mut Tx) -> Result<Effect>) -> Result<Impact> {
    tx.actor.require(Permission::Administer)?;
    let heads = cases::heads(tx.db, reach.resource.as_ref(), reach.from, Day::LAST)?;
    let with_cases =
        heads.iter().map(|head| (head.day, head.resource.clone())).sorted().rev().take(MOST_CASES).collect_vec();
    let days = [reach.from, tx.now.day(), tx.now.day().plus(1)]
        .into_iter()
        .filter(|&day| day >= reach.from && day != Day::FIRST)
        .unique()
        .collect_vec();

    let mut before = snapshot(tx, reach, &days, &with_cases)?;
    let (effect, after) = tx.rehearse(|tx| Ok((correct(tx)?, snapshot(tx, reach, &days, &with_cases)?)))?;
    let changes = after.into_iter().filter_map(|(key, (case, after, points))| {
        let (_, before, earlier_points) = before.remove(&key).unwrap_or_default();
        (before != after || earlier_points != points).then_some(Change {
            resource: key.1,
            operating_day: key.0,
            case,
            before,
            after,
        })
    });
    let changes = changes.sorted_by_key(|change| change.case.is_none()).collect();
    Ok(Impact { corrects: effect == Effect::Changed, cases_left_out: heads.len() - with_cases.len(), changes })
}

fn snapshot(tx: &mut Tx, reach: &Reach, days: &[Day], with_cases: &[(Day, ResourceName)]) -> Result<Snapshot> {
    let mut snapshot = Snapshot::new();
    for &day in days {
        let all: Vec<_> = match &reach.resource {
            Some(name) => vec![caps::of_resource(tx, name, day, None)?],
            None => caps::of_fleet(tx, day, None)?.collect(),
        };
        all.into_iter().try_for_each(|caps| note(tx, &mut snapshot, caps))?;
    }
    for (day, name) in with_cases.iter().filter(|(day, _)| !days.contains(day)) {
        let caps = caps::of_resource(tx, name, *day, None)?;
        note(tx, &mut snapshot, caps)?;
    }
    Ok(snapshot)
}

fn note(tx: &mut Tx, snapshot: &mut Snapshot, caps: DayCaps) -> Result<()> {
    let [baseline, operational, validated] = caps.peaks();
    let mut standing = Standing { baseline, operational, validated, ..Standing::default() };
    if let (Some(id), Some(to_beat)) =
        (caps.case, caps.case.map(|_| case::price_to_beat(tx, &caps.resource, caps.day)).transpose()?.flatten())
    {
        standing.hours_below_threshold.extend(
            case::get(tx, id)?
                .wafps()
                .into_iter()
                .filter(|(_, wafp)| !to_beat.is_beaten_by(*wafp))
                .map(|(hour, _)| hour),
        );
    }
    let points = caps
        .hours
        .iter()
        .flat_map(|hour| hour.curves())
        .flat_map(|(_, curve)| &curve.points)
        .flat_map(|point| [point.mw.get(), point.cap]);
    snapshot.insert((caps.day, caps.resource.clone()), (caps.case, standing, points.collect()));
    Ok(())
}
