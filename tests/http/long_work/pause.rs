//! Holding a server still between two slices of its work.

use std::{thread, time::Duration};

use diesel::{connection::SimpleConnection, dsl::sql, prelude::*, sql_types::BigInt};

use crate::support::World;

/// A connection of the test's own. Dropping it lets the server go on.
pub enum Direct {
    Postgres(PgConnection),
    Sqlite(SqliteConnection),
}

impl Direct {
    pub fn to(world: &World) -> Self {
        match world.settings.parse::<toml::Table>().unwrap().get("database_url") {
            Some(url) => Self::Postgres(PgConnection::establish(url.as_str().unwrap()).unwrap()),
            None => {
                let file = world.data_dir().join("fuelcase.sqlite3");
                let mut conn = SqliteConnection::establish(file.to_str().unwrap()).unwrap();
                conn.batch_execute("PRAGMA busy_timeout = 1").unwrap();
                Self::Sqlite(conn)
            }
        }
    }

    /// How many rows `from` has: a table, with any condition.
    pub fn count(&mut self, from: &str) -> i64 {
        let query = format!("SELECT COUNT(*) FROM {from}");
        match self {
            Self::Postgres(conn) => sql::<BigInt>(&query).get_result(conn).unwrap(),
            Self::Sqlite(conn) => sql::<BigInt>(&query).get_result(conn).unwrap(),
        }
    }

    /// Returns with the write lock, at the first pause in some work at which `from` has a row.
    #[track_caller]
    pub fn pause_at(world: &World, mut has_ended: impl FnMut() -> bool, from: &str) -> Self {
        let mut db = Self::to(world);
        while db.count(from) == 0 {
            assert!(!has_ended(), "the work ended without a pause at {from}");
            thread::sleep(Duration::from_millis(1));
        }
        match &mut db {
            Self::Postgres(conn) => {
                conn.batch_execute("BEGIN; SELECT pg_advisory_xact_lock(847, hashtext(current_schema()))").unwrap();
            }
            Self::Sqlite(conn) => while conn.batch_execute("BEGIN IMMEDIATE").is_err() {},
        }
        assert!(db.count(from) > 0, "the work gave no way at {from}");
        db
    }
}
