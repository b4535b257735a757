//! A case's decisions, and the validated caps that follow from them.

use std::{collections::HashMap, ops::RangeInclusive};

use diesel::{dsl::exists, prelude::*};
use serde::{Deserialize, Serialize};

use crate::{
    platform::error::Result,
    rules::{
        caps::Curve,
        exceptional::{case::CaseId, decision::Decision},
    },
    storage::db::{
        BATCH, Db, Json, next_id, of_resource,
        schema::{cases, decisions, validated_caps},
    },
    values::{Day, Hour, Instant, ResourceName},
};

pub fn add_decision(db: &mut Db, case: CaseId, decision: &Decision) -> Result<()> {
    use decisions as t;
    let id = next_id!(db, t);
    diesel::insert_into(t::table)
        .values((t::id.eq(id), t::case_id.eq(case), t::decision.eq(Json::text(decision)?)))
        .execute(db)?;
    diesel::update(cases::table.find(case))
        .set((cases::decision_id.eq(id), cases::undercut_hours.eq("[]")))
        .execute(db)?;
    Ok(())
}

/// Those set aside too, oldest first.
pub fn decisions(db: &mut Db, case: CaseId) -> Result<Vec<Decision>> {
    use decisions as t;
    let rows = t::table.filter(t::case_id.eq(case)).order(t::id).select(t::decision).load(db)?;
    Ok(rows.into_iter().map(|Json(it)| it).collect())
}

/// The decision stays on record, but the case is open again.
pub fn set_decision_aside(db: &mut Db, case: CaseId) -> Result<()> {
    diesel::update(cases::table.find(case)).set(cases::decision_id.eq(None::<i64>)).execute(db)?;
    Ok(())
}

/// The case's latest decision, even if it has been set aside.
pub fn last_decision(db: &mut Db, case: CaseId) -> Result<Option<Decision>> {
    use decisions as t;
    let last = t::table.filter(t::case_id.eq(case)).order(t::id.desc()).select(t::decision).first(db).optional()?;
    Ok(last.map(|Json(it)| it))
}

/// Hours that share one validated curve.
#[derive(Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct ValidatedCurve {
    pub hours: Vec<Hour>,
    pub curve: Curve,
}

pub fn add_validated_caps(db: &mut Db, case: CaseId, curves: &[ValidatedCurve], at: Instant) -> Result<()> {
    use validated_caps as t;
    let row =
        (t::id.eq(next_id!(db, t)), t::case_id.eq(case), t::curves.eq(Json::text(curves)?), t::recorded_at.eq(at));
    diesel::insert_into(t::table).values(row).execute(db)?;
    Ok(())
}

/// One edition of a case's validated curves.
#[derive(Debug, Clone, Copy)]
pub struct CurvesId(i64);

/// Which stood for each case at `known_at`.
pub fn standing_curves(db: &mut Db, cases: &[CaseId], known_at: Instant) -> Result<HashMap<CaseId, CurvesId>> {
    use validated_caps as t;
    let mut latest = HashMap::new();
    for batch in cases.chunks(BATCH) {
        let known = t::table.filter(t::case_id.eq_any(batch)).filter(t::recorded_at.le(known_at));
        let rows = known.order(t::id).select((t::case_id, t::id)).load::<(CaseId, i64)>(db)?;
        latest.extend(rows.into_iter().map(|(case, id)| (case, CurvesId(id))));
    }
    Ok(latest)
}

pub fn curves(db: &mut Db, ids: &[CurvesId]) -> Result<HashMap<CaseId, Vec<ValidatedCurve>>> {
    use validated_caps as t;
    if ids.is_empty() {
        return Ok(HashMap::new());
    }
    let rows = t::table.filter(t::id.eq_any(ids.iter().map(|id| id.0))).select((t::case_id, t::curves));
    Ok(rows.load::<(CaseId, _)>(db)?.into_iter().map(|(case, Json(curves))| (case, curves)).collect())
}

/// The case's validated curves as they stand.
pub fn validated_caps(db: &mut Db, case: CaseId) -> Result<Vec<ValidatedCurve>> {
    use validated_caps as t;
    let last = t::table.filter(t::case_id.eq(case)).order(t::id.desc()).select(t::curves).first(db).optional()?;
    Ok(last.map(|Json(curves)| curves).unwrap_or_default())
}

/// The numbers of the cases that have validated caps to keep up, reopened ones too.
pub fn ever_decided(db: &mut Db, resource: Option<&ResourceName>, days: &RangeInclusive<Day>) -> Result<Vec<i64>> {
    let within = of_resource!(cases, resource).filter(cases::day.between(days.start(), days.end()));
    let decided = exists(decisions::table.filter(decisions::case_id.eq(cases::id)));
    Ok(within.filter(decided).order(cases::id).select(cases::id).load(db)?)
}
