//! Notice to the Independent Market Monitor, paragraph (g).

use crate::{
    platform::error::{Error, Result},
    rules::{
        accounts::access::{Permission, Role},
        exceptional::case::Case,
        mail::Topic,
    },
    storage::{accounts::users, exceptional::cases},
    values::hours_ending,
    workflow::{
        action::Tx,
        claims::{Target, authorise, conclude},
        mail::mailroom,
    },
};

pub fn notify(tx: &mut Tx, target: Target) -> Result<Case> {
    let case: Case = authorise(tx, target, Permission::IssueNotices)?;
    send(tx, &case)?.ok_or_else(|| {
        Error::conflict("no_monitor", "No user has the market monitor's role, so there is nobody to tell.")
    })
}

/// Returns the case, unless there was nobody to tell.
pub fn send(tx: &mut Tx, case: &Case) -> Result<Option<Case>> {
    let monitors = users::addresses_in_role(tx.db, Role::Monitor)?;
    if monitors.is_empty() {
        return Ok(None);
    }
    let news = format!("{} submitted prices for {}.", case.qse, hours_ending(case.day, case.prices.keys().copied()));
    mailroom::tell_of_claim(tx, &monitors, case, Topic::Monitor, &news)?;
    cases::mark_monitor_notified(tx.db, case.id, tx.now)?;
    conclude(tx, case, "monitor.notified", "Notified the market monitor", ()).map(Some)
}
