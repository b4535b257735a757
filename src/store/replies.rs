//! Replies to requests that carried an idempotency key.

use diesel::prelude::*;

use super::{Db, schema::replies};
use crate::{
    error::Result,
    rules::{Instant, case::UserId},
};

#[derive(Queryable, Insertable)]
#[diesel(table_name = replies)]
pub struct Reply {
    pub user_id: UserId,
    pub idempotency_key: String,
    pub fingerprint: String,
    pub reply: String,
    pub at: Instant,
}

/// Forgets replies before `since`, then looks for this one.
pub fn find(db: &mut Db, user: UserId, key: &str, since: Instant) -> Result<Option<Reply>> {
    diesel::delete(replies::table.filter(replies::at.lt(since))).execute(db)?;
    Ok(replies::table.find((user, key)).first(db).optional()?)
}

pub fn add(db: &mut Db, reply: &Reply) -> Result<()> {
    diesel::insert_into(replies::table).values(reply).execute(db)?;
    Ok(())
}
