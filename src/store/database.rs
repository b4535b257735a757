//! Connections, migrations and transactions, on SQLite or PostgreSQL.

use std::{path::Path, thread, time::Duration};

use anyhow::{Context, anyhow, bail, ensure};
use diesel::{
    connection::{AnsiTransactionManager, SimpleConnection, TransactionManager},
    migration::MigrationSource,
    prelude::*,
    r2d2::{ManageConnection, Pool, PooledConnection, R2D2Connection},
    sqlite::Sqlite,
};
use diesel_migrations::{EmbeddedMigrations, MigrationHarness, embed_migrations};
use itertools::Itertools;
use parking_lot::FairMutex;

use crate::error::{Error, Result};

const COMMON: EmbeddedMigrations = embed_migrations!("migrations/common");
const SQLITE: EmbeddedMigrations = embed_migrations!("migrations/sqlite");
const POSTGRES: EmbeddedMigrations = embed_migrations!("migrations/postgres");

#[derive(diesel::MultiConnection)]
pub enum Db {
    Postgres(PgConnection),
    Sqlite(SqliteConnection),
}

type Transactions = <Db as Connection>::TransactionManager;

pub struct Database {
    pool: Pool<Location>,
    /// Queues this process's writers in order of arrival, and leaves the pool to the readers.
    turn: FairMutex<()>,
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
        let pool = Pool::builder().max_size(12).min_idle(Some(1)).connection_timeout(Duration::from_secs(5));
        Ok(Self { pool: pool.build(location)?, turn: FairMutex::new(()) })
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
        let mut db = self.connection()?;
        begin_reading(&mut db)?;
        let outcome = work(&mut db);
        roll_back(&mut db);
        outcome
    }

    /// One writer at a time, across processes too. The audit chain needs that order anyway, and
    /// it leaves no action with a race to think about.
    pub fn write<T>(&self, work: impl FnOnce(&mut Db) -> Result<T>) -> Result<T> {
        let _turn = self.turn.lock();
        let mut db = self.connection()?;
        begin_writing(&mut db)?;
        let value = work(&mut db).inspect_err(|_| roll_back(&mut db))?;
        Transactions::commit_transaction(&mut *db)?;
        Ok(value)
    }

    fn connection(&self) -> Result<PooledConnection<Location>> {
        self.pool.get().map_err(|error| Error::Unavailable(error.into()))
    }
}

impl Db {
    /// Marks a point inside the open transaction, which [`Self::settle`] keeps or goes back to.
    pub fn mark(&mut self) -> Result<()> {
        Ok(Transactions::begin_transaction(self)?)
    }

    pub fn settle(&mut self, keep: bool) -> Result<()> {
        Ok(if keep { Transactions::commit_transaction(self) } else { Transactions::rollback_transaction(self) }?)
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
        Db::Postgres(conn) => {
            // Each statement must see what the writer before it committed.
            AnsiTransactionManager::begin_transaction_sql(conn, "BEGIN ISOLATION LEVEL READ COMMITTED")?;
            conn.batch_execute("SELECT pg_advisory_xact_lock(847, hashtext(current_schema()))")
        }
    }
}

/// The pool drops a connection that fails to roll back, so the failure needs no handling.
fn roll_back(db: &mut Db) {
    if let Err(error) = Transactions::rollback_transaction(db) {
        tracing::debug!(%error, "rollback failed");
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

/// The versions of the migrations that shape the tables on both databases, oldest first.
pub fn migrations() -> anyhow::Result<Vec<String>> {
    let common = MigrationSource::<Sqlite>::migrations(&COMMON).map_err(|error| anyhow!(error))?;
    Ok(common.iter().map(|migration| migration.name().version().to_string()).sorted().collect())
}

/// An empty database in memory, with the tables as they stood after the migration `through`.
pub(super) fn scratch(through: Option<&str>) -> anyhow::Result<SqliteConnection> {
    let mut conn = SqliteConnection::establish(":memory:")?;
    run_migrations(&mut conn, [COMMON, SQLITE], through).map_err(|error| anyhow!(error))?;
    Ok(conn)
}

/// Runs the pending migrations: all of them, or those up to the version `through`.
pub(super) fn migrate(db: &mut Db, through: Option<&str>) -> anyhow::Result<()> {
    let own = if matches!(db, Db::Sqlite(_)) { SQLITE } else { POSTGRES };
    super::on_either!(db, |conn| run_migrations(conn, [COMMON, own], through))
        .map_err(|error| anyhow!(error))
        .context("cannot migrate")
}

fn run_migrations<B: diesel::backend::Backend>(
    conn: &mut impl MigrationHarness<B>,
    sources: [EmbeddedMigrations; 2],
    through: Option<&str>,
) -> diesel::migration::Result<()> {
    let mut known = Vec::new();
    for source in &sources {
        known.extend(MigrationSource::<B>::migrations(source)?);
    }
    known.sort_by_key(|migration| migration.name().to_string());
    let applied = conn.applied_migrations()?;
    if applied.iter().any(|version| known.iter().all(|migration| migration.name().version() != *version)) {
        return Err("a newer release of Fuelcase has upgraded this database".into());
    }
    known.retain(|migration| !applied.contains(&migration.name().version()));
    known.retain(|migration| through.is_none_or(|last| migration.name().version().to_string().as_str() <= last));
    conn.run_migrations(&known).map(drop)
}

/// Where the database is. Diesel's own choice between backends would hide PostgreSQL's errors.
enum Location {
    Postgres(String),
    Sqlite(String),
}

impl Location {
    fn parse(url: Option<&str>, data_dir: &Path) -> anyhow::Result<Self> {
        let Some(url) = url else {
            let file = data_dir.join("fuelcase.sqlite3");
            return Ok(Self::Sqlite(file.to_str().context("the data folder's path is not UTF-8")?.to_owned()));
        };
        match url.split_once("://") {
            Some(("postgres" | "postgresql", _)) => Ok(Self::Postgres(url.to_owned())),
            Some(("sqlite", path)) => {
                ensure!(!path.is_empty() && path != ":memory:", "a SQLite database_url must name a file");
                Ok(Self::Sqlite(path.to_owned()))
            }
            _ => bail!("database_url must start with postgres:// or sqlite://"),
        }
    }
}

impl ManageConnection for Location {
    type Connection = Db;
    type Error = diesel::r2d2::Error;

    fn connect(&self) -> Result<Db, Self::Error> {
        let (db, setup) = match self {
            Self::Postgres(url) => (
                PgConnection::establish(url).map(Db::Postgres),
                "SET lock_timeout = '30s'; SET client_min_messages = error",
            ),
            Self::Sqlite(path) => (
                SqliteConnection::establish(path).map(Db::Sqlite),
                "PRAGMA busy_timeout = 30000; PRAGMA synchronous = FULL; PRAGMA foreign_keys = ON",
            ),
        };
        let mut db = db.map_err(Self::Error::ConnectionError)?;
        db.batch_execute(setup).map_err(Self::Error::QueryError)?;
        Ok(db)
    }

    fn is_valid(&self, db: &mut Db) -> Result<(), Self::Error> {
        db.ping().map_err(Self::Error::QueryError)
    }

    fn has_broken(&self, db: &mut Db) -> bool {
        thread::panicking() || db.is_broken()
    }
}
