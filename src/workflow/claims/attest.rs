//! An officer's attestation, as in paragraph (k).

use serde::Deserialize;
use utoipa::ToSchema;

use super::{Target, conclude, upload};
use crate::{
    platform::error::{Error, Result},
    rules::{
        accounts::access::Permission,
        claims::{Attestation, Docket, Statement},
    },
    storage::claims::{dockets::Stored, records},
    values::Line,
    workflow::action::Tx,
};

#[derive(Debug, Clone, Deserialize, ToSchema)]
pub struct Signatory {
    pub name: Line,
    pub title: Line,
}

/// The claim, if the actor may attest it now.
pub fn authorise_attestation<C: Stored>(tx: &mut Tx, target: Target) -> Result<C> {
    let claim: C = upload::authorise_evidence(tx, target, Permission::Attest, None)?;
    if let Some(standing) = &claim.attestation {
        let message = format!(
            "{} attested {} at {}, and that still stands.",
            standing.name,
            if standing.prices.is_empty() { "this" } else { "these prices" },
            standing.attested_at.long()
        );
        return Err(Error::conflict("already_attested", message));
    }
    Ok(claim)
}

pub fn attest<C: Stored>(tx: &mut Tx, target: Target, Signatory { name, title }: Signatory) -> Result<C> {
    let claim: C = authorise_attestation(tx, target)?;
    let Statement { declaration, prices, ledger_version } = claim.statement(&*tx.rulebook()?);
    let attestation = Attestation {
        name,
        title,
        account: tx.actor.name().to_owned(),
        attested_at: tx.now,
        declaration,
        prices,
        documents: claim.documents.iter().map(|document| document.id).collect(),
        ledger_version,
    };
    records::add_attestation(tx.db, claim.key, &attestation)?;
    conclude(
        tx,
        &claim,
        "attestation.made",
        format!("Attested as {}, {}", attestation.name, attestation.title),
        &attestation,
    )
}

/// An attestation binds the prices then in force, so it falls when one of them changes.
pub fn void(tx: &mut Tx, claim: &Docket) -> Result<()> {
    if claim.attestation.is_some() {
        records::void_attestation(tx.db, claim.key)?;
        tx.record_on(claim, "attestation.voided", "The attestation is void, because a price changed", ())?;
    }
    Ok(())
}

/// All of the claim's attestations, void ones too, oldest first.
pub fn records(tx: &mut Tx, claim: &Docket) -> Result<Vec<Attestation>> {
    records::attestations(tx.db, claim.key)
}
