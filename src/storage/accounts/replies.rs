//! Replies to requests that carried an idempotency key.

use diesel::prelude::*;

use crate::{
    platform::error::Result,
    rules::accounts::access::UserId,
    storage::db::{
        Db,
        rows::{self, row},
        schema::replies,
        statement::statement,
    },
    values::Instant,
};

#[derive(Queryable)]
pub struct Reply {
    pub user_id: UserId,
    pub idempotency_key: String,
    pub fingerprint: String,
    pub reply: String,
    pub at: Instant,
}

/// A few at a time, so that no request pays for a whole storm's.
pub fn forget_before(db: &mut Db, at: Instant) -> Result<()> {
    let sql = "DELETE FROM replies WHERE (user_id, idempotency_key) IN (
        SELECT user_id, idempotency_key FROM replies WHERE at < ? ORDER BY at LIMIT 200)";
    statement(sql).int(at).run(db)
}

pub fn find(db: &mut Db, user: UserId, key: &str) -> Result<Option<Reply>> {
    Ok(replies::table.find((user, key)).first(db).optional()?)
}

/// The replies that any of the users has under any of the keys.
pub fn find_any(db: &mut Db, users: &[UserId], keys: &[&str]) -> Result<Vec<Reply>> {
    match (users, keys) {
        ([], _) => Ok(Vec::new()),
        ([user], [key]) => Ok(find(db, *user, key)?.into_iter().collect()),
        _ => Ok(replies::table
            .filter(replies::user_id.eq_any(users))
            .filter(replies::idempotency_key.eq_any(keys))
            .load(db)?),
    }
}

/// Returns how many were new. Of two replies under one key, the first stands.
pub fn add(db: &mut Db, all: &[Reply]) -> Result<usize> {
    let rows = all.iter().map(|it| row![it.user_id, it.idempotency_key, it.fingerprint, it.reply, it.at]);
    rows::run(db, "INSERT INTO replies SELECT * FROM {rows} WHERE TRUE ON CONFLICT DO NOTHING", rows.collect())
}
