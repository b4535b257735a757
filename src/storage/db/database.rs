//! The readers and the writer of one database, SQLite or PostgreSQL.

use std::{path::Path, sync::Arc, thread, time::Duration};

use diesel::{
    connection::SimpleConnection,
    prelude::*,
    r2d2::{ManageConnection, Pool, PooledConnection},
};

use super::{
    Db,
    location::Location,
    migrations::migrate,
    writer::{Precedence, Turn, Writer},
};
use crate::platform::error::{Error, Result};

const READERS: u32 = 12;

pub struct Database {
    readers: Pool<Location>,
    writer: Arc<Writer>,
}

impl Database {
    pub fn open(url: Option<&str>, data_dir: &Path) -> anyhow::Result<Self> {
        let location = Location::parse(url, data_dir)?;
        // Outside the pool, which would wait out its timeout before naming the cause.
        let mut first = location.connect()?;
        if let Db::Sqlite(conn) = &mut first {
            switch_to_wal(conn)?;
        }
        first.become_writer()?;
        first.begin_writing()?;
        migrate(&mut first, None)?;
        first.settle(true)?;
        let pool = Pool::builder().max_size(READERS).min_idle(Some(1)).connection_timeout(Duration::from_secs(5));
        let readers = pool.test_on_check_out(false).build(location.clone())?;
        Ok(Self { readers, writer: Arc::new(Writer::new(location, first)) })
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
        db.settle(false).ok();
        outcome
    }

    /// For one `query`, which needs no transaction around it.
    pub fn look_up<T>(&self, query: impl Fn(&mut Db) -> Result<T>) -> Result<T> {
        let found = query(&mut *self.pooled()?);
        // The connection may have died, which only beginning a transaction tells the pool.
        found.or_else(|_| self.read(query))
    }

    fn pooled(&self) -> Result<PooledConnection<Location>> {
        self.readers.get().map_err(|error| Error::Unavailable(error.into()))
    }

    /// A restart of the database leaves every pooled connection dead, so each may have to be tried.
    fn reader(&self) -> Result<PooledConnection<Location>> {
        let mut tries = 0..READERS;
        loop {
            let mut db = self.pooled()?;
            match db.begin_reading() {
                Err(_) if tries.next().is_some() => {}
                begun => return begun.map(|()| db),
            }
        }
    }

    /// One writer at a time, across processes too. The audit chain needs that order anyway, and
    /// it leaves no action with a race to think about.
    pub fn write<T>(&self, precedence: Precedence, work: impl FnOnce(&mut Db, &mut Turn) -> Result<T>) -> Result<T> {
        self.writer.write(precedence, work)
    }

    pub fn is_being_written(&self) -> bool {
        self.writer.is_busy()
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
