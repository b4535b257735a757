//! Where the database is, and how a connection to it is made.

use std::{path::Path, thread};

use anyhow::{Context, bail, ensure};
use diesel::{
    connection::SimpleConnection,
    prelude::*,
    r2d2::{ManageConnection, R2D2Connection},
};

use super::Db;

/// A machine that dies says nothing. These make us give up on a dead database, and [`POSTGRES_SETUP`] makes it give
/// up on a dead server, whose lock would otherwise stop every other. A URL's own values prevail.
const POSTGRES_OPTIONS: &str = "fallback_application_name=fuelcase&connect_timeout=5\
    &keepalives_idle=5&keepalives_interval=5&keepalives_count=3&tcp_user_timeout=20000";
const POSTGRES_SETUP: &str = "SET lock_timeout = '30s'; SET client_min_messages = error; SET jit = off; \
    SET tcp_keepalives_idle = 5; SET tcp_keepalives_interval = 5; SET tcp_keepalives_count = 3";
const SQLITE_SETUP: &str = "PRAGMA busy_timeout = 30000; PRAGMA synchronous = FULL; PRAGMA foreign_keys = ON";

/// Diesel's own choice between backends would hide PostgreSQL's errors.
#[derive(Clone)]
pub enum Location {
    Postgres(String),
    Sqlite(String),
}

impl Location {
    pub fn parse(url: Option<&str>, data_dir: &Path) -> anyhow::Result<Self> {
        let Some(url) = url else {
            let file = data_dir.join("fuelcase.sqlite3");
            return Ok(Self::Sqlite(file.to_str().context("the data folder's path is not UTF-8")?.to_owned()));
        };
        match url.split_once("://") {
            Some(("postgres" | "postgresql", _)) => {
                // A password may hold a question mark.
                let host = url.find('@').filter(|&at| url.match_indices('/').nth(2).is_none_or(|(path, _)| at < path));
                let (user, rest) = url.split_at(host.unwrap_or(0));
                Ok(Self::Postgres(match rest.split_once('?') {
                    Some((place, own)) => format!("{user}{place}?{POSTGRES_OPTIONS}&{own}"),
                    None => format!("{url}?{POSTGRES_OPTIONS}"),
                }))
            }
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
            Self::Postgres(url) => (PgConnection::establish(url).map(Db::Postgres), POSTGRES_SETUP),
            Self::Sqlite(path) => (SqliteConnection::establish(path).map(Db::Sqlite), SQLITE_SETUP),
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
