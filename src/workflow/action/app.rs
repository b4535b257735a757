//! An open installation.

use std::{collections::HashMap, sync::Arc, thread, time::Duration};

use anyhow::{Context, bail, ensure};
use parking_lot::{FairMutex, Mutex};

use super::{Tx, undertaking::Sequel};
use crate::{
    platform::{clock::Clock, error::Result, settings::Settings},
    rules::{
        accounts::access::{Actor, Permission, User},
        rulebook::Rulebook,
    },
    storage::{
        db::{Database, Db, Precedence},
        record::{events, installation},
        vault::Vault,
    },
    values::{Instant, QseCode},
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
    pub fn connect(mut settings: Settings, clock: Clock) -> anyhow::Result<Self> {
        let folder = &settings.data_dir;
        let vault = Vault::open(&settings)?;
        let database = Database::open(settings.database_url.as_deref(), folder).context("cannot open the database")?;
        let is_new = database.read(|db| Ok(events::last(db)?.0 == 0))?;
        let sandbox = database.write(Precedence::AtOnce, |db, _| installation::establish(db, settings.sandbox))?;
        let kind = if sandbox { "a sandbox" } else { "a real installation, not a sandbox" };
        ensure!(sandbox == settings.sandbox, "this database was created as {kind}; set FUELCASE_SANDBOX={sandbox}");
        settings.in_house = house_of(&database, settings.in_house)?;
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

    pub fn actor(&self, user: User) -> Actor {
        Actor::of(user, self.settings.in_house.as_ref())
    }

    /// Whether one QSE runs it for itself, so that nothing here reaches ERCOT.
    pub fn is_in_house(&self) -> bool {
        self.settings.in_house.is_some()
    }

    /// `usual`, or else the words for a QSE's own installation.
    pub fn words<'a>(&self, usual: &'a str, in_house: &'a str) -> &'a str {
        if self.is_in_house() { in_house } else { usual }
    }

    /// Runs `work` on one consistent snapshot.
    pub fn read<T>(&self, actor: &Actor, work: impl FnOnce(&mut Tx) -> Result<T>) -> Result<T> {
        let mut value = None;
        self.read_boxed(actor, keeping(&mut value, work))?;
        kept(value)
    }

    fn read_boxed(&self, actor: &Actor, work: Work) -> Result<()> {
        let received = self.clock.now()?;
        self.database.read(|db| work(&mut self.tx(db, actor, received, &mut Vec::new())?))
    }

    /// Runs one `query`, at less cost than a snapshot.
    pub fn look_up<T>(&self, query: impl Fn(&mut Db, Instant) -> Result<T>) -> Result<T> {
        let now = self.clock.now()?;
        self.database.look_up(|db| query(db, now))
    }

    /// Runs `work` as the only writer, and keeps all of it or none. It returns once that is durable.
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
        self.write_with(Self::precedence_of(actor), actor, received, work)
    }

    /// Like [`Self::write`], for `work` that no import can conflict with, whoever does it.
    pub fn write_at_once<T>(&self, actor: &Actor, work: impl FnOnce(&mut Tx) -> Result<T>) -> Result<T> {
        self.write_with(Precedence::AtOnce, actor, self.clock.now()?, work)
    }

    /// Only those who act for ERCOT can change what an import has checked, so only they wait for one to end.
    pub fn precedence_of(actor: &Actor) -> Precedence {
        if actor.may(Permission::Oversee) || actor.may(Permission::Maintain) {
            Precedence::AfterImports
        } else {
            Precedence::AtOnce
        }
    }

    fn write_with<T>(
        &self,
        precedence: Precedence,
        actor: &Actor,
        received: Instant,
        work: impl FnOnce(&mut Tx) -> Result<T>,
    ) -> Result<T> {
        let mut value = None;
        self.write_boxed(precedence, actor, received, keeping(&mut value, work))?;
        kept(value)
    }

    fn write_boxed(&self, precedence: Precedence, actor: &Actor, received: Instant, work: Work) -> Result<()> {
        self.database.write(precedence, |db, turn| {
            let sequels = &mut Vec::new();
            let tx = &mut Tx { turn: Some(turn), ..self.tx(db, actor, received, sequels)? };
            work(tx)?;
            tx.follow_through()
        })
    }

    /// Does a slice of bulk work, such as an upload's. One runs at a time, and gives way to actions.
    pub fn in_background<T>(&self, slice: impl FnOnce() -> T) -> T {
        let _lane = self.background.lock();
        let began = std::time::Instant::now();
        let value = slice();
        self.rest(began.elapsed());
        value
    }

    /// While actions are being written, rests so that bulk work takes a quarter of one core.
    pub fn rest(&self, worked: Duration) {
        if self.database.is_being_written() {
            thread::sleep((worked * 3).min(Duration::from_millis(100)));
        }
    }

    fn tx<'a>(
        &'a self,
        db: &'a mut Db,
        actor: &'a Actor,
        real_now: Instant,
        sequels: &'a mut Vec<Sequel>,
    ) -> Result<Tx<'a>> {
        let held_clock = if self.settings.sandbox { installation::held_clock(db)? } else { None };
        let now = held_clock.unwrap_or(real_now);
        Ok(Tx { db, app: self, actor, now, real_now, held_clock, turn: None, sequels, onlooker: None, slot: None })
    }
}

/// Once in house, always: a forgotten setting would publish the QSE's days and hours as Market Notices.
fn house_of(database: &Database, asked: Option<QseCode>) -> anyhow::Result<Option<QseCode>> {
    let (house, asked) = match (database.read(installation::house)?, asked) {
        (house, None) => return Ok(house),
        (house, Some(asked)) => (house, asked),
    };
    if let Some(house) = house {
        ensure!(house == asked, "this database is {house}'s own, not {asked}'s; set FUELCASE_IN_HOUSE={house}");
    } else if let Some(other) = database.read(|db| installation::stranger(db, &asked))? {
        bail!("this database has users or claims of {other}, so it cannot be {asked}'s own; unset FUELCASE_IN_HOUSE");
    } else {
        database.write(Precedence::AtOnce, |db, _| installation::give_to(db, &asked))?;
    }
    Ok(Some(asked))
}

/// Boxed, so that a transaction's machinery is compiled once and not for each action.
type Work<'a> = Box<dyn FnOnce(&mut Tx) -> Result<()> + 'a>;

fn keeping<'a, T>(value: &'a mut Option<T>, work: impl FnOnce(&mut Tx) -> Result<T> + 'a) -> Work<'a> {
    Box::new(move |tx| work(tx).map(|done| *value = Some(done)))
}

fn kept<T>(value: Option<T>) -> Result<T> {
    Ok(value.context("an action ended with no value")?)
}
