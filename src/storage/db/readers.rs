//! The pool of connections that read.

use std::{
    sync::{
        Arc,
        atomic::{AtomicU64, Ordering},
    },
    thread,
    time::Duration,
};

use diesel::r2d2::{self, ManageConnection, Pool, PooledConnection, R2D2Connection};

use super::{Db, location::Location};
use crate::platform::error::{Error, Result};

const READERS: u32 = 12;

#[derive(Clone)]
pub struct Readers {
    pool: Pool<Source>,
    era: Era,
}

/// Ends when a connection cannot begin. All made in it go too, since they lead to the same dead or demoted node.
#[derive(Clone, Default)]
struct Era(Arc<AtomicU64>);

struct Source {
    location: Location,
    era: Era,
}

struct Reader {
    db: Db,
    era: u64,
}

impl Readers {
    pub fn open(location: Location) -> anyhow::Result<Self> {
        let era = Era::default();
        // No spare: one that is still being opened when a command exits can crash OpenSSL.
        let pool = Pool::builder().max_size(READERS).min_idle(Some(0)).connection_timeout(Duration::from_secs(5));
        Ok(Self { pool: pool.test_on_check_out(false).build(Source { location, era: era.clone() })?, era })
    }

    pub fn read<T>(&self, work: impl FnOnce(&mut Db) -> Result<T>) -> Result<T> {
        let mut reader = self.begin()?;
        let outcome = work(&mut reader.db);
        // The pool drops a connection that fails to roll back.
        reader.db.settle(false).ok();
        outcome
    }

    /// For one `query`, which needs no transaction around it.
    pub fn look_up<T>(&self, query: impl Fn(&mut Db) -> Result<T>) -> Result<T> {
        let found = query(&mut self.take()?.db);
        // The connection may have died, which only beginning a transaction tells the pool.
        found.or_else(|_| self.read(query))
    }

    fn take(&self) -> Result<PooledConnection<Source>> {
        loop {
            let reader = self.pool.get().map_err(|error| Error::Unavailable(error.into()))?;
            if reader.era == self.era.current() {
                return Ok(reader);
            }
        }
    }

    fn begin(&self) -> Result<PooledConnection<Source>> {
        let try_one = |mut reader: PooledConnection<Source>| {
            reader.db.begin_reading().inspect_err(|_| self.era.end(reader.era)).map(|()| reader)
        };
        try_one(self.take()?).or_else(|_| try_one(self.take()?))
    }
}

impl Era {
    fn current(&self) -> u64 {
        self.0.load(Ordering::Relaxed)
    }

    fn end(&self, era: u64) {
        self.0.fetch_max(era + 1, Ordering::Relaxed);
    }
}

impl ManageConnection for Source {
    type Connection = Reader;
    type Error = r2d2::Error;

    fn connect(&self) -> Result<Reader, Self::Error> {
        Ok(Reader { db: self.location.connect()?, era: self.era.current() })
    }

    fn is_valid(&self, reader: &mut Reader) -> Result<(), Self::Error> {
        reader.db.ping().map_err(Self::Error::QueryError)
    }

    fn has_broken(&self, reader: &mut Reader) -> bool {
        thread::panicking() || reader.era != self.era.current() || reader.db.is_broken()
    }
}
