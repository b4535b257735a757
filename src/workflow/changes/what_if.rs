//! What a correction would do, found by making it on a copy: the preview cannot differ from the real thing.

use std::collections::{BTreeMap, BTreeSet};

use itertools::{
    EitherOrBoth::{self, Both, Left, Right},
    Itertools,
};
use rust_decimal::Decimal;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::{
    platform::error::Result,
    rules::{accounts::access::Permission, caps::Curve, exceptional::case::CaseId},
    storage::{db::copy::Extract, exceptional::cases},
    values::{Day, Hour, ResourceName},
    workflow::{
        action::{Effect, Tx},
        caps::{self, DayCaps, HourCaps},
        exceptional,
    },
};

/// Someone waits for the preview, so beyond its three days it looks at no more cases than this: the latest.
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
    pub changed_hours: ChangedHours,
}

impl Change {
    /// A retired day has no caps, so either side may be missing.
    fn between(sides: EitherOrBoth<(DayCaps, Standing)>) -> Option<Self> {
        let (changed_hours, before, after, caps) = match sides {
            Both((was, before), (is, after)) => (ChangedHours::between(&was, &is), before, after, is),
            Left((was, before)) => (ChangedHours::default(), before, Standing::default(), was),
            Right((is, after)) => (ChangedHours::default(), Standing::default(), after, is),
        };
        let differs = before != after || changed_hours != ChangedHours::default();
        let DayCaps { resource, day: operating_day, case, .. } = caps;
        differs.then_some(Self { resource, operating_day, case, before, after, changed_hours })
    }
}

/// The hours in which any point of a curve differs, which the day's highest point need not show.
#[derive(Debug, Default, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
pub struct ChangedHours {
    pub baseline: Vec<Hour>,
    pub operational: Vec<Hour>,
    pub validated: Vec<Hour>,
}

impl ChangedHours {
    fn between(before: &DayCaps, after: &DayCaps) -> Self {
        let points =
            |curve: Option<&Curve>| curve.map(|it| it.points.iter().map(|point| (point.mw, point.cap)).collect_vec());
        let changed = |curve: fn(&HourCaps) -> Option<&Curve>| {
            let pairs = before.hours.iter().zip(&after.hours);
            pairs.filter(|(was, is)| points(curve(was)) != points(curve(is))).map(|(_, is)| is.hour.hour()).collect()
        };
        Self {
            baseline: changed(|it| it.baseline.as_deref().ok()),
            operational: changed(|it| it.operational.as_deref().ok()),
            validated: changed(|it| it.validated.as_deref()),
        }
    }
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

type Snapshot = BTreeMap<(Day, ResourceName), (DayCaps, Standing)>;

/// Looks at the cases in reach, and at all caps of the first day, today and tomorrow.
pub fn preview(tx: &mut Tx, reach: &Reach, correct: impl FnOnce(&mut Tx) -> Result<Effect>) -> Result<Impact> {
    tx.actor.require(Permission::Maintain)?;
    tx.aside(|tx| try_out(tx, reach, correct))
}

fn try_out(tx: &mut Tx, reach: &Reach, correct: impl FnOnce(&mut Tx) -> Result<Effect>) -> Result<Impact> {
    let (in_reach, latest) = cases::latest(tx.db, reach.resource.as_ref(), reach.from, MOST_CASES)?;
    let with_cases = latest.iter().map(|head| (head.day, head.resource.clone())).collect_vec();
    let days = [reach.from, tx.now.day(), tx.now.day().plus(1)]
        .into_iter()
        .filter(|&day| day >= reach.from && day != Day::FIRST)
        .unique()
        .collect_vec();

    let mut ids = latest.iter().map(|head| head.id).collect_vec();
    for day in days.iter().copied().filter(|_| reach.resource.is_none()) {
        ids.extend(cases::heads(tx.db, None, day, day)?.iter().map(|head| head.id));
    }

    let extract = reach.resource.as_ref().map_or(Extract::Fleet(&ids), Extract::Resource);
    let (before, effect, after) = tx.on_a_copy(&extract, |tx| {
        let (before, effect) = (snapshot(tx, reach, &days, &with_cases)?, correct(tx)?);
        tx.follow_through()?;
        Ok((before, effect, snapshot(tx, reach, &days, &with_cases)?))
    })?;
    let days = before.into_iter().merge_join_by(after, |(a, _), (b, _)| a.cmp(b));
    let changes = days.filter_map(|day| Change::between(day.map_any(|it| it.1, |it| it.1)));
    let changes = changes.sorted_by_key(|change| change.case.is_none()).collect();
    Ok(Impact { corrects: effect == Effect::Changed, cases_left_out: in_reach - with_cases.len(), changes })
}

fn snapshot(tx: &mut Tx, reach: &Reach, days: &[Day], with_cases: &[(Day, ResourceName)]) -> Result<Snapshot> {
    let mut snapshot = Snapshot::new();
    for &day in days {
        for some in caps::in_portions(caps::gather(tx, reach.resource.as_ref(), day, None)?) {
            caps::work_out(tx.db, some)?.try_for_each(|caps| note(tx, &mut snapshot, caps))?;
        }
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
    if let Some(id) = caps.case
        && let case = exceptional::get(tx, id)?
        && let Some(to_beat) = exceptional::price_to_beat(tx, (&case).into())?
    {
        let counting: BTreeMap<_, _> = case.wafps().into_iter().chain(case.approved()).collect();
        let failing = counting.into_iter().filter(|(_, wafp)| !to_beat.is_beaten_by(*wafp));
        standing.hours_below_threshold = failing.map(|(hour, _)| hour).collect();
    }
    snapshot.insert((caps.day, caps.resource.clone()), (caps, standing));
    Ok(())
}
