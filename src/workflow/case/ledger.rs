//! Keeping the ledger, before a submission or as evidence after it.

use serde_json::json;

use super::{Target, authorise, conclude, own, upload};
use crate::{
    access::Permission,
    app::Tx,
    error::{Error, Result},
    rules::{
        Day, OperatingHour, ResourceName,
        case::Case,
        counted,
        ledger::{Ledger, PurchaseKind},
    },
    store::{
        cases,
        ledgers::{self, Book, Version},
    },
    workflow::reference::{Effect, registry},
};

/// Replaces the ledger of the actor's QSE for a Resource and day, whether or not it has a case yet.
pub fn put(tx: &mut Tx, resource: &ResourceName, day: Day, ledger: &Ledger) -> Result<Effect> {
    match own(tx, resource, day)?.filter(|case| !case.prices.is_empty()) {
        Some(case) => put_for_case(tx, case.id.into(), ledger),
        None => put_draft(tx, resource, day, ledger),
    }
}

pub fn put_for_case(tx: &mut Tx, target: Target, ledger: &Ledger) -> Result<Effect> {
    // A request may well ask for a corrected ledger, so one is taken for as long as any answer is.
    let case = authorise(tx, target, Permission::Submit)?;
    let last_request = case.requests.iter().max_by_key(|request| case.request_due(request)).map(|request| request.id);
    upload::authorise_evidence(tx, target, Permission::Submit, last_request)?;

    let (effect, version) = store(tx, Book::from(&case), ledger)?;
    if effect != Effect::Unchanged {
        cases::note_ledger(tx.db, case.id, (!ledger.purchases.is_empty()).then_some(version))?;
        let summary =
            format!("Saved version {version} of the ledger, with {}", counted(ledger.purchases.len(), "purchase"));
        conclude(tx, case.id, "ledger.saved", summary, json!({ "version": version, "ledger": ledger }))?;
    }
    Ok(effect)
}

/// A draft is the QSE's own until it submits a price, so the audit trail notes only that there is one.
fn put_draft(tx: &mut Tx, resource: &ResourceName, day: Day, ledger: &Ledger) -> Result<Effect> {
    let qse = registry::resource(tx, resource, Permission::Submit)?.registration.qse;
    if OperatingHour::all(day).all(|hour| hour.adjustment_period().end <= tx.now) {
        return Err(Error::conflict(
            "no_case",
            format!("{resource} has no case for {day}, and that day's Adjustment Periods have closed."),
        ));
    }
    let (effect, version) = store(tx, Book { qse: &qse, resource, day }, ledger)?;
    if effect != Effect::Unchanged {
        tx.record("ledger.drafted", None, format!("Drafted a ledger for {resource} on {day}"), version)?;
    }
    Ok(effect)
}

/// Returns the version that now stands.
fn store(tx: &mut Tx, book: Book, ledger: &Ledger) -> Result<(Effect, i64)> {
    ledger.check(book.day).map_err(|(place, why)| Error::invalid(place, why))?;
    let contract = ledger.purchases.iter().position(|it| it.kind == PurchaseKind::Contract);
    if let (Some(index), false) = (contract, tx.rulebook()?.contract_prices.on(book.day).value) {
        return Err(Error::invalid(
            format!("purchases[{index}].kind"),
            format!("the rules of {} take no price from a supply contract", book.day),
        ));
    }
    let before = ledgers::latest(tx.db, book)?;
    let (effect, last) =
        (Effect::of(before.as_ref().map(|it| &it.ledger.0), ledger), before.map_or(0, |it| it.version));
    if effect == Effect::Unchanged {
        return Ok((effect, last));
    }
    let stamp = tx.stamp();
    ledgers::add(tx.db, book, last + 1, ledger, stamp)?;
    Ok((effect, last + 1))
}

/// The version of a draft that becomes the case's evidence when its prices open it.
pub(super) fn draft_of(tx: &mut Tx, case: &Case) -> Result<Option<i64>> {
    Ok(ledgers::latest(tx.db, case.into())?.filter(|it| !it.ledger.0.purchases.is_empty()).map(|it| it.version))
}

/// Oldest first.
pub fn versions(tx: &mut Tx, case: &Case) -> Result<Vec<Version>> {
    ledgers::versions(tx.db, case.into())
}

/// The latest version of the actor's QSE's ledger.
pub fn own_latest(tx: &mut Tx, resource: &ResourceName, day: Day) -> Result<Option<Version>> {
    ledgers::latest(tx.db, Book { qse: tx.actor.qse()?, resource, day })
}
