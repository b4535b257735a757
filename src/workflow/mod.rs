//! Every action, whichever way it came in.
//!
//! An action takes a [`Tx`] and does the same things in the same order: authorise, apply the
//! rules, store, record the audit event, queue the mail. All of it commits together or not at all.

pub mod accounts;
pub mod agenda;
pub mod caps;
pub mod case;
pub mod documents;
pub mod history;
pub mod inputs;
pub mod mailroom;
pub mod notices;
pub mod once;
pub mod oversight;
pub mod reference;
pub mod reports;
pub mod sandbox;
pub mod set_up;
pub mod vitals;

use serde::Serialize;

use crate::{
    app::Tx,
    error::Result,
    rules::case::CaseId,
    store::{self, Stamp},
};

impl<'a> Tx<'a> {
    fn stamp(&self) -> Stamp<'a> {
        Stamp { at: self.now, by: self.actor.name() }
    }

    /// Appends to the audit trail. `action` is a stable code; `summary` is for people.
    pub fn record(
        &mut self,
        action: &str,
        case: Option<CaseId>,
        summary: impl Into<String>,
        detail: impl Serialize,
    ) -> Result<()> {
        let stamp = self.stamp();
        store::events::append(self.db, stamp, action, case, summary.into(), serde_json::to_string(&detail)?)
    }
}
