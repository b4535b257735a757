//! What is recorded of a Resource for one day, or from a day on. A correction is a new row.

use std::{collections::BTreeMap, ops::RangeInclusive};

use diesel::prelude::*;
use serde::{Serialize, de::DeserializeOwned};

use crate::{
    platform::error::Result,
    storage::db::{Among, Db, Json, Stamp, next_id, of_resource},
    values::{Day, Instant, ResourceName},
};

diesel::table! {
    facts {
        id -> BigInt,
        kind -> Text,
        resource -> Text,
        day -> Text,
        fact -> Text,
        recorded_at -> BigInt,
        recorded_by -> Text,
    }
}

/// It is stored as JSON, so a field added later needs a default.
pub trait Fact: Serialize + DeserializeOwned + PartialEq {
    const KIND: &str;
}

#[derive(Debug, Clone)]
pub struct Recorded<F> {
    pub fact: F,
    pub recorded_at: Instant,
}

pub type ByDay<F> = BTreeMap<Day, Recorded<F>>;

type Row = (ResourceName, Day, String, Instant);

fn rows(db: &mut Db, kind: &str, among: Among, days: RangeInclusive<Day>) -> Result<Vec<Row>> {
    let query = of_resource!(facts, among).filter(facts::kind.eq(kind.to_owned()));
    let query = query.filter(facts::day.between(*days.start(), *days.end())).order(facts::id);
    Ok(query.select((facts::resource, facts::day, facts::fact, facts::recorded_at)).load(db)?)
}

/// Those of the `days`, as last corrected.
pub fn among<F: Fact>(
    db: &mut Db,
    among: Among,
    days: RangeInclusive<Day>,
) -> Result<BTreeMap<ResourceName, ByDay<F>>> {
    let mut all = BTreeMap::<_, ByDay<F>>::new();
    for (resource, day, json, recorded_at) in rows(db, F::KIND, among, days)? {
        let own = all.entry(resource).or_default();
        match serde_json::from_str(&json)? {
            Some(fact) => own.insert(day, Recorded { fact, recorded_at }),
            None => own.remove(&day),
        };
    }
    all.retain(|_, own| !own.is_empty());
    Ok(all)
}

pub fn of<F: Fact>(db: &mut Db, resource: &ResourceName, days: RangeInclusive<Day>) -> Result<ByDay<F>> {
    Ok(among(db, Some(resource).into(), days)?.remove(resource).unwrap_or_default())
}

/// The day's own.
pub fn on<F: Fact>(db: &mut Db, resource: &ResourceName, day: Day) -> Result<Option<F>> {
    Ok(of(db, resource, day..=day)?.remove(&day).map(|it| it.fact))
}

/// For a fact that stands until the next: each Resource's latest by `day`, with its first day.
pub fn in_force<F: Fact>(db: &mut Db, only: Among, day: Day) -> Result<BTreeMap<ResourceName, (Day, F)>> {
    let latest = |(resource, mut own): (_, ByDay<F>)| own.pop_last().map(|(from, it)| (resource, (from, it.fact)));
    Ok(among(db, only, Day::FIRST..=day)?.into_iter().filter_map(latest).collect())
}

/// `None` takes the day's fact back.
pub fn add<F: Fact>(db: &mut Db, resource: &ResourceName, day: Day, fact: Option<&F>, stamp: Stamp) -> Result<()> {
    use facts as t;
    let whose = (t::id.eq(next_id!(db, t)), t::kind.eq(F::KIND), t::resource.eq(resource), t::day.eq(day));
    let what = (t::fact.eq(Json::text(fact)?), t::recorded_at.eq(stamp.at), t::recorded_by.eq(stamp.by));
    Ok(diesel::insert_into(t::table).values((whose, what)).execute(db).map(drop)?)
}
