//! Each Resource's own inputs to the cap: verifiable costs, capacity factors and offers' fuel mixes.
//!
//! Readers take one Resource or all, and return every version, with the one that prevails last.

use std::collections::BTreeSet;

use diesel::prelude::*;

use super::{
    Db, Json, Stamp, next_id,
    schema::{capacity_factors, offer_mixes, update_notices, verifiable_costs},
};
use crate::{
    error::Result,
    rules::{
        Day, Hour, Instant, Month, Percent, ResourceName,
        costs::{OfferMix, UpdateNotice, VerifiableCosts},
    },
};

/// A query of `$table`, narrowed to a Resource if there is one.
macro_rules! of_resource {
    ($table:ident, $resource:expr) => {
        match $resource {
            Some(resource) => $table::table.filter($table::resource.eq(resource)).into_boxed(),
            None => $table::table.into_boxed(),
        }
    };
}

#[derive(Debug, Queryable)]
pub struct RecordedCosts {
    pub id: i64,
    pub resource: ResourceName,
    pub effective_on: Day,
    pub costs: Json<VerifiableCosts>,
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

pub fn add_costs(
    db: &mut Db,
    resource: &ResourceName,
    effective_on: Day,
    costs: &VerifiableCosts,
    stamp: Stamp,
) -> Result<()> {
    use verifiable_costs as t;
    let row = (
        t::id.eq(next_id!(db, t)),
        t::resource.eq(resource),
        t::effective_on.eq(effective_on),
        t::costs.eq(Json::text(costs)?),
    );
    diesel::insert_into(t::table)
        .values((row, t::recorded_at.eq(stamp.at), t::recorded_by.eq(stamp.by)))
        .execute(db)?;
    Ok(())
}

#[derive(Debug, Queryable)]
pub struct SentNotice {
    pub id: i64,
    pub resource: ResourceName,
    pub costs_id: i64,
    pub sent_at: Instant,
    /// Set only by an answer that came in time.
    pub answered_at: Option<Instant>,
}

impl SentNotice {
    pub fn dates(&self) -> UpdateNotice {
        UpdateNotice::sent_on(self.sent_at.day())
    }
}

pub fn update_notices(db: &mut Db, resource: Option<&ResourceName>) -> Result<Vec<SentNotice>> {
    Ok(of_resource!(update_notices, resource).order(update_notices::id).load(db)?)
}

pub fn add_update_notice(db: &mut Db, resource: &ResourceName, costs_id: i64, sent_at: Instant) -> Result<()> {
    use update_notices as t;
    let row = (t::id.eq(next_id!(db, t)), t::resource.eq(resource), t::costs_id.eq(costs_id), t::sent_at.eq(sent_at));
    diesel::insert_into(t::table).values(row).execute(db)?;
    Ok(())
}

pub fn answer_update_notice(db: &mut Db, id: i64, at: Instant) -> Result<()> {
    diesel::update(update_notices::table.find(id)).set(update_notices::answered_at.eq(at)).execute(db)?;
    Ok(())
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
