//! Tells a QSE's officers that a claim is ready to attest: once, and again only if an attestation falls.

use itertools::Itertools;

use crate::{
    platform::error::Result,
    rules::{accounts::access::Role, claims::Claim, mail::Topic},
    storage::{accounts::users, claims::attestation_calls},
    workflow::{action::Tx, mail::mailroom},
};

const NEWS: &str = "the evidence is on file, and it needs an officer's attestation.";

/// Asks nothing of the database for claims that are neither ready nor attested, as most are when a price comes.
pub fn notice<C: Claim>(tx: &mut Tx, claims: &[&C]) -> Result<()> {
    let attested = claims.iter().filter(|it| it.attestation.is_some()).map(|it| it.key).collect_vec();
    attestation_calls::close(tx.db, &attested)?;

    let is_ready = |it: &C| it.awaits_attestation() && it.takes_evidence(None, tx.now);
    let ready = claims.iter().filter(|it| is_ready(it)).map(|it| it.key).collect_vec();
    let new = attestation_calls::open(tx.db, &ready)?;
    if new.is_empty() {
        return Ok(());
    }
    let officers = users::active_in_role(tx.db, Role::QseOfficer)?;
    for claim in claims.iter().filter(|it| new.contains(&it.key)) {
        let own = officers.iter().filter(|it| it.qse.as_ref() == Some(&claim.qse)).map(|it| it.email.clone());
        mailroom::tell_of_claim(tx, &own.collect_vec(), *claim, Topic::Ready, NEWS)?;
    }
    Ok(())
}
