//! Finding the money: RUC days on which a QSE's own ledger shows gas above the base price.

use rust_decimal::Decimal;
use serde::{Deserialize, Serialize};
use serde_json::json;
use utoipa::ToSchema;

use super::{evidence, file, review};
use crate::{
    platform::error::{At, Error, Result},
    rules::{
        accounts::access::Permission,
        disputes::{
            Dispute,
            ceiling::Terms,
            filing::{DisputeFiling, Ground},
            findings::shown,
            ledger::{FuelLedger, FuelUnit},
            outcome::DisputeEnd,
        },
        mail::Topic,
    },
    storage::{
        claims::documents,
        disputes,
        exceptional::{
            cases,
            ledgers::{self, Book},
        },
        market::representations,
    },
    values::{Cost, Day, Instant, Line, Prose, ResourceName, counted},
    workflow::{
        action::{Tx, access},
        claims,
        mail::mailroom,
    },
};

/// For a page that is about something else. Each is a whole RUC Guarantee.
const MOST_WORKED_OUT: usize = 10;

#[derive(Debug, Clone, Serialize, ToSchema)]
#[schema(as = RecoverableDay)]
pub struct Recovery {
    pub resource: ResourceName,
    pub operating_day: Day,
    /// The case that has the ledger. Null for a draft.
    pub case: Option<i64>,
    /// In $/MMBtu, to four places.
    pub actual_price: Decimal,
    pub base_price: Decimal,
    /// The ceiling that a dispute would have. Null while it is withheld, for the `gaps`.
    pub amount: Option<Decimal>,
    pub gaps: Vec<String>,
    /// A dispute can be filed from `opens` through `deadline`.
    pub opens: Instant,
    pub deadline: Instant,
}

/// The actor's QSE's, earliest deadline first. ERCOT and the monitor have none: a draft is its QSE's alone.
pub fn recoverable(tx: &mut Tx) -> Result<Vec<Recovery>> {
    let Some(qse) = tx.actor.scope()? else { return Ok(Vec::new()) };
    let today = tx.now.day();
    let mut found = Vec::new();
    for (resource, day) in review::ruc_days(tx, today.minus(file::LOOK_BACK)..=today)? {
        found.extend(find(tx, Book { qse, resource: &resource, day })?.map(|(it, _)| it));
    }
    found.sort_by(|a, b| (a.operating_day, &a.resource).cmp(&(b.operating_day, &b.resource)));
    Ok(found)
}

/// The first `most` of [`recoverable`], and whether there may be more. It works out [`MOST_WORKED_OUT`] days at most.
pub fn first_recoverable(tx: &mut Tx, most: usize) -> Result<(Vec<Recovery>, bool)> {
    let Some(qse) = tx.actor.scope()? else { return Ok((Vec::new(), false)) };
    let today = tx.now.day();
    let mut days = review::ruc_days(tx, today.minus(file::LOOK_BACK)..=today)?;
    days.sort_by(|a, b| (a.1, &a.0).cmp(&(b.1, &b.0)));
    let (mut found, mut worked_out) = (Vec::new(), 0);
    for (resource, day) in &days {
        let book = Book { qse, resource, day: *day };
        if !is_candidate(tx, book)? {
            continue;
        } else if found.len() == most || worked_out == MOST_WORKED_OUT {
            return Ok((found, true));
        }
        worked_out += 1;
        found.extend(work_out(tx, book)?.map(|(it, _)| it));
    }
    Ok((found, false))
}

/// Like [`recoverable`], for one Resource's day.
pub fn recoverable_on(tx: &mut Tx, resource: &ResourceName, day: Day) -> Result<Option<Recovery>> {
    let Some(qse) = tx.actor.scope()? else { return Ok(None) };
    Ok(find(tx, Book { qse, resource, day })?.map(|(it, _)| it))
}

fn find(tx: &mut Tx, book: Book) -> Result<Option<(Recovery, FuelLedger)>> {
    if is_candidate(tx, book)? { work_out(tx, book) } else { Ok(None) }
}

/// What is quick to tell: the day has a ledger, is not disputed, and is not too late to be.
fn is_candidate(tx: &mut Tx, book: Book) -> Result<bool> {
    if ledgers::latest(tx.db, book)?.is_none() || file::window(tx, book.day)?.closes < tx.now {
        return Ok(false);
    }
    let resources = file::with_siblings(tx, book.resource, book.day)?;
    Ok(!disputes::of_month(tx.db, &resources, book.day.month())?.iter().any(|(_, owner, it)| {
        let was_judged = !matches!(it.end(), Some(DisputeEnd::Withdrawn | DisputeEnd::Rejected));
        owner == book.qse && was_judged && it.days().contains(&book.day) && it.filing.ground == Ground::Gas
    }))
}

fn work_out(tx: &mut Tx, book: Book) -> Result<Option<(Recovery, FuelLedger)>> {
    let Book { qse, resource, day } = book;
    let Some(version) = ledgers::latest(tx.db, book)? else { return Ok(None) };
    let rulebook = tx.rulebook()?;
    let lines = if rulebook.revised_fuel_dispute.on(day).value {
        version.ledger.0
    } else {
        version.ledger.0.without_contracts()
    };
    let (ledger, fuel) = (FuelLedger { unit: FuelUnit::Mmbtu, lines }, review::guaranteed_fuel(tx, book, Ground::Gas)?);
    let terms = Terms {
        fuel: fuel.as_ref(),
        ledger: Some(&ledger),
        last_purchase_day: None,
        excess_burn: rulebook.excess_burn.on(day).value,
        extra_fuel: Decimal::ZERO,
        penalties: Decimal::ZERO,
        true_up_change: None,
    };
    let it = terms.work_out();
    let is_worth_it = it.is_above_base() == Some(true) && it.ceiling.is_none_or(|amount| !amount.is_zero());
    let (Some(actual), Some(base), true) = (it.actual, it.base, is_worth_it) else { return Ok(None) };
    let window = file::window(tx, day)?;
    let recovery = Recovery {
        resource: resource.clone(),
        operating_day: day,
        case: cases::find(tx.db, qse, resource, day)?.map(|case| case.number),
        actual_price: shown(actual, 2),
        base_price: shown(base, 2),
        amount: it.ceiling,
        gaps: it.gaps,
        opens: window.opens,
        deadline: window.closes,
    };
    Ok(Some((recovery, ledger)))
}

/// Tells each QSE what it could dispute of the day. The mail has no price or amount.
pub fn tell_of_recoveries(tx: &mut Tx, day: Day) -> Result<()> {
    for (resource, _) in review::ruc_days(tx, day..=day)? {
        let Some(qse) = representations::of(tx.db, &resource)?.keeper_on(day).cloned() else { continue };
        if let Some((it, _)) = find(tx, Book { qse: &qse, resource: &resource, day })? {
            let news = format!(
                "{resource} was committed by RUC on {day}, and your ledger shows gas above the base price. \
                 You can recover the difference by a dispute, until {}.",
                it.deadline.long()
            );
            mailroom::tell_qse(tx, &qse, Topic::Recovery, &news, "/disputes")?;
        }
    }
    Ok(())
}

#[derive(Debug, Deserialize, ToSchema)]
#[schema(as = RecoveryStart)]
pub struct Start {
    pub resource: ResourceName,
    pub operating_day: Day,
    /// Left out, the ceiling.
    pub amount: Option<Cost>,
    /// Left out, the sender.
    pub contact: Option<Line>,
    pub reason: Option<Prose>,
}

/// Files a dispute of the day's gas, with a copy of the QSE's ledger and its case's documents.
pub fn start(tx: &mut Tx, Start { resource, operating_day: day, amount, contact, reason }: Start) -> Result<Dispute> {
    tx.actor.require(Permission::Submit)?;
    let qse = access::representative(tx, &resource, day)?;
    let (it, ledger) = work_out(tx, Book { qse, resource: &resource, day })?.ok_or_else(|| {
        let message = format!("No ledger of yours shows gas above the base price in RUC hours of {resource} on {day}.");
        Error::conflict("nothing_to_recover", message)
    })?;
    let withheld = || Error::invalid("amount", format!("give one, as the ceiling is withheld. {}", it.gaps.join(" ")));
    let why = format!(
        "Gas cost ${}/MMBtu on a day of RUC commitment, against a base price of ${}.",
        it.actual_price, it.base_price
    );
    let filing = DisputeFiling {
        resource: resource.clone(),
        ground: Ground::Gas,
        operating_days: vec![day],
        amount: amount.map_or_else(|| it.amount.ok_or_else(withheld)?.try_into().at("amount"), Ok)?,
        contact: contact.map_or_else(|| tx.actor.name().parse().at("contact"), Ok)?,
        reason: reason.map_or_else(|| why.parse().at("reason"), Ok)?,
    };
    let number = file::file(tx, filing)?.number;
    let dispute = evidence::put_ledger(tx, number.into(), day, &ledger)?;
    let Some(case) = cases::find(tx.db, qse, &resource, day)?.filter(|it| !it.documents.is_empty()) else {
        return Ok(dispute);
    };
    let ids: Vec<_> = case.documents.iter().map(|it| it.id).collect();
    ids.iter().try_for_each(|&id| documents::attach(tx.db, dispute.key, id, None))?;
    let summary = format!("Attached {} of case {}", counted(ids.len(), "document"), case.number);
    claims::conclude(tx, &dispute, "document.attached", summary, json!({ "case": case.number, "documents": ids }))
}
