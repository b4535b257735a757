//! What a filing of verifiable costs has beyond its docket.

use std::collections::HashMap;

use diesel::{dsl::sql, prelude::*, sql_types::Bool};

use super::filers;
use crate::{
    platform::error::Result,
    rules::{
        accounts::access::UserId,
        claims::{ClaimKind, Docket},
        costs::{
            filed::{CostFiling, FilingRecord},
            filing::FilingState,
        },
    },
    storage::{
        claims::dockets::{self, Stored},
        db::{Db, Json, Page, next_id, of_resource, schema::filings as t},
    },
    values::{QseCode, ResourceName},
};

impl Stored for CostFiling {
    const KIND: ClaimKind = ClaimKind::Filing;

    fn complete(db: &mut Db, dockets: Vec<Docket>) -> Result<Vec<Self>> {
        let numbers: Vec<_> = dockets.iter().map(|docket| docket.number).collect();
        let (own, entities) = (t::table.filter(t::id.eq_any(&numbers)), filers::of_filings(db, &numbers)?);
        let mut records: HashMap<i64, Json<FilingRecord>> =
            own.select((t::id, t::record)).load(db)?.into_iter().collect();
        Ok(dockets
            .into_iter()
            .filter_map(|docket| {
                Some(Self {
                    record: records.remove(&docket.number)?.0,
                    entity: entities.get(&docket.number).copied(),
                    docket,
                })
            })
            .collect())
    }
}

pub fn free_id(db: &mut Db) -> Result<i64> {
    Ok(next_id!(db, t))
}

pub fn add(db: &mut Db, it: &CostFiling) -> Result<()> {
    let whose = (t::id.eq(it.number), t::qse.eq(&it.qse), t::resource.eq(&it.resource));
    let what = (t::state.eq(it.record.state.code()), t::record.eq(Json::text(&it.record)?));
    diesel::insert_into(t::table).values((whose, what)).execute(db)?;
    it.entity.map_or(Ok(()), |entity| filers::add_filing(db, it.number, entity))
}

/// Keeps the review.
pub fn update(db: &mut Db, id: i64, record: &FilingRecord) -> Result<()> {
    diesel::update(t::table.find(id))
        .set((t::state.eq(record.state.code()), t::record.eq(Json::text(record)?)))
        .execute(db)?;
    Ok(())
}

#[derive(Debug, Clone, Default)]
pub struct Filter {
    pub qse: Option<QseCode>,
    pub resource: Option<ResourceName>,
    pub state: Option<FilingState>,
    /// `Some(None)` asks for those that no Resource Entity made.
    pub entity: Option<Option<UserId>>,
}

/// Newest first.
pub fn list(db: &mut Db, filter: &Filter, before: Option<i64>, size: u16) -> Result<Page<CostFiling>> {
    let mut query = of_resource!(t, filter.resource.as_ref()).filter(t::id.lt(before.unwrap_or(i64::MAX)));
    if let Some(qse) = &filter.qse {
        query = query.filter(t::qse.eq(qse));
    }
    query = match filter.entity {
        Some(Some(entity)) => query.filter(t::id.eq_any(filers::numbers_of(db, entity)?)),
        Some(None) => query.filter(sql::<Bool>("id NOT IN (SELECT filing_id FROM entity_filings)")),
        None => query,
    };
    if let Some(state) = filter.state {
        query = query.filter(t::state.eq(state.code()));
    }
    let ids = query.order(t::id.desc()).limit(i64::from(size) + 1).select(t::id).load(db)?;
    let Page { items, next } = Page::cut(ids, size, i64::to_string);
    Ok(Page { items: dockets::load_all(db, &items)?.into_iter().rev().collect(), next })
}

/// The QSE's filing for a Resource that awaits review.
pub fn pending(db: &mut Db, qse: &QseCode, resource: &ResourceName) -> Result<Option<CostFiling>> {
    let filter = Filter {
        qse: Some(qse.clone()),
        resource: Some(resource.clone()),
        state: Some(FilingState::Filed),
        entity: None,
    };
    Ok(list(db, &filter, None, 1)?.items.pop())
}
