//! The readers and the writer of one database, SQLite or PostgreSQL.

use std::{path::Path, sync::Arc, thread, time::Duration};

use diesel::{connection::SimpleConnection, prelude::*};

use super::{
    Db,
    location::Location,
    migrations::migrate,
    pulse::Pulse,
    readers::Readers,
    writer::{Precedence, Turn, Writer},
};
use crate::platform::error::Result;

pub struct Database {
    readers: Readers,
    writer: Arc<Writer>,
    _pulse: Option<Pulse>,
}

impl Database {
    pub fn open(url: Option<&str>, data_dir: &Path) -> anyhow::Result<Self> {
        let location = Location::parse(url, data_dir)?;
        // Outside the pool, which would wait out its timeout before naming the cause.
        let mut first = location.connect()?;
        if let Db::Sqlite(conn) = &mut first {
            switch_to_wal(conn)?;
        }
        let readers = Readers::open(location.clone())?;
        let pulse = matches!(first, Db::Postgres(_)).then(|| Pulse::start(readers.clone())).transpose()?;
        first.become_writer()?;
        first.begin_writing()?;
        first.allow_rebuilding()?;
        migrate(&mut first, None)?;
        first.settle(true)?;
        Ok(Self { readers, writer: Arc::new(Writer::new(location, first)), _pulse: pulse })
    }

    /// Says which database the settings lead to, without creating or migrating it.
    pub fn probe(url: Option<&str>, data_dir: &Path) -> anyhow::Result<String> {
        let location = Location::parse(url, data_dir)?;
        let found = match &location {
            Location::Sqlite(path) if !Path::new(path).exists() => {
                return Ok(format!("SQLite, to be created at {path}"));
            }
            Location::Sqlite(path) => format!("SQLite at {path}"),
            Location::Postgres { .. } => "PostgreSQL".to_owned(),
        };
        Ok(location.connect().map(|_| found)?)
    }

    pub fn read<T>(&self, work: impl FnOnce(&mut Db) -> Result<T>) -> Result<T> {
        self.readers.read(work)
    }

    /// For one `query`, which needs no transaction around it.
    pub fn look_up<T>(&self, query: impl Fn(&mut Db) -> Result<T>) -> Result<T> {
        self.readers.look_up(query)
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
