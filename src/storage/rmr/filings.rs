//! What an RMR filing has beyond its docket.

use std::{collections::HashMap, ops::RangeInclusive};

use diesel::prelude::*;

use self::rmr_filings as t;
use crate::{
    platform::error::Result,
    rules::{
        claims::{ClaimKind, Docket},
        rmr::{RmrFiling, filing::Record},
    },
    storage::{
        claims::dockets::{self, Stored},
        db::{Db, Json, Page, next_id, of_resource},
    },
    values::{Month, QseCode, ResourceName},
};

diesel::table! {
    rmr_filings {
        id -> BigInt,
        qse -> Text,
        resource -> Text,
        month -> Text,
        record -> Text,
    }
}

impl Stored for RmrFiling {
    const KIND: ClaimKind = ClaimKind::RmrFiling;

    fn complete(db: &mut Db, dockets: Vec<Docket>) -> Result<Vec<Self>> {
        let own = t::table.filter(t::id.eq_any(dockets.iter().map(|docket| docket.number)));
        let mut records: HashMap<i64, Json<Record>> = own.select((t::id, t::record)).load(db)?.into_iter().collect();
        let filing = |docket: Docket| Some(Self { record: records.remove(&docket.number)?.0, docket });
        Ok(dockets.into_iter().filter_map(filing).collect())
    }
}

pub fn free_id(db: &mut Db) -> Result<i64> {
    Ok(next_id!(db, t))
}

pub fn add(db: &mut Db, it: &RmrFiling) -> Result<()> {
    let whose = (t::id.eq(it.number), t::qse.eq(&it.qse), t::resource.eq(&it.resource), t::month.eq(it.month()));
    diesel::insert_into(t::table).values((whose, t::record.eq(Json::text(&it.record)?))).execute(db)?;
    Ok(())
}

pub fn update(db: &mut Db, id: i64, record: &Record) -> Result<()> {
    diesel::update(t::table.find(id)).set(t::record.eq(Json::text(record)?)).execute(db)?;
    Ok(())
}

/// Every QSE's.
pub fn of_unit(db: &mut Db, name: &ResourceName, months: RangeInclusive<Month>) -> Result<Vec<RmrFiling>> {
    let own = t::table.filter(t::resource.eq(name)).filter(t::month.between(months.start(), months.end()));
    let ids = own.select(t::id).load(db)?;
    dockets::load_all(db, &ids)
}

/// Newest first.
pub fn list(
    db: &mut Db,
    (qse, resource): (Option<&QseCode>, Option<&ResourceName>),
    before: Option<i64>,
    size: u16,
) -> Result<Page<RmrFiling>> {
    let mut query = of_resource!(t, resource).filter(t::id.lt(before.unwrap_or(i64::MAX)));
    if let Some(qse) = qse {
        query = query.filter(t::qse.eq(qse));
    }
    let ids = query.order(t::id.desc()).limit(i64::from(size) + 1).select(t::id).load(db)?;
    let Page { items, next } = Page::cut(ids, size, i64::to_string);
    Ok(Page { items: dockets::load_all(db, &items)?.into_iter().rev().collect(), next })
}
