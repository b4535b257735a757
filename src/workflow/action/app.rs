//! An open installation.

use std::{collections::HashMap, sync::Arc, thread, time::Duration};

use anyhow::{Context, ensure};
use parking_lot::{FairMutex, Mutex};

use super::Tx;
use crate::{
    platform::{clock::Clock, error::Result, settings::Settings},
    rules::{accounts::access::Actor, rulebook::Rulebook},
    storage::{
        db::{Database, Db},
        record::{events, installation},
        vault::Vault,
    },
    values::Instant,
};

pub struct App {
    pub settings: Settings,
    /// Parsed once each, by digest.
    pub rulebooks: Mutex<HashMap<String, Arc<Rulebook>>>,
    pub vault: Vault,
    pub clock: Clock,
    /// Whether opening it created it.
    pub is_new: bool,
    database: Database,
    background: FairMutex<()>,
}

impl App {
    /// Creates what is missing, and migrates the database.
    pub fn connect(settings: Settings, clock: Clock) -> anyhow::Result<Self> {
        let folder = &settings.data_dir;
        let vault = Vault::open(&settings)?;
        let database = Database::open(settings.database_url.as_deref(), folder).context("cannot open the database")?;
        let is_new = database.read(|db| Ok(events::last(db)?.0 == 0))?;
        let sandbox = database.write(|db| installation::establish(db, settings.sandbox))?;
        let kind = if sandbox { "a sandbox" } else { "a real installation, not a sandbox" };
        ensure!(sandbox == settings.sandbox, "this database was created as {kind}; set FUELCASE_SANDBOX={sandbox}");
        Ok(Self {
            settings,
            rulebooks: Mutex::default(),
            vault,
            clock,
            is_new,
            database,
            background: FairMutex::default(),
        })
    }

    /// Runs `work` on one consistent snapshot.
    pub fn read<T>(&self, actor: &Actor, work: impl FnOnce(&mut Tx) -> Result<T>) -> Result<T> {
        let received = self.clock.now()?;
        self.database.read(|db| work(&mut self.tx(db, actor, received)?))
    }

    /// Runs `work` as the only writer, and keeps all of it or none.
    pub fn write<T>(&self, actor: &Actor, work: impl FnOnce(&mut Tx) -> Result<T>) -> Result<T> {
        self.write_received(actor, self.clock.now()?, work)
    }

    /// Like [`Self::write`], for a request that arrived at `received`: waiting for its turn never makes it late.
    pub fn write_received<T>(
        &self,
        actor: &Actor,
        received: Instant,
        work: impl FnOnce(&mut Tx) -> Result<T>,
    ) -> Result<T> {
        self.database.write(|db| work(&mut self.tx(db, actor, received)?))
    }

    /// Does a slice of bulk work, such as an upload's. One runs at a time, and gives way to actions.
    pub fn in_background<T>(&self, slice: impl FnOnce() -> T) -> T {
        let _lane = self.background.lock();
        let began = std::time::Instant::now();
        let value = slice();
        self.give_way(began.elapsed());
        value
    }

    /// While actions are being written, rests so that bulk work takes a quarter of one core.
    pub fn give_way(&self, worked: Duration) {
        if self.database.is_being_written() {
            thread::sleep((worked * 3).min(Duration::from_millis(100)));
        }
    }

    fn tx<'a>(&'a self, db: &'a mut Db, actor: &'a Actor, real_now: Instant) -> Result<Tx<'a>> {
        let held = if self.settings.sandbox { installation::held_clock(db)? } else { None };
        Ok(Tx { db, app: self, actor, now: held.unwrap_or(real_now), real_now })
    }
}
