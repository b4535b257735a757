//! Where the database is, and how a connection to it is made.

use std::path::Path;

use anyhow::{Context, bail, ensure};
use diesel::{connection::SimpleConnection, prelude::*, r2d2};
use itertools::Itertools;

use super::{Db, pulse::Mark};

/// A machine that dies says nothing. These make us give up on a dead database, and [`POSTGRES_SETUP`] makes it give
/// up on a dead server. Keepalives alone do not: none is sent while data waits to be acknowledged.
const POSTGRES_OPTIONS: &str = "fallback_application_name=fuelcase\
    &keepalives_idle=4&keepalives_interval=2&keepalives_count=3&tcp_user_timeout=10000";
const POSTGRES_SETUP: &str = "SET lock_timeout = '30s'; SET client_min_messages = error; SET jit = off; \
    SET tcp_keepalives_idle = 5; SET tcp_keepalives_interval = 5; SET tcp_keepalives_count = 2; \
    SET tcp_user_timeout = 15000";
const SQLITE_SETUP: &str = "PRAGMA busy_timeout = 30000; PRAGMA synchronous = FULL; PRAGMA foreign_keys = ON";

/// Diesel's own choice between backends would hide PostgreSQL's errors.
#[derive(Clone)]
pub enum Location {
    Postgres { url: String, mark: Mark },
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
                // libpq would refuse these too, and quote the password that they are in.
                let is_escape = |after: &str| after.get(..2).is_some_and(|digits| hex::decode(digits).is_ok());
                let is_escaped = url.split('%').skip(1).all(is_escape) && !url.trim_end().contains(' ');
                ensure!(is_escaped, "in database_url, write a % as %25 and a space as %20");
                Ok(Self::Postgres { url: with_options(url), mark: Mark::new()? })
            }
            Some(("sqlite", path)) => {
                ensure!(!path.is_empty() && path != ":memory:", "a SQLite database_url must name a file");
                Ok(Self::Sqlite(path.to_owned()))
            }
            _ => bail!("database_url must start with postgres:// or sqlite://"),
        }
    }

    pub fn connect(&self) -> Result<Db, r2d2::Error> {
        let (db, setup) = match self {
            Self::Postgres { url, mark } => {
                (PgConnection::establish(url).map(Db::Postgres), format!("{POSTGRES_SETUP}; {}", mark.statement()))
            }
            Self::Sqlite(path) => (SqliteConnection::establish(path).map(Db::Sqlite), SQLITE_SETUP.to_owned()),
        };
        let mut db = db.map_err(r2d2::Error::ConnectionError)?;
        db.batch_execute(&setup).map_err(r2d2::Error::QueryError)?;
        Ok(db)
    }
}

/// Of two values for one option, libpq takes the later. So the URL's own prevail, except in the choice of a node.
fn with_options(url: &str) -> String {
    // A password may hold a question mark.
    let host = url.find('@').filter(|&at| url.match_indices('/').nth(2).is_none_or(|(path, _)| at < path));
    let (user, rest) = url.split_at(host.unwrap_or(0));
    let (place, own) = rest.split_once('?').unwrap_or((rest, ""));
    // Each of several hosts gets this long, and the second must be reached before a request gives up.
    let patience = if rest.contains(',') { "connect_timeout=3" } else { "connect_timeout=5" };
    let options = [POSTGRES_OPTIONS, patience, own.trim_end_matches('&'), "target_session_attrs=read-write"];
    format!("{user}{place}?{}", options.into_iter().filter(|it| !it.is_empty()).format("&"))
}
