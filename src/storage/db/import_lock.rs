//! The lock that a long import holds between its slices. It goes with its process, so a killed import leaves none,
//! and [`pulse`](super::pulse) takes it from one that has frozen.
//!
//! Only the writer whose turn it is takes it or asks after it.

use std::fs::{File, TryLockError};

use diesel::{prelude::*, sql_types::Bool};

use super::{Db, location::Location, statement::statement};
use crate::platform::error::Result;

pub enum ImportLock {
    /// Held by the import's own connection.
    Advisory,
    /// On a file beside SQLite's.
    File(File),
}

impl ImportLock {
    pub fn is_free(location: &Location, db: &mut Db) -> Result<bool> {
        match location {
            Location::Postgres { .. } => advisory(db, "pg_try_advisory_xact_lock_shared"),
            Location::Sqlite(_) => {
                Ok(Self::try_take(location, db)?.map(|lock| lock.release(db)).transpose()?.is_some())
            }
        }
    }

    pub fn try_take(location: &Location, db: &mut Db) -> Result<Option<Self>> {
        let Location::Sqlite(path) = location else {
            return Ok(advisory(db, "pg_try_advisory_lock")?.then_some(Self::Advisory));
        };
        // Opened to read where it exists, since a command that root ran may have made it.
        let path = format!("{path}-import");
        let file = File::open(&path).or_else(|_| File::create(&path))?;
        match file.try_lock() {
            Ok(()) => Ok(Some(Self::File(file))),
            Err(TryLockError::WouldBlock) => Ok(None),
            Err(TryLockError::Error(error)) => Err(error.into()),
        }
    }

    pub fn release(self, db: &mut Db) -> Result<()> {
        match self {
            Self::Advisory => advisory(db, "pg_advisory_unlock").map(drop),
            Self::File(file) => Ok(file.unlock()?),
        }
    }
}

fn advisory(db: &mut Db, function: &str) -> Result<bool> {
    Ok(statement::<Bool>(format!("SELECT {function}(848, hashtext(current_schema()))")).get_result(db)?)
}
