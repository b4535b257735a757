//! The one writer: whose turn it is, and when what they wrote is flushed.
//!
//! An action that finds others waiting leaves its transaction open for the next, and the last of them commits for
//! all. Each has a savepoint of its own, and none hears its outcome before that commit.

use std::{
    sync::{
        Arc, OnceLock, Weak,
        atomic::{AtomicUsize, Ordering},
    },
    thread,
    time::{Duration, Instant},
};

use anyhow::anyhow;
use parking_lot::{ArcMutexGuard, FairMutex, RawFairMutex};

use super::{Db, import_lock::ImportLock, location::Location};
use crate::platform::error::{Error, Result};

/// No further action joins a transaction that has been open this long.
const GATHERING: Duration = Duration::from_millis(5);
/// How long a slice of long work lasts while someone in this process waits.
const SHORT_SLICE: Duration = Duration::from_millis(8);
/// And while nobody here does. Another process might, and cannot say so.
const LONG_SLICE: Duration = Duration::from_millis(25);
const MOST_IDLE: usize = 2;
const IMPORT_POLL: Duration = Duration::from_millis(20);
const IMPORT_PATIENCE: Duration = Duration::from_mins(2);

type Guard<T> = ArcMutexGuard<RawFairMutex, T>;

pub struct Writer {
    location: Location,
    /// Queues this process's writers in order of arrival.
    desk: Arc<FairMutex<Desk>>,
    waiting: AtomicUsize,
    /// Lets one piece of long work into the queue at a time, so that a price waits for one slice at most.
    long_work: Arc<FairMutex<()>>,
    /// Keeps in order those who wait for an import to end.
    lobby: FairMutex<()>,
}

struct Desk {
    idle: Vec<Db>,
    open: Option<(Db, Group)>,
    /// When each action that is between two slices first gave way.
    unfinished: Vec<Weak<Instant>>,
}

/// The actions in one transaction.
struct Group {
    began: Instant,
    /// Why the commit failed, if it did.
    fate: Arc<OnceLock<Option<String>>>,
}

impl Group {
    fn new() -> Self {
        Self { began: Instant::now(), fate: Arc::default() }
    }

    fn commit(self, db: &mut Db) -> Result<()> {
        let committed = db.settle(true);
        self.fate.get_or_init(|| committed.as_ref().err().map(|error| format!("{error:?}")));
        committed
    }
}

impl Drop for Group {
    fn drop(&mut self) {
        self.fate.get_or_init(|| Some("a shared transaction was lost".to_owned()));
    }
}

/// Whether an action may go between the slices of an import.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Precedence {
    AtOnce,
    AfterImports,
}

impl Writer {
    pub fn new(location: Location, first: Db) -> Self {
        Self {
            location,
            desk: Arc::new(FairMutex::new(Desk { idle: vec![first], open: None, unfinished: Vec::new() })),
            waiting: AtomicUsize::new(0),
            long_work: Arc::default(),
            lobby: FairMutex::default(),
        }
    }

    pub fn is_busy(&self) -> bool {
        self.desk.is_locked()
    }

    pub fn write<T>(
        self: &Arc<Self>,
        precedence: Precedence,
        work: impl FnOnce(&mut Db, &mut Turn) -> Result<T>,
    ) -> Result<T> {
        // A panic drops these, which closes the connection and with it the transaction.
        let (mut db, mut turn) = self.admit(precedence)?;
        let outcome = work(&mut db, &mut turn);
        let ended = turn.end(db, outcome.is_ok());
        outcome.and_then(|value| ended.map(|()| value))
    }

    fn admit(self: &Arc<Self>, precedence: Precedence) -> Result<(Db, Turn)> {
        let (since, mut place) = (Instant::now(), None);
        loop {
            let (mut db, turn) = self.take_turn(precedence)?;
            if turn.may_go(&mut db)? {
                return Ok((db, turn));
            }
            turn.end(db, false)?;
            place.get_or_insert_with(|| self.lobby.lock());
            await_import(since)?;
        }
    }

    fn take_turn(self: &Arc<Self>, precedence: Precedence) -> Result<(Db, Turn)> {
        self.waiting.fetch_add(1, Ordering::SeqCst);
        let mut desk = self.desk.lock_arc();
        self.waiting.fetch_sub(1, Ordering::SeqCst);
        let (db, group, is_guest) = match desk.open.take() {
            Some((mut db, group)) => db.mark().map(|()| (db, group, true))?,
            None => (self.begin(&mut desk.idle)?, Group::new(), false),
        };
        let seat = Seat { group, desk, _place: None, is_guest, began: Instant::now() };
        Ok((db, Turn { writer: Arc::clone(self), precedence, seat: Some(seat), import: None, first_gave_way: None }))
    }

    /// Begins on a connection that was kept or, if those were lost since, on a new one.
    fn begin(&self, idle: &mut Vec<Db>) -> Result<Db> {
        while let Some(mut db) = idle.pop() {
            let begun = db.begin_writing();
            if begun.is_ok() || !db.is_lost() {
                return begun.map(|()| db);
            }
        }
        let mut db = self.location.connect().map_err(|error| Error::Unavailable(error.into()))?;
        db.become_writer()?;
        db.begin_writing().map(|()| db)
    }

    fn is_awaited(&self) -> bool {
        self.waiting.load(Ordering::SeqCst) > 0
    }
}

fn await_import(since: Instant) -> Result<()> {
    thread::sleep(IMPORT_POLL);
    let gives_up = since.elapsed() > IMPORT_PATIENCE;
    if gives_up { Err(Error::Unavailable(anyhow!("an import has not ended in {IMPORT_PATIENCE:?}"))) } else { Ok(()) }
}

/// One action's hold on the writer.
pub struct Turn {
    writer: Arc<Writer>,
    precedence: Precedence,
    /// `None` while it has stepped aside, or if it could not come back.
    seat: Option<Seat>,
    import: Option<ImportLock>,
    first_gave_way: Option<Arc<Instant>>,
}

struct Seat {
    group: Group,
    desk: Guard<Desk>,
    _place: Option<Guard<()>>,
    /// The transaction holds others' work, and this action has a savepoint in it.
    is_guest: bool,
    began: Instant,
}

impl Turn {
    pub fn is_overdue(&self) -> bool {
        let slice = if self.writer.is_awaited() { SHORT_SLICE } else { LONG_SLICE };
        self.seat.as_ref().is_some_and(|seat| seat.began.elapsed() >= slice)
    }

    /// Whether another action of this process is half done, and has been so for less than `patience`.
    pub fn interrupts(&self, patience: Duration) -> bool {
        let unfinished = self.seat.iter().flat_map(|seat| &seat.desk.unfinished).filter_map(Weak::upgrade);
        unfinished.filter(|since| self.first_gave_way.as_ref() != Some(since)).any(|since| since.elapsed() < patience)
    }

    /// Commits what has been written, and queues again behind all who wait.
    pub fn give_way(&mut self, db: &mut Db) -> Result<()> {
        if let (Some(Seat { desk, .. }), None) = (&mut self.seat, &self.first_gave_way) {
            desk.unfinished.retain(|other| other.strong_count() > 0);
            desk.unfinished.push(Arc::downgrade(self.first_gave_way.insert(Arc::new(Instant::now()))));
        }
        self.leave(db)?;
        db.let_other_processes_in();
        self.come_back(db)
    }

    /// Commits what has been written, and lets others write. Until [`Self::stop_reading`], `db` is a snapshot.
    pub fn start_reading(&mut self, db: &mut Db) -> Result<()> {
        self.leave(db)?;
        db.forbid_writes(true)?;
        db.begin_reading()
    }

    pub fn stop_reading(&mut self, db: &mut Db) -> Result<()> {
        db.settle(false)?;
        db.forbid_writes(false)?;
        self.come_back(db)
    }

    /// Keeps out every other import, and all that goes [`Precedence::AfterImports`], until [`Self::unlock`] or its end.
    pub fn lock_for_import(&mut self, db: &mut Db) -> Result<()> {
        self.precedence = Precedence::AfterImports;
        while self.import.is_none() {
            self.import = ImportLock::try_take(&self.writer.location, db)?;
            if self.import.is_none() {
                self.give_way(db)?;
            }
        }
        Ok(())
    }

    pub fn unlock(&mut self, db: &mut Db) -> Result<()> {
        self.import.take().map_or(Ok(()), |lock| lock.release(db))
    }

    fn leave(&mut self, db: &mut Db) -> Result<()> {
        let Seat { group, desk: _desk, _place, is_guest, .. } = self.seat.take().ok_or_else(lost)?;
        if is_guest {
            db.settle(true)?;
        }
        group.commit(db)
    }

    fn may_go(&self, db: &mut Db) -> Result<bool> {
        Ok(self.precedence == Precedence::AtOnce
            || self.import.is_some()
            || ImportLock::is_free(&self.writer.location, db)?)
    }

    fn come_back(&mut self, db: &mut Db) -> Result<()> {
        let since = Instant::now();
        self.sit_down(db)?;
        while !self.may_go(db)? {
            self.leave(db)?;
            await_import(since)?;
            self.sit_down(db)?;
        }
        Ok(())
    }

    fn sit_down(&mut self, db: &mut Db) -> Result<()> {
        let (place, mut desk) = (self.writer.long_work.lock_arc(), self.writer.desk.lock_arc());
        // It was left open for someone behind us. Its failure is for its own actions to hear of.
        if let Some((mut theirs, group)) = desk.open.take()
            && group.commit(&mut theirs).is_ok()
        {
            desk.keep(theirs);
        }
        db.begin_writing()?;
        self.seat =
            Some(Seat { group: Group::new(), desk, _place: Some(place), is_guest: false, began: Instant::now() });
        Ok(())
    }

    /// Returns once the action's last slice is durable, or undone.
    fn end(mut self, mut db: Db, keep: bool) -> Result<()> {
        let Seat { group, mut desk, _place: place, is_guest, .. } = self.seat.take().ok_or_else(lost)?;
        self.first_gave_way = None;
        let is_empty = !is_guest && !keep;
        if is_guest || is_empty {
            db.settle(keep)?;
        }
        self.unlock(&mut db)?;
        if !is_empty && self.writer.is_awaited() && group.began.elapsed() < GATHERING {
            let fate = Arc::clone(&group.fate);
            desk.open = Some((db, group));
            drop((desk, place));
            return fate.wait().as_ref().map_or(Ok(()), |cause| Err(Error::Unavailable(anyhow!("{cause}"))));
        }
        if !is_empty {
            group.commit(&mut db)?;
        }
        desk.keep(db);
        Ok(())
    }
}

impl Desk {
    fn keep(&mut self, db: Db) {
        if self.idle.len() < MOST_IDLE {
            self.idle.push(db);
        }
    }
}

fn lost() -> Error {
    Error::Unavailable(anyhow!("the turn to write was lost"))
}
