//! Keeping the ledger, before a submission or as evidence after it.

use std::collections::{BTreeMap, BTreeSet};

use serde_json::json;

use super::own;
use crate::{
    platform::error::{Error, Result},
    rules::{
        accounts::access::Permission,
        claims::{Claim, State},
        exceptional::{
            case::Case,
            ledger::{Ledger, PurchaseKind},
        },
    },
    storage::{
        claims::queue::{Filter, Order},
        exceptional::{
            cases,
            ledgers::{self, Book, Version},
        },
    },
    values::{Day, OperatingHour, ResourceName, counted},
    workflow::{
        action::{Effect, Tx, access},
        claims::{Target, authorise, conclude, upload},
        trades::invoices,
    },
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
    let case: Case = authorise(tx, target, Permission::Submit)?;
    upload::authorise_evidence::<Case>(tx, target, Permission::Submit, case.last_request().map(|it| it.id))?;

    let (effect, version) = store(tx, Book::from(&case), ledger, false)?;
    if effect != Effect::Unchanged {
        let counts = (!ledger.purchases.is_empty()).then_some(version);
        // What was on file at day 15 was, whatever becomes of it afterwards.
        let kept = case.ledger_since.filter(|_| counts.is_some() || case.initial_due() < Some(tx.now));
        cases::note_ledger(tx.db, case.id, counts, kept.or(counts.map(|_| tx.now)))?;
        let summary =
            format!("Saved version {version} of the ledger, with {}", counted(ledger.purchases.len(), "purchase"));
        conclude(tx, &case, "ledger.saved", summary, json!({ "version": version, "ledger": ledger }))?;
        invoices::follow_ledger::<Case>(tx, case.number, ledger)?;
    }
    Ok(effect)
}

/// Gives a case the invoices of its trades, since new prices may have made a draft its evidence.
pub(super) fn follow_invoices(tx: &mut Tx, case: &Case) -> Result<()> {
    let filed = ledgers::latest_filed(tx.db, case.into())?;
    filed.map_or(Ok(()), |it| invoices::follow_ledger::<Case>(tx, case.number, &it.ledger.0))
}

/// A draft is the QSE's own until it submits a price, so the audit trail notes only that there is one.
fn put_draft(tx: &mut Tx, resource: &ResourceName, day: Day, ledger: &Ledger) -> Result<Effect> {
    let qse = access::representative(tx, resource, day)?;
    if has_closed(tx, day) {
        return Err(Error::conflict(
            "no_case",
            format!("{resource} has no case for {day}, and that day's Adjustment Periods have closed."),
        ));
    }
    let (effect, version) = store(tx, Book { qse, resource, day }, ledger, true)?;
    if effect != Effect::Unchanged {
        tx.record("ledger.drafted", None, format!("Drafted a ledger for {resource} on {day}"), version)?;
    }
    Ok(effect)
}

fn has_closed(tx: &Tx, day: Day) -> bool {
    OperatingHour::all(day).all(|hour| hour.adjustment_period().end <= tx.now)
}

/// The Resources for which the actor's QSE has a case on that day, or can still draft a ledger.
/// A case that was not mitigated is left out, so that it does not refuse a whole fleet's file.
pub fn keepable(tx: &mut Tx, day: Day) -> Result<BTreeSet<ResourceName>> {
    let filter = Filter { from: Some(day), through: Some(day), ..Filter::default() };
    let cases = super::list(tx, filter, Order::Newest, None, u16::MAX)?.items;
    let drafts = if has_closed(tx, day) { Vec::new() } else { access::fleet_on(tx, day)? };
    Ok(cases
        .into_iter()
        .filter(|case| !matches!(case.ending(), Some(State::Withdrawn | State::NotMitigated)))
        .map(|case| case.resource.clone())
        .chain(drafts)
        .collect())
}

/// Returns the version that now stands.
fn store(tx: &mut Tx, book: Book, ledger: &Ledger, is_draft: bool) -> Result<(Effect, i64)> {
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
    ledgers::add(tx.db, book, last + 1, ledger, is_draft, stamp)?;
    Ok((effect, last + 1))
}

/// Makes the drafts evidence, as the case gets prices. Returns the latest version, if that has a purchase.
pub(super) fn file_draft(tx: &mut Tx, case: &Case) -> Result<Option<i64>> {
    let Some(latest) = ledgers::latest(tx.db, case.into())? else { return Ok(None) };
    ledgers::file_drafts(tx.db, case.into())?;
    Ok((!latest.ledger.0.purchases.is_empty()).then_some(latest.version))
}

/// The actor's QSE's book, if the day is its own or it has a case or ledger there.
pub fn own_book<'a: 'b, 'b>(tx: &mut Tx<'a>, resource: &'b ResourceName, day: Day) -> Result<Book<'b>> {
    let qse = match access::representative(tx, resource, day) {
        Err(Error::NotFound(_) | Error::Conflict { .. })
            if tx.actor.may(Permission::Submit)
                && (own(tx, resource, day)?.is_some() || own_latest(tx, resource, day)?.is_some()) =>
        {
            tx.actor.qse()?
        }
        qse => qse?,
    };
    Ok(Book { qse, resource, day })
}

/// Oldest first. Drafts are for their QSE alone.
pub fn versions(tx: &mut Tx, case: &Case) -> Result<Vec<Version>> {
    let (mut versions, is_own) = (ledgers::versions(tx.db, case.into())?, tx.actor.scope()? == Some(&case.qse));
    versions.retain(|version| is_own || !version.draft);
    Ok(versions)
}

/// Each of the actor's QSE's ledgers of that day, as it stands.
pub fn own_of_day(tx: &mut Tx, day: Day) -> Result<BTreeMap<ResourceName, Ledger>> {
    ledgers::latest_of_day(tx.db, tx.actor.qse()?, day)
}

/// The latest version of the actor's QSE's ledger.
pub fn own_latest(tx: &mut Tx, resource: &ResourceName, day: Day) -> Result<Option<Version>> {
    ledgers::latest(tx.db, Book { qse: tx.actor.qse()?, resource, day })
}
