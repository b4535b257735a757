//! Each Resource's own inputs to the cap: verifiable costs, capacity factors and offers' fuel mixes.
//!
//! Readers take one Resource or all, and return every version, with the one that prevails last.

use std::collections::BTreeSet;

use diesel::prelude::*;

use super::{
    Db, Json, Stamp, next_id, of_resource,
    schema::{capacity_factors, offer_mixes, verifiable_costs},
};
use crate::{
    error::Result,
    rules::{
        Day, Hour, Instant, Month, Percent, ResourceName,
        costs::{OfferMix, VerifiableCosts},
        standard_om::Category,
    },
};

#[derive(Debug, Queryable)]
pub struct RecordedCosts {
    pub id: i64,
    pub resource: ResourceName,
    pub effective_on: Day,
    pub costs: Json<VerifiableCosts>,
    pub filing_id: Option<i64>,
    pub standard_category: Option<Category>,
    pub recorded_at: Instant,
    pub recorded_by: String,
}

pub fn verifiable_costs(db: &mut Db, resource: Option<&ResourceName>) -> Result<Vec<RecordedCosts>> {
    Ok(of_resource!(verifiable_costs, resource)
        .order((verifiable_costs::effective_on, verifiable_costs::id))
        .load(db)?)
}

pub fn costs_on(db: &mut Db, resource: &ResourceName, day: Day) -> Result<Option<VerifiableCosts>> {
    use verifiable_costs as t;
    let effective = t::table.filter(t::resource.eq(resource)).filter(t::effective_on.le(day));
    let latest = effective.order((t::effective_on.desc(), t::id.desc())).select(t::costs).first(db).optional()?;
    Ok(latest.map(|Json(costs)| costs))
}

pub fn resource_of(db: &mut Db, costs_id: i64) -> Result<ResourceName> {
    Ok(verifiable_costs::table.find(costs_id).select(verifiable_costs::resource).first(db)?)
}

/// Where approved costs came from. Those that an administrator enters have neither.
#[derive(Debug, Default)]
pub struct Basis {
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
    let basis = (t::filing_id.eq(basis.filing_id), t::standard_category.eq(basis.standard_category));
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
    let query = of_resource!(capacity_factors, resource).order((capacity_factors::month, capacity_factors::id));
    Ok(query.select(RecordedFactor::as_select()).load(db)?)
}

pub fn add_capacity_factor(
    db: &mut Db,
    resource: &ResourceName,
    month: Month,
    percent: Percent,
    stamp: Stamp,
) -> Result<()> {
    use capacity_factors as t;
    let row = (t::id.eq(next_id!(db, t)), t::resource.eq(resource), t::month.eq(month), t::percent.eq(percent));
    diesel::insert_into(t::table)
        .values((row, t::recorded_at.eq(stamp.at), t::recorded_by.eq(stamp.by)))
        .execute(db)?;
    Ok(())
}

#[derive(Debug, Queryable, Selectable)]
#[diesel(table_name = offer_mixes)]
pub struct RecordedOffer {
    pub resource: ResourceName,
    pub hours: Json<BTreeSet<Hour>>,
    /// `None` takes an earlier mix back.
    pub mix: Json<Option<OfferMix>>,
    pub recorded_at: Instant,
}

pub fn offers(db: &mut Db, resource: Option<&ResourceName>, day: Day) -> Result<Vec<RecordedOffer>> {
    let query = of_resource!(offer_mixes, resource).filter(offer_mixes::day.eq(day)).order(offer_mixes::id);
    Ok(query.select(RecordedOffer::as_select()).load(db)?)
}

pub fn add_offer(
    db: &mut Db,
    resource: &ResourceName,
    day: Day,
    hours: &BTreeSet<Hour>,
    mix: Option<OfferMix>,
    stamp: Stamp,
) -> Result<()> {
    use offer_mixes as t;
    let row = (
        t::id.eq(next_id!(db, t)),
        t::resource.eq(resource),
        t::day.eq(day),
        t::hours.eq(Json::text(hours)?),
        t::mix.eq(Json::text(mix)?),
    );
    diesel::insert_into(t::table)
        .values((row, t::recorded_at.eq(stamp.at), t::recorded_by.eq(stamp.by)))
        .execute(db)?;
    Ok(())
}
