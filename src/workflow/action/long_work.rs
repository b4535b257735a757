//! How an action that takes long lets prices through.
//!
//! Each of these commits what the action has written so far. So it calls them only where that much may stand alone,
//! and trusts nothing afterwards that a QSE could have changed. Inside a savepoint they commit nothing.

use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::{Tx, undertaking};
use crate::{
    platform::error::Result,
    storage::db::{
        Db,
        copy::{self, Extract},
    },
    values::coded_enum,
};

coded_enum! {
    Stage {
        Checking = "checking", "Checking the rows";
        Storing = "storing", "Storing the rows";
        Finishing = "finishing", "Putting the rows in force";
    }
}

#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
pub struct Progress {
    pub stage: Stage,
    pub done: usize,
    pub total: usize,
}

impl Progress {
    /// Whether the work could still be given up without a trace.
    pub fn is_revocable(self) -> bool {
        self.stage != Stage::Finishing
    }
}

/// Hears of progress at the start of a slice, and stops the work by failing.
pub type Onlooker<'a> = &'a dyn Fn(&mut Db, Progress) -> Result<()>;

impl Tx<'_> {
    pub fn watched_by<'b>(&'b mut self, onlooker: Onlooker<'b>) -> Tx<'b> {
        Tx { onlooker: Some(onlooker), ..self.reborrow() }
    }

    /// Whether it is inside a savepoint, or only reads.
    pub fn is_tentative(&self) -> bool {
        self.turn.is_none()
    }

    /// Whether this slice has lasted long enough.
    pub fn is_overdue(&self) -> bool {
        self.turn.as_ref().is_some_and(|turn| turn.is_overdue())
    }

    /// Whether it is between two slices of other work, which began less than `patience` ago.
    pub fn interrupts(&self, patience: Duration) -> bool {
        self.turn.as_ref().is_some_and(|turn| turn.interrupts(patience))
    }

    /// Lets others write, if this slice has lasted long enough. Returns whether it did.
    pub fn give_way(&mut self) -> Result<bool> {
        match &mut self.turn {
            Some(turn) if turn.is_overdue() => turn.give_way(self.db).map(|()| true),
            _ => Ok(false),
        }
    }

    /// Like [`Self::give_way`], and tells the onlooker how far the work has come.
    pub fn advance(&mut self, stage: Stage, done: usize, total: usize) -> Result<()> {
        let is_news = self.give_way()? || done == 0;
        self.onlooker.filter(|_| is_news).map_or(Ok(()), |tell| tell(self.db, Progress { stage, done, total }))
    }

    /// Runs `work`, which only reads, on a snapshot while others write.
    pub fn aside<T>(&mut self, work: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let Some(turn) = self.turn.take() else { return work(self) };
        let outcome = turn.start_reading(self.db).map(|()| work(self));
        let back = outcome.and_then(|outcome| turn.stop_reading(self.db).and(outcome));
        self.turn = Some(turn);
        back
    }

    /// Runs `work` on a private copy of a part of the record, while others write. Nothing that it does is kept.
    pub fn on_a_copy<T>(&mut self, extract: &Extract, work: impl FnOnce(&mut Tx) -> Result<T>) -> Result<T> {
        self.aside(|tx| {
            let (db, sequels) = (&mut copy::of(tx.db, extract)?, &mut Vec::new());
            work(&mut Tx { db, sequels, ..tx.reborrow() })
        })
    }

    /// Until the action's own work is done, only QSEs' actions go between its slices, and no other import.
    pub fn lock_for_import(&mut self) -> Result<()> {
        self.turn.as_mut().map_or(Ok(()), |turn| turn.lock_for_import(self.db))
    }

    /// Carries out what the action has left for its end.
    pub fn follow_through(&mut self) -> Result<()> {
        self.turn.as_mut().map_or(Ok(()), |turn| turn.unlock(self.db))?;
        undertaking::finish_sequels(self)
    }
}
