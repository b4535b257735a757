//! Replies to requests that carried an idempotency key.

use diesel::prelude::*;

use crate::{
    platform::error::Result,
    rules::accounts::access::UserId,
    storage::db::{Db, schema::replies},
    values::Instant,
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

pub fn forget_before(db: &mut Db, at: Instant) -> Result<()> {
    diesel::delete(replies::table.filter(replies::at.lt(at))).execute(db)?;
    Ok(())
}

pub fn find(db: &mut Db, user: UserId, key: &str) -> Result<Option<Reply>> {
    Ok(replies::table.find((user, key)).first(db).optional()?)
}

pub fn add(db: &mut Db, reply: &Reply) -> Result<()> {
    diesel::insert_into(replies::table).values(reply).execute(db)?;
    Ok(())
}
