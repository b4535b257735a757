//! Further inputs of the cap: designations, a Resource's own index, generation and RUC instructions.

use diesel::prelude::*;
use itertools::Itertools;

use super::series::{ResourcePrices, is_published};
use crate::{
    platform::error::Result,
    rules::{
        costs::ruc::Instruction,
        market::{
            IndexPrice,
            designation::{Designation, Standing},
        },
    },
    storage::db::{
        Db, Json, Stamp, next_id, of_resource,
        schema::{designations, resource_prices, ruc_instructions},
    },
    values::{Day, FuelPrice, Instant, ResourceName},
};

#[derive(Debug, Queryable, Selectable)]
#[diesel(table_name = designations)]
pub struct RecordedDesignation {
    pub resource: ResourceName,
    pub designation: Json<Designation>,
    pub recorded_at: Instant,
}

/// Of one Resource or of all, oldest first.
pub fn designations(db: &mut Db, resource: Option<&ResourceName>) -> Result<Vec<RecordedDesignation>> {
    Ok(of_resource!(designations, resource)
        .order(designations::id)
        .select(RecordedDesignation::as_select())
        .load(db)?)
}

pub fn standing(db: &mut Db, resource: &ResourceName, day: Day) -> Result<Standing> {
    Ok(Standing::on(day, designations(db, Some(resource))?.iter().map(|it| &it.designation.0)))
}

/// The other configurations of the Resource's Combined Cycle Train.
pub fn siblings(db: &mut Db, name: &ResourceName, day: Day) -> Result<Vec<ResourceName>> {
    let Some(train) = standing(db, name, day)?.train else { return Ok(Vec::new()) };
    let all = designations(db, None)?;
    let by_resource = all.iter().map(|it| (&it.resource, &it.designation.0)).into_group_map();
    let same = |(other, own): (&ResourceName, Vec<_>)| {
        (other != name && Standing::on(day, own).train.as_ref() == Some(&train)).then(|| other.clone())
    };
    Ok(by_resource.into_iter().filter_map(same).sorted().collect())
}

pub fn add_designation(db: &mut Db, resource: &ResourceName, designation: &Designation, stamp: Stamp) -> Result<()> {
    use designations as t;
    let row = (t::id.eq(next_id!(db, t)), t::resource.eq(resource), t::designation.eq(Json::text(designation)?));
    diesel::insert_into(t::table)
        .values((row, t::recorded_at.eq(stamp.at), t::recorded_by.eq(stamp.by)))
        .execute(db)?;
    Ok(())
}

#[derive(Debug, Queryable, Selectable)]
#[diesel(table_name = resource_prices)]
pub struct ResourcePrice {
    pub resource: ResourceName,
    pub day: Day,
    pub price: FuelPrice,
    pub recorded_at: Instant,
}

impl ResourcePrice {
    pub fn index_price(&self) -> IndexPrice {
        IndexPrice { price: self.price, day: self.day }
    }
}

/// Every FIPRr up to `day`, of one Resource or of all, with the one that prevails last.
pub fn resource_prices(db: &mut Db, resource: Option<&ResourceName>, day: Day) -> Result<Vec<ResourcePrice>> {
    use resource_prices as t;
    Ok(of_resource!(t, resource)
        .filter(t::day.le(day))
        .filter(is_published!(t, ResourcePrices))
        .order((t::day, t::id))
        .select(ResourcePrice::as_select())
        .load(db)?)
}

pub fn resource_price_on(db: &mut Db, resource: &ResourceName, day: Day) -> Result<Option<IndexPrice>> {
    use resource_prices as t;
    let latest = t::table
        .filter(t::resource.eq(resource))
        .filter(t::day.le(day))
        .filter(is_published!(t, ResourcePrices))
        .order((t::day.desc(), t::id.desc()));
    Ok(latest.select(ResourcePrice::as_select()).first(db).optional()?.map(|it| it.index_price()))
}

/// In order.
pub fn ruc_instructions(db: &mut Db, resource: &ResourceName) -> Result<Vec<Instruction>> {
    use ruc_instructions as t;
    let rows = t::table.filter(t::resource.eq(resource)).order(t::instructed_at).select((
        t::instructed_at,
        t::shut_down_at,
        t::startup_eligible,
    ));
    Ok(rows
        .load(db)?
        .into_iter()
        .map(|(instructed_at, shut_down_at, startup_eligible)| Instruction {
            instructed_at,
            shut_down_at,
            startup_eligible,
        })
        .collect())
}

pub fn put_ruc_instruction(db: &mut Db, resource: &ResourceName, it: Instruction) -> Result<()> {
    use ruc_instructions as t;
    diesel::delete(t::table.find((resource, it.instructed_at))).execute(db)?;
    let row = (
        t::resource.eq(resource),
        t::instructed_at.eq(it.instructed_at),
        t::shut_down_at.eq(it.shut_down_at),
        t::startup_eligible.eq(it.startup_eligible),
    );
    diesel::insert_into(t::table).values(row).execute(db)?;
    Ok(())
}
