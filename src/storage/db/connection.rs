//! One connection, to either database, and its transactions.

use std::{
    thread,
    time::{Duration, Instant},
};

use diesel::{
    connection::{AnsiTransactionManager, SimpleConnection, TransactionManager},
    prelude::*,
    r2d2::R2D2Connection,
    result::Error as DieselError,
};

use crate::platform::error::{Error, Result};

/// How long a write waits for another process's.
const PATIENCE: Duration = Duration::from_secs(30);
/// How long PostgreSQL may hear nothing from a holder of locks. Well under [`PATIENCE`], so that writes outwait it.
pub(super) const SILENCE: Duration = Duration::from_secs(15);
/// SQLite has no queue across processes: each looks this often for a gap between the other's writes.
const POLL: Duration = Duration::from_millis(1);

/// After a query, this fails on a node that has become read-only, and does nothing on any other. Sent along with
/// `BEGIN`, it finds a demoted primary without a round trip of its own.
const STILL_PRIMARY: &str = "SET TRANSACTION READ WRITE";

/// PostgreSQL's plans that read a whole table. A writer does without them: one that suits a small table is kept
/// while a storm or an import fills it.
const SWEEPS: [&str; 3] = ["enable_seqscan", "enable_hashjoin", "enable_mergejoin"];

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
            Self::Postgres(conn) => AnsiTransactionManager::begin_transaction_sql(
                conn,
                &format!("BEGIN ISOLATION LEVEL REPEATABLE READ; SELECT; {STILL_PRIMARY}; SET TRANSACTION READ ONLY"),
            ),
        }?)
    }

    pub(super) fn become_writer(&mut self) -> Result<()> {
        Ok(match self {
            // SQLite's own waiting grows to naps of 100 ms, which would miss every gap that long work leaves.
            Self::Sqlite(conn) => {
                conn.batch_execute(&format!("PRAGMA busy_timeout = {}; PRAGMA cache_size = -8000", POLL.as_millis()))
            }
            Self::Postgres(conn) => conn.batch_execute(&SWEEPS.map(|plan| format!("SET {plan} = off")).join("; ")),
        }?)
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
            // Each statement must see what the writer before it committed. A writer that falls silent is cut off.
            Self::Postgres(conn) => AnsiTransactionManager::begin_transaction_sql(
                conn,
                &format!(
                    "BEGIN ISOLATION LEVEL READ COMMITTED; SET LOCAL idle_in_transaction_session_timeout = {}; \
                     SELECT pg_advisory_xact_lock(847, hashtext(current_schema())); {STILL_PRIMARY}",
                    SILENCE.as_millis()
                ),
            ),
        }?)
    }

    /// For a migration or a restore, which reads whole tables and keeps the write lock through work elsewhere.
    pub fn allow_rebuilding(&mut self) -> Result<()> {
        let sweeps = SWEEPS.map(|plan| format!("SET LOCAL {plan} = on")).join("; ");
        match self {
            Self::Postgres(conn) => {
                Ok(conn.batch_execute(&format!("SET LOCAL idle_in_transaction_session_timeout = 0; {sweeps}"))?)
            }
            Self::Sqlite(_) => Ok(()),
        }
    }

    /// After a failure to begin, whether another connection could do better: this one is dead, or its node demoted.
    pub(super) fn is_lost(&mut self) -> bool {
        match self {
            Self::Postgres(conn) => conn.batch_execute(&format!("ROLLBACK; SELECT; {STILL_PRIMARY}")).is_err(),
            Self::Sqlite(conn) => conn.is_broken(),
        }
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
        Transactions::begin_transaction(self).map_err(cut_off)
    }

    pub fn settle(&mut self, keep: bool) -> Result<()> {
        if keep { Transactions::commit_transaction(self) } else { Transactions::rollback_transaction(self) }
            .map_err(cut_off)
    }
}

/// Diesel has errors of its own for a transaction whose connection has died.
fn cut_off(error: DieselError) -> Error {
    match error {
        DieselError::BrokenTransactionManager | DieselError::RollbackErrorOnCommit { .. } => {
            Error::Unavailable(error.into())
        }
        _ => error.into(),
    }
}
