//! One connection, to either database, and its transactions.

use std::{
    thread,
    time::{Duration, Instant},
};

use diesel::{
    connection::{AnsiTransactionManager, SimpleConnection, TransactionManager},
    prelude::*,
    result::Error as DieselError,
};

use crate::platform::error::Result;

/// How long a write waits for another process's.
const PATIENCE: Duration = Duration::from_secs(30);
/// SQLite has no queue across processes: each looks this often for a gap between the other's writes.
const POLL: Duration = Duration::from_millis(1);

#[derive(diesel::MultiConnection)]
pub enum Db {
    Postgres(PgConnection),
    Sqlite(SqliteConnection),
}

type Transactions = <Db as Connection>::TransactionManager;

impl Db {
    pub(super) fn begin_reading(&mut self) -> Result<()> {
        Ok(match self {
            Self::Sqlite(conn) => AnsiTransactionManager::begin_transaction(conn),
            Self::Postgres(conn) => {
                AnsiTransactionManager::begin_transaction_sql(conn, "BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY")
            }
        }?)
    }

    /// SQLite's own waiting grows to naps of 100 ms, which would miss every gap that long work leaves.
    pub(super) fn become_writer(&mut self) -> Result<()> {
        self.pragma(&format!("busy_timeout = {}", POLL.as_millis()))
    }

    pub(super) fn begin_writing(&mut self) -> Result<()> {
        let since = Instant::now();
        Ok(match self {
            Self::Sqlite(conn) => loop {
                match AnsiTransactionManager::begin_transaction_sql(conn, "BEGIN IMMEDIATE") {
                    Err(DieselError::DatabaseError(_, cause))
                        if cause.message() == "database is locked" && since.elapsed() < PATIENCE => {}
                    begun => break begun,
                }
            },
            // Each statement must see what the writer before it committed.
            Self::Postgres(conn) => AnsiTransactionManager::begin_transaction_sql(
                conn,
                "BEGIN ISOLATION LEVEL READ COMMITTED; SELECT pg_advisory_xact_lock(847, hashtext(current_schema()))",
            ),
        }?)
    }

    pub(super) fn let_other_processes_in(&self) {
        if matches!(self, Self::Sqlite(_)) {
            thread::sleep(POLL * 2);
        }
    }

    /// PostgreSQL's reading transactions forbid them by themselves.
    pub(super) fn forbid_writes(&mut self, forbidden: bool) -> Result<()> {
        self.pragma(&format!("query_only = {forbidden}"))
    }

    fn pragma(&mut self, setting: &str) -> Result<()> {
        match self {
            Self::Sqlite(conn) => Ok(conn.batch_execute(&format!("PRAGMA {setting}"))?),
            Self::Postgres(_) => Ok(()),
        }
    }

    /// Marks a point inside the open transaction, which [`Self::settle`] keeps or goes back to.
    pub fn mark(&mut self) -> Result<()> {
        Ok(Transactions::begin_transaction(self)?)
    }

    pub fn settle(&mut self, keep: bool) -> Result<()> {
        Ok(if keep { Transactions::commit_transaction(self) } else { Transactions::rollback_transaction(self) }?)
    }
}
