//! What only a sandbox offers: a clock that can be set, and everyone's mail to read.

use crate::{
    platform::error::{Error, Result},
    rules::accounts::access::Permission,
    storage::{
        db::Page,
        mail::outbox::{self, Mail},
        record::{installation, jobs},
        rulebook,
    },
    values::Instant,
    workflow::action::Tx,
};

/// In a sandbox that is the administrator; in the demo, any role but a Resource Entity.
pub fn require_control(tx: &Tx) -> Result<()> {
    if !tx.app.settings.sandbox {
        return Err(Error::NotFound("page"));
    }
    tx.actor.require(if tx.app.settings.demo { Permission::Read } else { Permission::Administer })
}

/// Holds the clock at the next due work on the way to `target`, and returns whether it has arrived.
pub fn step_toward(tx: &mut Tx, target: Instant) -> Result<bool> {
    require_control(tx)?;
    if target < tx.now && installation::has_market_data(tx.db)? {
        let message =
            format!("The clock stands at {}. Once there is market data it only moves forward.", tx.now.exact());
        return Err(Error::conflict("clock_moves_forward_only", message));
    }
    // Another server's move has just made work due, which comes first.
    if target > tx.now && !jobs::due(tx.db, tx.now)?.is_empty() {
        return Ok(false);
    }
    rulebook::date_no_later_than(tx.db, target)?;
    let stop = jobs::first_due_after(tx.db, tx.now)?.filter(|&due| due < target);
    installation::hold_clock(tx.db, Some(stop.unwrap_or(target)))?;
    if stop.is_none() {
        // As if the time had passed, failed mail has its next try.
        outbox::retry_failed(tx.db, tx.real_now)?;
        tx.record("clock.set", None, format!("Set the sandbox clock to {}", target.exact()), target)?;
    }
    Ok(stop.is_none())
}

pub fn mail(tx: &mut Tx, before: Option<i64>, size: u16) -> Result<Page<Mail>> {
    require_control(tx)?;
    outbox::list(tx.db, false, before, size)
}
