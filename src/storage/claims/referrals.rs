//! The cases that the market monitor has been told of.

use diesel::{prelude::*, sql_types::BigInt};

use crate::{
    platform::error::Result,
    storage::db::{Db, statement::statement},
    values::Instant,
};

/// Each case's number, with when it was last referred. Latest first.
pub fn latest(db: &mut Db, most: u16) -> Result<Vec<(i64, Instant)>> {
    let sql = "SELECT id, monitor_notified_at FROM cases WHERE monitor_notified_at IS NOT NULL
        ORDER BY monitor_notified_at DESC, id DESC LIMIT ?";
    Ok(statement::<(BigInt, BigInt)>(sql).int(i64::from(most)).load(db)?)
}

/// How many there are, or `most` if that is fewer.
pub fn count(db: &mut Db, most: usize) -> Result<usize> {
    let sql = "SELECT COUNT(*) FROM (SELECT 1 FROM cases WHERE monitor_notified_at IS NOT NULL LIMIT ?) AS referred";
    let count: i64 = statement::<BigInt>(sql).int(i64::try_from(most).unwrap_or(i64::MAX)).get_result(db)?;
    Ok(usize::try_from(count).unwrap_or_default())
}
