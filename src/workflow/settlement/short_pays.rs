//! Recording a short-paid invoice, its recoveries and its charge to load.

use itertools::Itertools;
use serde::Serialize;
use serde_json::json;

use super::shares::ShortPayShares;
use crate::{
    platform::{
        error::{Error, Fault, Result},
        gather::All,
    },
    rules::{
        accounts::access::Permission,
        mail::Topic,
        settlement::short_pay::{LateReceipt, LoadCharge, ShortInvoice, Step},
    },
    storage::{
        db::Page,
        market::holidays,
        settlement::short_pays::{self, ShortPay},
    },
    values::{Day, QseCode},
    workflow::{action::Tx, mail::mailroom},
};

const UNKNOWN: Error = Error::NotFound("short pay");
const MOST_STEPS: usize = 200;

/// Whoever enters the whole invoice sees the whole of it.
fn scope<'a>(tx: &Tx<'a>) -> Result<Option<&'a QseCode>> {
    Ok(tx.actor.scope()?.filter(|_| !tx.actor.may(Permission::Maintain)))
}

pub fn get(tx: &mut Tx, id: i64) -> Result<ShortPayShares> {
    tx.actor.require(Permission::Read)?;
    ShortPayShares::of(&short_pays::get(tx.db, id)?.ok_or(UNKNOWN)?, scope(tx)?).ok_or(UNKNOWN)
}

pub fn newest(tx: &mut Tx, before: Option<i64>, size: u16) -> Result<Page<ShortPayShares>> {
    tx.actor.require(Permission::Read)?;
    let (scope, ids) = (scope(tx)?, short_pays::ids_before(tx.db, before.unwrap_or(i64::MAX))?);
    let seen = ids.into_iter().map(|id| short_pays::get(tx.db, id)).filter_map_ok(|it| ShortPayShares::of(&it?, scope));
    Ok(Page::cut(seen.take(usize::from(size) + 1).try_collect()?, size, |it| it.id.to_string()))
}

/// Returns its id. An invoice that stands already is not entered again.
pub fn enter(tx: &mut Tx, invoice: &ShortInvoice) -> Result<i64> {
    tx.actor.require(Permission::Maintain)?;
    invoice.check()?;
    for id in short_pays::ids_on(tx.db, invoice.day)? {
        if short_pays::get(tx.db, id)?.is_some_and(|it| !it.is_withdrawn && it.invoice == *invoice) {
            return Ok(id);
        }
    }
    let stamp = tx.stamp();
    let id = short_pays::add(tx.db, invoice, stamp)?;
    let entered = ShortPay { id, invoice: invoice.clone(), steps: Vec::new(), is_withdrawn: false };
    conclude(tx, &entered, "short_pay.entered", "the money received has been shared out", invoice).map(|()| id)
}

pub fn recover(tx: &mut Tx, id: i64, receipt: LateReceipt) -> Result<()> {
    let mut found = standing(tx, id)?;
    if found.steps.iter().any(|step| matches!(step, Step::Recovery { receipt: known, .. } if *known == receipt)) {
        return Ok(());
    }
    let unrecovered = found.invoice.rounds(&found.steps).1.unrecovered();
    if unrecovered.is_zero() {
        return Err(Error::conflict("nothing_short", "This invoice has been paid in full."));
    }
    let is_unfit = receipt.amount.get().is_zero() || receipt.amount.get() > unrecovered;
    let unfit = Fault::when(is_unfit, "amount", format!("give 0.01 to {unrecovered}, which is still unpaid"));
    Fault::refuse([unfit, too_early(&found, receipt.day)])?;
    let paid_on = holidays::calendar(tx.db)?.business_day_after(receipt.day, 1);
    let step = Step::Recovery { receipt, paid_on };
    add(tx, &mut found, &step)?;
    conclude(tx, &found, "short_pay.recovered", &format!("recovered money goes out on {}", paid_on.long()), step)
}

pub fn charge_load(tx: &mut Tx, id: i64, charge: LoadCharge) -> Result<()> {
    let mut found = standing(tx, id)?;
    let (day, sound, step) = (charge.day, charge.check(), Step::LoadCharge(charge));
    if found.steps.contains(&step) {
        return Ok(());
    }
    (sound, Fault::refuse([too_early(&found, day)])).all()?;
    if found.invoice.rounds(&found.steps).1.total().is_zero() {
        return Err(Error::conflict("nothing_short", "No creditor is short, so there is nothing to charge to load."));
    }
    add(tx, &mut found, &step)?;
    conclude(tx, &found, "short_pay.charged", "what was never paid has been charged to load", step)
}

/// Takes back the round with this `number`, which must be the last. The first takes the invoice with it.
pub fn take_back(tx: &mut Tx, id: i64, number: usize) -> Result<()> {
    let (found, stamp) = (standing(tx, id)?, tx.stamp());
    match found.steps.len() + 1 {
        last if number == last => short_pays::add_step(tx.db, id, None, stamp)?,
        last if (1..last).contains(&number) => {
            return Err(Error::conflict("later_round", format!("Round {last} rests on this one. Take it back first.")));
        }
        _ => return Err(Error::NotFound("round")),
    }
    let what = if number == 1 { "it has been withdrawn".into() } else { format!("round {number} has been taken back") };
    conclude(tx, &found, "short_pay.taken_back", &what, number)
}

fn standing(tx: &mut Tx, id: i64) -> Result<ShortPay> {
    get(tx, id)?;
    tx.actor.require(Permission::Maintain)?;
    let found = short_pays::get(tx.db, id)?.ok_or(UNKNOWN)?;
    if found.is_withdrawn { Err(Error::conflict("withdrawn", "This short pay has been withdrawn.")) } else { Ok(found) }
}

fn too_early(found: &ShortPay, day: Day) -> Option<Fault> {
    let last = found.steps.last().map_or(found.invoice.day, |step| match step {
        Step::Recovery { receipt, .. } => receipt.day,
        Step::LoadCharge(charge) => charge.day,
    });
    Fault::when(day < last, "day", format!("this is before the last round, on {last}"))
}

fn add(tx: &mut Tx, found: &mut ShortPay, step: &Step) -> Result<()> {
    if found.steps.len() >= MOST_STEPS {
        return Err(Error::conflict("too_many_rounds", format!("A short pay has at most {MOST_STEPS} later rounds.")));
    }
    let stamp = tx.stamp();
    found.steps.push(step.clone());
    short_pays::add_step(tx.db, found.id, Some(step), stamp)
}

/// Records it, and tells each QSE that has a part in it.
fn conclude(tx: &mut Tx, found: &ShortPay, action: &str, what: &str, detail: impl Serialize) -> Result<()> {
    let ShortPay { id, invoice, steps, .. } = found;
    let news = format!("Short pay {id}, of {}: {what}", invoice.day.long());
    tx.record(action, None, &news, json!({ "id": id, "entry": detail }))?;
    let loads = steps.iter().flat_map(|step| if let Step::LoadCharge(it) = step { it.loads.as_slice() } else { &[] });
    let parties = invoice.creditors.iter().map(|it| &it.qse).chain(loads.map(|it| &it.qse)).unique();
    let letter = |qse| -> (&QseCode, _, _) { (qse, format!("{news}."), format!("/short-pays/{id}")) };
    mailroom::tell_qses(tx, Topic::Statement, &parties.map(letter).collect_vec())
}
