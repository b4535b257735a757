//! Each Resource's own inputs to the cap: verifiable costs and capacity factors.
//!
//! Readers take one Resource or all, and return every version, with the one that prevails last.

use diesel::{
    prelude::*,
    sql_types::{BigInt, Text},
};

use crate::{
    platform::error::Result,
    rules::{
        costs::{
            approved::{CostSet, CostSets},
            verifiable::VerifiableCosts,
        },
        rulebook::standard_om::Category,
    },
    storage::{
        db::{
            Among, Db, Json, Stamp, next_id, of_resource,
            schema::{capacity_factors, verifiable_costs},
            statement::{Statement, statement},
        },
        market::series::{CapacityFactors, is_published},
    },
    values::{Day, Instant, Month, Percent, QseCode, ResourceName},
};

pub fn verifiable_costs(db: &mut Db, resource: Option<&ResourceName>) -> Result<Vec<CostSet>> {
    costs_among(db, resource.into())
}

pub fn costs_among(db: &mut Db, resource: Among) -> Result<Vec<CostSet>> {
    use verifiable_costs as t;
    let set =
        |(id, resource, effective_on, Json(costs), filing_id, standard_category, recorded_at, recorded_by, qse)| {
            CostSet { id, resource, qse, effective_on, costs, filing_id, standard_category, recorded_at, recorded_by }
        };
    Ok(of_resource!(t, resource).order((t::effective_on, t::id)).load(db)?.into_iter().map(set).collect())
}

pub fn sets(db: &mut Db, resource: &ResourceName) -> Result<CostSets> {
    verifiable_costs(db, Some(resource)).map(CostSets)
}

/// For costs that were put down to the wrong QSE.
pub fn give_costs(db: &mut Db, id: i64, qse: &QseCode) -> Result<()> {
    diesel::update(verifiable_costs::table.find(id)).set(verifiable_costs::qse.eq(qse)).execute(db)?;
    Ok(())
}

pub fn resource_of(db: &mut Db, costs_id: i64) -> Result<ResourceName> {
    Ok(verifiable_costs::table.find(costs_id).select(verifiable_costs::resource).first(db)?)
}

/// Whose approved costs are, and where they came from. Those that an administrator enters have no filing or category.
#[derive(Debug)]
pub struct Basis {
    pub qse: QseCode,
    pub filing_id: Option<i64>,
    pub standard_category: Option<Category>,
}

/// Returns their id.
pub fn add_costs(
    db: &mut Db,
    resource: &ResourceName,
    effective_on: Day,
    costs: &VerifiableCosts,
    basis: Basis,
    stamp: Stamp,
) -> Result<i64> {
    use verifiable_costs as t;
    let id = next_id!(db, t);
    let row =
        (t::id.eq(id), t::resource.eq(resource), t::effective_on.eq(effective_on), t::costs.eq(Json::text(costs)?));
    let basis =
        (t::qse.eq(basis.qse), t::filing_id.eq(basis.filing_id), t::standard_category.eq(basis.standard_category));
    diesel::insert_into(t::table)
        .values((row, basis, t::recorded_at.eq(stamp.at), t::recorded_by.eq(stamp.by)))
        .execute(db)?;
    Ok(id)
}

#[derive(Debug, Queryable, Selectable)]
#[diesel(table_name = capacity_factors)]
pub struct RecordedFactor {
    pub resource: ResourceName,
    pub month: Month,
    pub percent: Percent,
    pub recorded_at: Instant,
    pub recorded_by: String,
}

pub fn capacity_factors(db: &mut Db, resource: Option<&ResourceName>) -> Result<Vec<RecordedFactor>> {
    use capacity_factors as t;
    let query = of_resource!(t, resource).filter(is_published!(t, CapacityFactors)).order((t::month, t::id));
    Ok(query.select(RecordedFactor::as_select()).load(db)?)
}

/// The factors that a cap in `month` can rest on, by what was known at `since` or later. Older ones are left out.
pub fn factors_since(
    db: &mut Db,
    resource: Option<&ResourceName>,
    month: Month,
    since: Instant,
) -> Result<Vec<RecordedFactor>> {
    let standing = "resource = name AND month <= ?
        AND NOT EXISTS (SELECT 1 FROM staged_rows WHERE table_name = 'capacity_factors' AND first_id <= id)";
    let query = statement::<(Text, Text, Text, BigInt, Text)>(format!(
        "WITH oldest AS MATERIALIZED (
            SELECT name, COALESCE((
                SELECT month FROM capacity_factors WHERE {standing} AND recorded_at <= ? ORDER BY month DESC LIMIT 1
            ), '') AS first_month FROM resources {}
        )
        SELECT resource, month, percent, recorded_at, recorded_by FROM oldest CROSS JOIN capacity_factors
        WHERE month >= first_month AND {standing} ORDER BY month, id",
        if resource.is_some() { "WHERE name = ?" } else { "" }
    ));
    Ok(resource.into_iter().fold(query.text(month).int(since), Statement::text).text(month).load(db)?)
}

/// The Resources that have had costs whose cap rests on the average FIP of the month before.
pub fn resting_on_average_fip(db: &mut Db) -> Result<Vec<ResourceName>> {
    use verifiable_costs as t;
    let adjusted = t::costs.like("%\"quick_start\"%").or(t::costs.like("%\"augmentation_om\"%"));
    Ok(t::table.filter(adjusted).select(t::resource).distinct().order(t::resource).load(db)?)
}
