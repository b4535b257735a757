//! The audit trail, under the filters that its page, its export and the API share.

use std::collections::HashMap;

use crate::{
    platform::{
        error::{Error, Result},
        fields::Fields,
        gather::gather,
    },
    rules::{accounts::access::Permission, claims::ClaimKind},
    storage::{
        db::Page,
        record::{
            events::Event,
            trail::{self, Filter},
        },
    },
    workflow::action::Tx,
};

pub fn newest(tx: &mut Tx, query: &Fields, before: Option<i64>, size: u16) -> Result<Page<Event>> {
    tx.actor.require(Permission::Oversee)?;
    trail::newest(tx.db, &filter(query)?, before, size)
}

fn filter(query: &Fields) -> Result<Filter> {
    gather!(Filter {
        actor: query.optional("actor"),
        action: query.optional("action"),
        from: query.optional("from"),
        through: query.optional("through"),
        claim: claim(query.text("claim").trim()),
        words: query.optional("q"),
    })
}

/// "Dispute 3", "rmr-filing-2", or a bare number for a case.
fn claim(typed: &str) -> Result<Option<(ClaimKind, i64)>> {
    if typed.is_empty() {
        return Ok(None);
    }
    let noun = typed.trim_end_matches(|c: char| c.is_ascii_digit());
    let number = typed.strip_prefix(noun).and_then(|digits| digits.parse().ok());
    let kind = match &*noun.trim_end_matches([' ', '#', '-']).to_lowercase().replace(' ', "-") {
        "" => Some(ClaimKind::Case),
        code => code.parse().ok(),
    };
    let unknown = || Error::invalid("claim", "name one like Case 12, Filing 3, Dispute 4 or RMR filing 5");
    kind.zip(number).map(Some).ok_or_else(unknown)
}

/// By event, the kind and number of its claim.
pub fn claims_of(tx: &mut Tx, events: &[Event]) -> Result<HashMap<i64, (ClaimKind, i64)>> {
    trail::claims_of(tx.db, events)
}

/// Codes to suggest.
pub fn recent_actions(tx: &mut Tx) -> Result<Vec<String>> {
    tx.actor.require(Permission::Oversee)?;
    trail::recent_actions(tx.db)
}
