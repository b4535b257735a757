//! The feed of cap changes. There is one writer at a time, so no row ever appears behind a reader's cursor.

use diesel::prelude::*;
use serde::Serialize;
use utoipa::ToSchema;

use super::{Db, Page, next_id, schema::cap_changes as t};
use crate::{
    error::Result,
    rules::{Day, Instant, QseCode, ResourceName},
};

/// The caps of one Resource, or of all, may differ from one Operating Day through another.
#[derive(Debug, Serialize, Queryable, Selectable, ToSchema)]
#[diesel(table_name = t)]
pub struct CapChange {
    pub id: i64,
    pub at: Instant,
    /// `None` for the whole fleet.
    pub resource: Option<ResourceName>,
    #[diesel(column_name = first_day)]
    pub from: Day,
    #[diesel(column_name = last_day)]
    pub through: Day,
}

pub fn add(
    db: &mut Db,
    at: Instant,
    resource: Option<(&QseCode, &ResourceName)>,
    from: Day,
    through: Day,
) -> Result<()> {
    let (qse, resource) = resource.unzip();
    let row = (
        t::id.eq(next_id!(db, t)),
        t::at.eq(at),
        t::qse.eq(qse),
        t::resource.eq(resource),
        t::first_day.eq(from),
        t::last_day.eq(through),
    );
    diesel::insert_into(t::table).values(row).execute(db)?;
    Ok(())
}

/// Oldest first: those of the whole fleet, and those of one QSE or of all.
pub fn after(db: &mut Db, qse: Option<&QseCode>, id: i64, size: u16) -> Result<Page<CapChange>> {
    let mut query = t::table.filter(t::id.gt(id)).select(CapChange::as_select()).into_boxed();
    if let Some(qse) = qse {
        query = query.filter(t::qse.eq(qse).or(t::qse.is_null()));
    }
    Ok(Page::cut(query.order(t::id).limit(i64::from(size) + 1).load(db)?, size, |it: &CapChange| it.id.to_string()))
}
