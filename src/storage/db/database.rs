//! The pool, and transactions, on SQLite or PostgreSQL.

use std::{path::Path, thread, time::Duration};

use diesel::{
    connection::{AnsiTransactionManager, SimpleConnection, TransactionManager},
    prelude::*,
    r2d2::{ManageConnection, Pool, PooledConnection, R2D2Connection},
};
use parking_lot::FairMutex;

use super::{
    connection::{Db, Transactions},
    location::Location,
    migrations::migrate,
};
use crate::platform::error::{Error, Result};

const READERS: u32 = 12;

pub struct Database {
    location: Location,
    readers: Pool<Location>,
    /// Queues this process's writers in order of arrival. `None` after a failure, until the next one connects anew.
    writer: FairMutex<Option<Db>>,
}

impl Database {
    pub fn open(url: Option<&str>, data_dir: &Path) -> anyhow::Result<Self> {
        let location = Location::parse(url, data_dir)?;
        // Outside the pool, which would wait out its timeout before naming the cause.
        let mut first = location.connect()?;
        if let Db::Sqlite(conn) = &mut first {
            switch_to_wal(conn)?;
        }
        begin_writing(&mut first)?;
        migrate(&mut first, None)?;
        Transactions::commit_transaction(&mut first)?;
        let pool = Pool::builder().max_size(READERS).min_idle(Some(1)).connection_timeout(Duration::from_secs(5));
        let readers = pool.test_on_check_out(false).build(location.clone())?;
        Ok(Self { location, readers, writer: FairMutex::new(Some(first)) })
    }

    /// Says which database the settings lead to, without creating or migrating it.
    pub fn probe(url: Option<&str>, data_dir: &Path) -> anyhow::Result<String> {
        let location = Location::parse(url, data_dir)?;
        let found = match &location {
            Location::Sqlite(path) if !Path::new(path).exists() => {
                return Ok(format!("SQLite, to be created at {path}"));
            }
            Location::Sqlite(path) => format!("SQLite at {path}"),
            Location::Postgres(_) => "PostgreSQL".to_owned(),
        };
        Ok(location.connect().map(|_| found)?)
    }

    pub fn read<T>(&self, work: impl FnOnce(&mut Db) -> Result<T>) -> Result<T> {
        let mut db = self.reader()?;
        let outcome = work(&mut db);
        // The pool drops a connection that fails to roll back.
        Transactions::rollback_transaction(&mut *db).ok();
        outcome
    }

    /// A restart of the database leaves every pooled connection dead, so each may have to be tried.
    fn reader(&self) -> Result<PooledConnection<Location>> {
        let mut tries = 0..READERS;
        loop {
            let mut db = self.readers.get().map_err(|error| Error::Unavailable(error.into()))?;
            match begin_reading(&mut db) {
                Ok(()) => return Ok(db),
                Err(error) if tries.next().is_none() => return Err(error.into()),
                Err(_) => {}
            }
        }
    }

    /// One writer at a time, across processes too. The audit chain needs that order anyway, and
    /// it leaves no action with a race to think about.
    pub fn write<T>(&self, work: impl FnOnce(&mut Db) -> Result<T>) -> Result<T> {
        let mut writer = self.writer.lock();
        // Out of its place, so that a failure or a panic closes it, and with it the transaction.
        let mut db = self.writing(writer.take())?;
        let outcome = work(&mut db);
        let ended = db.settle(outcome.is_ok());
        *writer = ended.is_ok().then_some(db);
        outcome.and_then(|value| ended.map(|()| value))
    }

    /// Begins on the connection that was kept or, if that has died since, on a new one.
    fn writing(&self, kept: Option<Db>) -> Result<Db> {
        if let Some(mut db) = kept {
            let begun = begin_writing(&mut db);
            if begun.is_ok() || !db.is_broken() {
                return Ok(begun.map(|()| db)?);
            }
        }
        let mut db = self.location.connect().map_err(|error| Error::Unavailable(error.into()))?;
        Ok(begin_writing(&mut db).map(|()| db)?)
    }

    pub fn is_being_written(&self) -> bool {
        self.writer.is_locked()
    }
}

fn begin_reading(db: &mut Db) -> QueryResult<()> {
    match db {
        Db::Sqlite(conn) => AnsiTransactionManager::begin_transaction(conn),
        Db::Postgres(conn) => {
            AnsiTransactionManager::begin_transaction_sql(conn, "BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY")
        }
    }
}

fn begin_writing(db: &mut Db) -> QueryResult<()> {
    match db {
        Db::Sqlite(conn) => AnsiTransactionManager::begin_transaction_sql(conn, "BEGIN IMMEDIATE"),
        // Each statement must see what the writer before it committed.
        Db::Postgres(conn) => AnsiTransactionManager::begin_transaction_sql(
            conn,
            "BEGIN ISOLATION LEVEL READ COMMITTED; SELECT pg_advisory_xact_lock(847, hashtext(current_schema()))",
        ),
    }
}

/// SQLite does not wait for the lock that this takes, so processes that start together must retry.
fn switch_to_wal(conn: &mut SqliteConnection) -> QueryResult<()> {
    let mut switch = || conn.batch_execute("PRAGMA journal_mode = WAL");
    for _ in 0..50 {
        if switch().is_ok() {
            return Ok(());
        }
        thread::sleep(Duration::from_millis(100));
    }
    switch()
}
