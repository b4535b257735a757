//! The officer's attestation, paragraph (k).

use serde::Deserialize;
use utoipa::ToSchema;

use super::{Target, conclude, upload};
use crate::{
    access::Permission,
    app::Tx,
    error::{Error, Result},
    rules::{
        Day, Line,
        case::{Attestation, Case},
    },
    store::case_records,
};

/// Each attestation keeps its own copy, so rewording this changes no record.
const DECLARATION: &str = "I am a duly authorized officer or agent of the QSE that represents this Resource. \
    Under Nodal Protocol Section 4.4.9.4.1(1)(k), I attest that the Exceptional Fuel Costs listed here are accurate, \
    and that the purchase of intraday or same-day gas was needed.";

const FOR_CONTRACTS: &str = " Where a price rests on a supply contract, I attest that its costs are variable and follow the Resource's dispatch.";

/// The words for cases of these Operating Days.
pub fn declaration(tx: &mut Tx, mut days: impl Iterator<Item = Day>) -> Result<String> {
    let rulebook = tx.rulebook()?;
    Ok(format!(
        "{DECLARATION}{}",
        if days.any(|day| rulebook.contract_prices.on(day).value) { FOR_CONTRACTS } else { "" }
    ))
}

#[derive(Debug, Clone, Deserialize, ToSchema)]
pub struct Signatory {
    pub name: Line,
    pub title: Line,
}

/// The case, if the actor may attest it now.
pub fn authorise_attestation(tx: &mut Tx, target: Target) -> Result<Case> {
    let case = upload::authorise_evidence(tx, target, Permission::Attest, None)?;
    if let Some(standing) = &case.attestation {
        let message = format!(
            "{} attested these prices at {}, and that still stands.",
            standing.name,
            standing.attested_at.long()
        );
        return Err(Error::conflict("already_attested", message));
    }
    Ok(case)
}

pub fn attest(tx: &mut Tx, target: Target, Signatory { name, title }: Signatory) -> Result<Case> {
    let case = authorise_attestation(tx, target)?;
    let attestation = Attestation {
        name,
        title,
        account: tx.actor.name().to_owned(),
        attested_at: tx.now,
        declaration: declaration(tx, [case.day].into_iter())?,
        prices: case.wafps(),
        documents: case.documents.iter().map(|document| document.id).collect(),
        ledger_version: case.ledger_version,
    };
    case_records::add_attestation(tx.db, case.id, &attestation)?;
    conclude(
        tx,
        case.id,
        "attestation.made",
        format!("Attested as {}, {}", attestation.name, attestation.title),
        &attestation,
    )
}

/// An attestation binds the prices then in force, so it falls when one of them changes.
pub(super) fn void(tx: &mut Tx, case: &Case) -> Result<()> {
    if case.attestation.is_some() {
        case_records::void_attestation(tx.db, case.id)?;
        tx.record("attestation.voided", Some(case.id), "The attestation is void, because a price changed", ())?;
    }
    Ok(())
}

/// All of the case's attestations, void ones too, oldest first.
pub fn records(tx: &mut Tx, case: &Case) -> Result<Vec<Attestation>> {
    case_records::attestations(tx.db, case.id)
}
