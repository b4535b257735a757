//! Long work that its process did not live to end. What had bound itself is finished, and the rest is cleared away.

use super::imports::Action;
use crate::{
    platform::error::Result,
    rules::accounts::access::Actor,
    storage::{
        market::series::is_any_staged,
        record::undertakings::{self, Kind},
    },
    workflow::{
        action::{App, Tx, undertaking},
        changes::{revisit::Revisit, series},
        exceptional::submit::Part,
    },
};

/// Returns once no import or submission is half done. It waits for an import that is still alive.
pub fn settle(app: &App) -> Result<()> {
    if app.read(&Actor::Scheduler, |tx| is_any(tx, Kind::Submission))? {
        app.write_at_once(&Actor::Scheduler, undertaking::finish_all::<Part>)?;
    }
    if app.read(&Actor::Scheduler, |tx| Ok(is_any_staged(tx.db)? || is_any(tx, Kind::Import)?))? {
        app.write(&Actor::Scheduler, |tx| {
            series::discard_abandoned(tx)?;
            undertaking::discard_abandoned(tx)?;
            undertaking::finish_all::<Action>(tx)
        })?;
    }
    Ok(())
}

/// Like [`settle`], and goes on with the cases behind corrections, which may take minutes.
pub fn settle_all(app: &App) -> Result<()> {
    if app.look_up(|db, _| Ok(undertakings::is_any(db)? || is_any_staged(db)?))? {
        settle(app)?;
        app.write(&Actor::Scheduler, undertaking::finish_all::<Revisit>)?;
    }
    Ok(())
}

fn is_any(tx: &mut Tx, kind: Kind) -> Result<bool> {
    Ok(!undertakings::list(tx.db, kind, true)?.is_empty() || !undertakings::list(tx.db, kind, false)?.is_empty())
}
