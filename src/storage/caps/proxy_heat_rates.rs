//! The proxy heat rate that ERCOT posts for each month. A correction is a new row.

use std::collections::BTreeMap;

use diesel::prelude::*;

use crate::{
    platform::error::Result,
    storage::db::{Db, Stamp, next_id},
    values::{HeatRate, Month},
};

diesel::table! {
    #[sql_name = "proxy_heat_rates"]
    rates {
        id -> BigInt,
        month -> Text,
        heat_rate -> Text,
        recorded_at -> BigInt,
        recorded_by -> Text,
    }
}

pub fn all(db: &mut Db) -> Result<BTreeMap<Month, HeatRate>> {
    Ok(rates::table.order(rates::id).select((rates::month, rates::heat_rate)).load(db)?.into_iter().collect())
}

pub fn add(db: &mut Db, month: Month, heat_rate: HeatRate, stamp: Stamp) -> Result<()> {
    let what = (rates::id.eq(next_id!(db, rates)), rates::month.eq(month), rates::heat_rate.eq(heat_rate));
    let stamp = (rates::recorded_at.eq(stamp.at), rates::recorded_by.eq(stamp.by));
    Ok(diesel::insert_into(rates::table).values((what, stamp)).execute(db).map(drop)?)
}
