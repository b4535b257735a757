//! The feed of cap changes. There is one writer at a time, so no row ever appears behind a reader's cursor.

use diesel::prelude::*;
use serde::Serialize;
use utoipa::ToSchema;

use super::{Db, Page, schema::cap_changes as t, statement::statement};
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
    let sql = "INSERT INTO cap_changes (id, at, qse, resource, first_day, last_day)
        VALUES ((SELECT COALESCE(MAX(id), 0) + 1 FROM cap_changes), ?, ?, ?, ?, ?)";
    statement(sql).int(at).text(qse.map(|it| &**it)).text(resource.map(|it| &**it)).text(from).text(through).run(db)
}

/// Oldest first: those of the whole fleet, and those of one QSE or of all.
pub fn after(db: &mut Db, qse: Option<&QseCode>, id: i64, size: u16) -> Result<Page<CapChange>> {
    let mut query = t::table.filter(t::id.gt(id)).select(CapChange::as_select()).into_boxed();
    if let Some(qse) = qse {
        query = query.filter(t::qse.eq(qse).or(t::qse.is_null()));
    }
    Ok(Page::cut(query.order(t::id).limit(i64::from(size) + 1).load(db)?, size, |it: &CapChange| it.id.to_string()))
}
