//! Filings of verifiable costs.

use diesel::prelude::*;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::{Db, Json, Page, next_id, schema::filings as t};
use crate::{
    access::owned,
    error::Result,
    rules::{
        Day, Instant, Prose, QseCode, ResourceName,
        case::DocumentId,
        filing::{Filing, FilingState},
        standard_om::OmCosts,
    },
};

#[derive(Debug, Clone, Serialize, Deserialize, ToSchema)]
pub struct FiledCosts {
    pub id: i64,
    pub qse: QseCode,
    pub resource: ResourceName,
    pub state: FilingState,
    pub filed_by: String,
    pub filed_at: Instant,
    pub filing: Filing,
    pub documents: Vec<DocumentId>,
    pub review: Option<Review>,
}

owned!(FiledCosts, "filing");

#[derive(Debug, Clone, Serialize, Deserialize, ToSchema)]
pub struct Review {
    pub reviewed_by: String,
    pub reviewed_at: Instant,
    pub reason: Prose,
    /// Both are set by an approval. The O&M is after any cap on a PPA.
    pub effective_on: Option<Day>,
    pub om: Option<OmCosts>,
}

pub fn free_id(db: &mut Db) -> Result<i64> {
    Ok(next_id!(db, t))
}

pub fn add(db: &mut Db, it: &FiledCosts) -> Result<()> {
    let row = (
        t::id.eq(it.id),
        t::qse.eq(&it.qse),
        t::resource.eq(&it.resource),
        t::state.eq(it.state.code()),
        t::record.eq(Json::text(it)?),
    );
    diesel::insert_into(t::table).values(row).execute(db)?;
    Ok(())
}

/// Keeps a further document, or the review.
pub fn update(db: &mut Db, it: &FiledCosts) -> Result<()> {
    diesel::update(t::table.find(it.id))
        .set((t::state.eq(it.state.code()), t::record.eq(Json::text(it)?)))
        .execute(db)?;
    Ok(())
}

pub fn load(db: &mut Db, id: i64) -> Result<Option<FiledCosts>> {
    Ok(t::table.find(id).select(t::record).first(db).optional()?.map(|Json(it)| it))
}

#[derive(Debug, Clone, Default)]
pub struct Filter {
    pub qse: Option<QseCode>,
    pub resource: Option<ResourceName>,
    pub state: Option<FilingState>,
}

/// Newest first.
pub fn list(db: &mut Db, filter: &Filter, before: Option<i64>, size: u16) -> Result<Page<FiledCosts>> {
    let mut query = super::of_resource!(t, filter.resource.as_ref()).filter(t::id.lt(before.unwrap_or(i64::MAX)));
    if let Some(qse) = &filter.qse {
        query = query.filter(t::qse.eq(qse));
    }
    if let Some(state) = filter.state {
        query = query.filter(t::state.eq(state.code()));
    }
    let rows = query.order(t::id.desc()).limit(i64::from(size) + 1).select(t::record).load(db)?;
    Ok(Page::cut(rows.into_iter().map(|Json(it)| it).collect(), size, |it: &FiledCosts| it.id.to_string()))
}

pub fn pending(db: &mut Db, resource: &ResourceName) -> Result<Option<FiledCosts>> {
    Ok(list(db, &Filter { resource: Some(resource.clone()), state: Some(FilingState::Filed), qse: None }, None, 1)?
        .items
        .pop())
}
