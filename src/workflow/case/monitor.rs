//! Notice to the Independent Market Monitor, paragraph (g).

use super::{Target, authorise, conclude};
use crate::{
    access::{Permission, Role},
    app::Tx,
    error::{Error, Result},
    rules::{case::Case, hours_ending},
    store::{accounts, cases, outbox::Topic},
    workflow::mailroom,
};

pub fn notify(tx: &mut Tx, target: Target) -> Result<Case> {
    let case = authorise(tx, target, Permission::IssueNotices)?;
    send(tx, &case)?.ok_or_else(|| {
        Error::conflict("no_monitor", "No user has the market monitor's role, so there is nobody to tell.")
    })
}

/// Returns the case, unless there was nobody to tell.
pub(super) fn send(tx: &mut Tx, case: &Case) -> Result<Option<Case>> {
    let monitors = accounts::addresses_in_role(tx.db, Role::Monitor)?;
    if monitors.is_empty() {
        return Ok(None);
    }
    let news = format!("{} submitted prices for {}.", case.qse, hours_ending(case.day, case.prices.keys().copied()));
    mailroom::tell_of_case(tx, &monitors, case, Topic::Monitor, &news)?;
    cases::mark_monitor_notified(tx.db, case.id, tx.now)?;
    conclude(tx, case.id, "monitor.notified", "Notified the market monitor", ()).map(Some)
}
