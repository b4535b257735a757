//! The claims whose officers have been told to attest, and have not yet.

use diesel::prelude::*;

use crate::{
    platform::error::Result,
    rules::claims::ClaimId,
    storage::db::{
        BATCH, Db,
        rows::{self, row},
    },
};

diesel::table! {
    attestation_calls (claim_id) {
        claim_id -> BigInt,
    }
}

use self::attestation_calls as t;

/// Returns those that had no call yet.
pub fn open(db: &mut Db, claims: &[ClaimId]) -> Result<Vec<ClaimId>> {
    let mut new = Vec::new();
    for batch in claims.chunks(BATCH) {
        let called: Vec<ClaimId> = t::table.filter(t::claim_id.eq_any(batch)).select(t::claim_id).load(db)?;
        new.extend(batch.iter().copied().filter(|claim| !called.contains(claim)));
    }
    rows::insert(db, "attestation_calls", new.iter().map(|claim| row![claim]).collect()).map(|()| new)
}

pub fn close(db: &mut Db, claims: &[ClaimId]) -> Result<()> {
    for batch in claims.chunks(BATCH) {
        diesel::delete(t::table.filter(t::claim_id.eq_any(batch))).execute(db)?;
    }
    Ok(())
}
