//! Reading and checking the audit trail.

use std::io::{BufRead, BufReader};

use sha2::{Digest, Sha256};

use crate::{
    access::Permission,
    app::Tx,
    error::Result,
    rules::case::Case,
    store::{
        Page, documents,
        events::{self, Event},
    },
};

pub fn of_case(tx: &mut Tx, case: &Case) -> Result<Vec<Event>> {
    events::of_case(tx.db, case.id)
}

pub fn newest(tx: &mut Tx, before: Option<i64>, size: u16) -> Result<Page<Event>> {
    tx.actor.require(Permission::Oversee)?;
    events::newest(tx.db, before, size)
}

#[derive(Debug, Default)]
pub struct Verification {
    pub events: i64,
    pub head: String,
    pub documents: usize,
    pub faults: Vec<String>,
}

/// Walks the hash chain, and hashes every document again.
pub fn verify(tx: &mut Tx) -> Result<Verification> {
    tx.actor.require(Permission::Administer)?;
    let mut found = Verification::default();
    loop {
        let stretch = events::after(tx.db, found.events)?;
        if stretch.is_empty() {
            break;
        }
        for event in stretch {
            if event.id != found.events + 1 {
                found.faults.push(format!("event {} is missing", found.events + 1));
            } else if event.hash_after(&found.head)? != event.hash {
                found.faults.push(format!("event {} does not match its hash", event.id));
            }
            (found.events, found.head) = (event.id, event.hash);
        }
    }
    for document in documents::all(tx.db)? {
        found.documents += 1;
        match tx.app.vault.read(&document.sha256).and_then(|file| sha256_of(BufReader::new(file))) {
            Ok(sha256) if sha256 == document.sha256 => {}
            Ok(_) => found.faults.push(format!("document {} has been changed", document.id)),
            Err(error) => found.faults.push(format!("document {} cannot be read: {error}", document.id)),
        }
    }
    Ok(found)
}

fn sha256_of(mut reader: impl BufRead) -> std::io::Result<String> {
    let mut hasher = Sha256::new();
    while let chunk @ [_, ..] = reader.fill_buf()? {
        hasher.update(chunk);
        let length = chunk.len();
        reader.consume(length);
    }
    Ok(hex::encode(hasher.finalize()))
}
