//! An open installation, and the transaction that every action runs in.

use std::{collections::HashMap, sync::Arc, thread, time::Duration};

use anyhow::{Context, ensure};
use parking_lot::{FairMutex, Mutex};

use crate::{
    Clock, Settings,
    access::Actor,
    error::Result,
    rules::{Instant, rulebook::Rulebook},
    store::{self, Database, Db},
    vault::Vault,
    workflow::inputs::rulebooks,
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

/// One transaction, on behalf of one actor, at one instant.
pub struct Tx<'a> {
    pub db: &'a mut Db,
    pub app: &'a App,
    pub actor: &'a Actor,
    /// The time that the rules go by. In a sandbox it may be held.
    pub now: Instant,
    /// The time that sign-ins and mail retries go by.
    pub real_now: Instant,
}

impl App {
    /// Creates what is missing, and migrates the database.
    pub fn open(settings: Settings, clock: Clock) -> anyhow::Result<Self> {
        let rulebook = rulebooks::configured(settings.rulebook())?;
        let folder = &settings.data_dir;
        let vault = Vault::open(&settings)?;
        let database = Database::open(settings.database_url.as_deref(), folder).context("cannot open the database")?;
        let is_new = database.read(|db| Ok(store::events::last(db)?.0 == 0))?;
        let sandbox = database.write(|db| store::installation::establish(db, settings.sandbox))?;
        let kind = if sandbox { "a sandbox" } else { "a real installation, not a sandbox" };
        ensure!(sandbox == settings.sandbox, "this database was created as {kind}; set FUELCASE_SANDBOX={sandbox}");
        let app = Self {
            settings,
            rulebooks: Mutex::default(),
            vault,
            clock,
            is_new,
            database,
            background: FairMutex::default(),
        };
        app.write(&Actor::Operator, |tx| rulebooks::establish(tx, &rulebook))?;
        Ok(app)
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
        let held = if self.settings.sandbox { store::installation::held_clock(db)? } else { None };
        Ok(Tx { db, app: self, actor, now: held.unwrap_or(real_now), real_now })
    }
}

impl Tx<'_> {
    /// Runs `work`, and undoes it unless it succeeds with a value to `keep`. The transaction goes on either way.
    pub fn keep_if<T>(
        &mut self,
        keep: impl FnOnce(&T) -> bool,
        work: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        self.db.mark()?;
        let outcome = work(self);
        self.db.settle(outcome.as_ref().is_ok_and(keep)).and(outcome)
    }

    /// Runs `work`, and undoes it if it fails.
    pub fn attempt<T>(&mut self, work: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.keep_if(|_| true, work)
    }

    /// Runs `work`, then undoes it, however it went.
    pub fn rehearse<T>(&mut self, work: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.keep_if(|_| false, work)
    }

    /// The same transaction, on behalf of someone who has just proved who they are.
    pub fn acting_as<'b>(&'b mut self, actor: &'b Actor) -> Tx<'b> {
        Tx { db: self.db, app: self.app, actor, now: self.now, real_now: self.real_now }
    }
}
