//! What a dispute has beyond its docket.

pub mod ledgers;

use std::collections::HashMap;

use diesel::prelude::*;
use rust_decimal::Decimal;

use self::disputes as t;
use crate::{
    platform::error::Result,
    rules::{
        claims::{ClaimId, ClaimKind, Docket},
        disputes::{Dispute, DisputeRecord},
    },
    storage::{
        claims::dockets::Stored,
        db::{Among, Db, Json, next_id, of_resource},
    },
    values::{Day, Instant, Month, QseCode, ResourceName},
};

diesel::table! {
    disputes {
        id -> BigInt,
        claim_id -> BigInt,
        qse -> Text,
        resource -> Text,
        month -> Text,
        record -> Text,
    }
}

impl Stored for Dispute {
    const KIND: ClaimKind = ClaimKind::Dispute;

    fn complete(db: &mut Db, dockets: Vec<Docket>) -> Result<Vec<Self>> {
        let own = t::table.filter(t::id.eq_any(dockets.iter().map(|docket| docket.number)));
        let mut records: HashMap<i64, Json<DisputeRecord>> =
            own.select((t::id, t::record)).load(db)?.into_iter().collect();
        Ok(dockets
            .into_iter()
            .filter_map(|docket| Some(Self { record: records.remove(&docket.number)?.0, docket }))
            .collect())
    }

    fn keep_turn(&self, db: &mut Db) -> Result<()> {
        update(db, self.number, &self.record)
    }
}

pub fn free_id(db: &mut Db) -> Result<i64> {
    Ok(next_id!(db, t))
}

pub fn add(db: &mut Db, it: &Dispute) -> Result<()> {
    let whose = (t::id.eq(it.number), t::claim_id.eq(it.key), t::qse.eq(&it.qse), t::resource.eq(&it.resource));
    let what = (t::month.eq(it.day.month()), t::record.eq(Json::text(&it.record)?));
    Ok(diesel::insert_into(t::table).values((whose, what)).execute(db).map(drop)?)
}

pub fn update(db: &mut Db, id: i64, record: &DisputeRecord) -> Result<()> {
    Ok(diesel::update(t::table.find(id)).set(t::record.eq(Json::text(record)?)).execute(db).map(drop)?)
}

/// Every QSE's disputes of these Resources in a month, each with its number and owner. Oldest first.
pub fn of_month(db: &mut Db, resources: &[ResourceName], month: Month) -> Result<Vec<(i64, QseCode, DisputeRecord)>> {
    let theirs = of_resource!(t, Among::Only(resources)).filter(t::month.eq(month)).order(t::id);
    let rows = theirs.select((t::id, t::qse, t::record)).load(db)?;
    Ok(rows.into_iter().map(|(id, qse, Json(record))| (id, qse, record)).collect())
}

fn by_key(db: &mut Db, key: ClaimId) -> Result<(i64, DisputeRecord)> {
    let (id, Json(record)) = t::table.filter(t::claim_id.eq(key)).select((t::id, t::record)).first(db)?;
    Ok((id, record))
}

/// What the QSE's disputes have added to the day's RUC Guarantee of these Resources, by `now`.
pub fn granted(db: &mut Db, qse: &QseCode, resources: &[ResourceName], day: Day, now: Instant) -> Result<Decimal> {
    let all = of_month(db, resources, day.month())?;
    let own = all.iter().filter(|(_, owner, _)| owner == qse);
    Ok(own.filter_map(|(.., record)| record.effective(now)?.shares.get(&day)).sum())
}
