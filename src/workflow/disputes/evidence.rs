//! What the QSE adds beside its documents: each day's ledger, and the facts of its proof.

use serde_json::json;

use super::{authorise_under_review, check_day, file::void_attestation, keep};
use crate::{
    platform::error::{Error, Result},
    rules::{
        accounts::access::Permission,
        disputes::{
            Dispute, DisputeRecord,
            filing::Proof,
            ledger::{FuelLedger, FuelUnit},
        },
        exceptional::ledger::PurchaseKind,
    },
    storage::disputes::ledgers::{self, Version},
    values::{Day, counted},
    workflow::{action::Tx, claims::Target, trades::invoices},
};

pub fn put_ledger(tx: &mut Tx, target: Target, day: Day, ledger: &FuelLedger) -> Result<Dispute> {
    let dispute = authorise_under_review(tx, target, Permission::Submit)?;
    check_day(&dispute, day)?;
    ledger.lines.check(day).map_err(|(place, why)| Error::invalid(place, why))?;
    if !dispute.record.filing.ground.burns_oil() {
        check_gas(tx, day, ledger)?;
    }
    let before = ledgers::latest(tx.db, dispute.key, day)?;
    if before.as_ref().is_some_and(|it| it.ledger == *ledger) {
        return Ok(dispute);
    }
    let (version, stamp) = (before.map_or(1, |it| it.version + 1), tx.stamp());
    ledgers::add(tx.db, &dispute, day, version, ledger, stamp)?;
    void_attestation(tx, &dispute, "a ledger")?;
    let record = DisputeRecord { ledger_version: dispute.record.ledger_version + 1, ..dispute.record.clone() };
    let purchases = counted(ledger.lines.purchases.len(), "purchase");
    let summary = format!("Saved version {version} of the ledger for {day}, with {purchases}");
    keep(tx, &dispute, &record, "ledger.saved", summary, json!({ "day": day, "version": version, "ledger": ledger }))?;
    invoices::follow_ledger::<Dispute>(tx, target.number, &ledger.lines)?;
    super::get(tx, target.number)
}

fn check_gas(tx: &mut Tx, day: Day, ledger: &FuelLedger) -> Result<()> {
    if ledger.unit != FuelUnit::Mmbtu {
        return Err(Error::invalid("unit", "gas is counted in MMBtu; gallons and barrels are for oil"));
    }
    match ledger.lines.purchases.iter().position(|it| it.kind == PurchaseKind::Contract) {
        Some(index) if !tx.rulebook()?.revised_fuel_dispute.on(day).value => Err(Error::invalid(
            format!("purchases[{index}].kind"),
            format!("the rules of {day} recover no gas bought under a supply contract (Protocol 9.14.7(1))"),
        )),
        _ => Ok(()),
    }
}

/// Oldest first.
pub fn ledger_versions(tx: &mut Tx, dispute: &Dispute, day: Day) -> Result<Vec<Version>> {
    check_day(dispute, day)?;
    ledgers::versions(tx.db, dispute.key, day)
}

pub fn put_proof(tx: &mut Tx, target: Target, proof: Proof) -> Result<Dispute> {
    let dispute = authorise_under_review(tx, target, Permission::Submit)?;
    proof.check(tx.now.day())?;
    let mut record = DisputeRecord { proof, ..dispute.record.clone() };
    record.proof_approval.take_if(|_| proof.kind != dispute.record.proof.kind);
    if proof != dispute.record.proof {
        void_attestation(tx, &dispute, "the proof")?;
    }
    keep(tx, &dispute, &record, "dispute.proof_stated", "Stated what the proof rests on", proof)
}
