//! Checking the record: the chain of events, what is stored against it, the totals, and the documents' bytes.

use std::{fmt, str::FromStr};

use super::{derived, index_prices, replay, statements};
use crate::{
    platform::error::{Error, Result},
    rules::accounts::access::Permission,
    storage::{claims::documents, db::Db, record::events, vault},
    values::{BadValue, Labelled, serde_as_text},
    workflow::{action::Tx, trades::invoices},
};

/// The last event of the chain at some moment. Its hash vouches for every event up to it.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Head {
    pub event: i64,
    hash: String,
}

impl Head {
    pub fn of_trail(db: &mut Db) -> Result<Self> {
        events::last(db).map(|(event, hash)| Self { event, hash })
    }
}

impl FromStr for Head {
    type Err = BadValue;

    fn from_str(text: &str) -> Result<Self, BadValue> {
        match text.trim().split_once(':').map(|(event, hash)| (event.parse(), hash)) {
            Some((Ok(0), "")) => Ok(Self::default()),
            Some((Ok(event @ 1..), hash)) if vault::is_digest(hash) => Ok(Self { event, hash: hash.to_owned() }),
            _ => Err(BadValue::quoting(text, "is not a head: write NUMBER:HASH, as `fuelcase verify` prints it")),
        }
    }
}

impl fmt::Display for Head {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}", self.event, self.hash)
    }
}

serde_as_text!(Head);

#[derive(Debug)]
pub struct Verification {
    pub head: Head,
    pub cases: usize,
    pub statements: usize,
    pub documents: usize,
    pub faults: Vec<String>,
}

/// `kept` is a head from earlier, which the chain must still pass through.
pub fn verify(tx: &mut Tx, kept: Option<&Head>) -> Result<Verification> {
    tx.actor.require(Permission::Administer)?;
    let mut faults = Vec::new();
    let head = walk_chain(tx.db, kept, &mut faults)?;

    let cases = events::cases(tx.db)?;
    for &id in &cases {
        match replay::disagreements(tx.db, id) {
            Ok(parts) => faults.extend(parts.iter().map(|it| format!("case {id} disagrees with the trail on {it}"))),
            Err(Error::NotFound(_)) => faults.push(format!("case {id} is missing")),
            Err(Error::Internal(cause)) => faults.push(format!("case {id} cannot be read: {cause}")),
            Err(error) => return Err(error),
        }
    }

    // What follows from damaged facts is bound to be wrong too.
    if faults.is_empty() {
        faults.extend(derived::faults(tx.db)?);
    }
    match index_prices::disagreements(tx.db) {
        Ok(days) => {
            faults.extend(days.iter().map(|(it, day)| format!("the {} of {day} disagrees with the trail", it.label())));
        }
        Err(Error::Internal(cause)) => faults.push(format!("the index prices cannot be read: {cause}")),
        Err(error) => return Err(error),
    }

    let statements = statements::check(tx.db, &mut faults)?;
    match invoices::disagreements(tx.db) {
        Ok(ids) => faults.extend(ids.iter().map(|id| format!("the trades of invoice {id} disagree with the trail"))),
        Err(Error::Internal(cause)) => faults.push(format!("the invoices cannot be read: {cause}")),
        Err(error) => return Err(error),
    }

    let documents = documents::all(tx.db)?;
    for document in &documents {
        match tx.app.vault.is_intact(&document.sha256, document.bytes) {
            Ok(true) => {}
            Ok(false) => faults.push(format!("document {} has been changed", document.id)),
            Err(error) if vault::is_outage(&error) => return Err(error.into()),
            Err(error) => faults.push(format!("document {} cannot be read: {error}", document.id)),
        }
    }
    Ok(Verification { head, cases: cases.len(), statements, documents: documents.len(), faults })
}

fn walk_chain(db: &mut Db, kept: Option<&Head>, faults: &mut Vec<String>) -> Result<Head> {
    let mut head = Head::default();
    while let stretch = events::after(db, head.event)?
        && !stretch.is_empty()
    {
        for event in stretch {
            match (head.event + 1, event.id - 1) {
                (first, last) if first == last => faults.push(format!("event {first} is missing")),
                (first, last) if first < last => faults.push(format!("events {first} to {last} are missing")),
                _ if event.hash_after(&head.hash)? == event.hash => {}
                _ => faults.push(format!("event {} does not match its hash", event.id)),
            }
            head = Head { event: event.id, hash: event.hash };
            if kept.is_some_and(|kept| kept.event == head.event && kept.hash != head.hash) {
                faults.push(format!("event {} is not the head that was kept: the trail was rewritten", head.event));
            }
        }
    }
    if let Some(kept) = kept.filter(|kept| kept.event > head.event) {
        faults.push(format!("the trail ends at event {}, short of the kept head at event {}", head.event, kept.event));
    }
    Ok(head)
}
