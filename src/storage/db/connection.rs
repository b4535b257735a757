//! One connection, to either database.

use diesel::{connection::TransactionManager, prelude::*};

use crate::platform::error::Result;

#[derive(diesel::MultiConnection)]
pub enum Db {
    Postgres(PgConnection),
    Sqlite(SqliteConnection),
}

pub(super) type Transactions = <Db as Connection>::TransactionManager;

impl Db {
    /// Marks a point inside the open transaction, which [`Self::settle`] keeps or goes back to.
    pub fn mark(&mut self) -> Result<()> {
        Ok(Transactions::begin_transaction(self)?)
    }

    pub fn settle(&mut self, keep: bool) -> Result<()> {
        Ok(if keep { Transactions::commit_transaction(self) } else { Transactions::rollback_transaction(self) }?)
    }
}
