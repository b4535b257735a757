//! Work too long for one slice, which an action binds itself to finish.
//!
//! Its steps are rows, and each is struck off in the transaction that does it. So after a crash, or from a backup
//! that was made meanwhile, anyone can go on from where it stands.

use serde::{
    Serialize,
    de::{DeserializeOwned, IgnoredAny},
};

use super::{Doer, Stage, Tx};
use crate::{
    platform::error::Result,
    storage::record::undertakings::{self, Kind, UndertakingId},
};

/// How many steps are stored at once.
const HANDFUL: usize = 20;

pub trait Step: Serialize + DeserializeOwned {
    const KIND: Kind;

    /// Returns what is left of it. One that gives way or steps aside must bear being done twice.
    fn take(self, tx: &mut Tx) -> Result<Option<Self>>;
}

/// An undertaking that its action finishes last.
pub struct Sequel(UndertakingId, fn(&mut Tx, &UndertakingId) -> Result<()>);

/// It binds with the action's next commit.
pub fn promise<S: Step>(tx: &mut Tx, steps: &[S]) -> Result<UndertakingId> {
    let id = undertakings::add(tx.db, S::KIND, tx.actor, tx.now)?;
    undertakings::put_steps(tx.db, &id, 0, steps)?;
    undertakings::bind(tx.db, &id).map(|()| id)
}

/// Like [`promise`], for an import, whose lock tells the steps that it is storing from those that were abandoned.
pub fn promise_in_slices<S: Step>(tx: &mut Tx, steps: &[S]) -> Result<UndertakingId> {
    tx.lock_for_import()?;
    let id = undertakings::add(tx.db, S::KIND, tx.actor, tx.now)?;
    for ((first, done), some) in (0..).step_by(HANDFUL).zip((0..).step_by(HANDFUL)).zip(steps.chunks(HANDFUL)) {
        tx.advance(Stage::Storing, done, steps.len())?;
        undertakings::put_steps(tx.db, &id, first, some)?;
    }
    undertakings::bind(tx.db, &id).map(|()| id)
}

/// Leaves `steps` until the action's own work is done, since only then may it give way.
pub fn afterwards<S: Step>(tx: &mut Tx, steps: &[S]) -> Result<()> {
    let id = promise(tx, steps)?;
    tx.sequels.push(Sequel(id, |tx, id| finish::<S>(tx, id, 0)));
    Ok(())
}

pub(super) fn finish_sequels(tx: &mut Tx) -> Result<()> {
    while !tx.sequels.is_empty() {
        std::mem::take(tx.sequels).iter().try_for_each(|Sequel(id, finish)| finish(tx, id))?;
    }
    Ok(())
}

/// Takes the steps that are left, in the name and at the instant of the action. `total` is for the onlooker.
pub fn finish<S: Step>(tx: &mut Tx, id: &UndertakingId, total: usize) -> Result<()> {
    let Some((actor, at)) = undertakings::terms(tx.db, id)? else { return Ok(()) };
    let tx = &mut tx.on_behalf(Doer { actor: &actor, at });
    for done in 0.. {
        tx.advance(Stage::Finishing, done, total)?;
        let Some((position, step)) = undertakings::first_step::<S>(tx.db, id)? else { break };
        match step.take(tx)? {
            Some(rest) => undertakings::put_steps(tx.db, id, position, &[rest])?,
            None => undertakings::strike(tx.db, id, position)?,
        }
    }
    undertakings::remove(tx.db, id)
}

/// Finishes all of a kind, whoever began them.
pub fn finish_all<S: Step>(tx: &mut Tx) -> Result<()> {
    undertakings::list(tx.db, S::KIND, true)?.iter().try_for_each(|id| finish::<S>(tx, id, 0))
}

/// Removes the steps of imports that never bound themselves.
pub fn discard_abandoned(tx: &mut Tx) -> Result<()> {
    tx.lock_for_import()?;
    for id in undertakings::list(tx.db, Kind::Import, false)? {
        while let Some((position, IgnoredAny)) = undertakings::first_step(tx.db, &id)? {
            undertakings::strike(tx.db, &id, position)?;
            tx.give_way()?;
        }
        undertakings::remove(tx.db, &id)?;
    }
    Ok(())
}
