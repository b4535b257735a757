//! The ceiling and the findings. Worked out on reading, so they are never stale.

use std::{collections::HashMap, ops::RangeInclusive};

use rust_decimal::Decimal;

use super::file;
use crate::{
    platform::error::Result,
    rules::disputes::{
        Dispute,
        ceiling::Terms,
        filing::Ground,
        findings::{DayReview, Review},
        fuel::{self, GuaranteedFuel},
    },
    storage::{
        self, disputes,
        exceptional::ledgers::{self, Book},
        market::{holidays, representations},
    },
    values::{Day, ResourceName},
    workflow::{action::Tx, ruc},
};

/// How many days either way a block of RUC hours is followed.
const REACH: u16 = 64;

pub fn review(tx: &mut Tx, dispute: &Dispute) -> Result<Review> {
    let days = dispute.record.days().iter().map(|&day| of_day(tx, dispute, day)).collect::<Result<_>>()?;
    Ok(Review::new(dispute, days))
}

pub fn of_day(tx: &mut Tx, dispute: &Dispute, day: Day) -> Result<DayReview> {
    let (book, record) = (Book { qse: &dispute.qse, resource: &dispute.resource, day }, &dispute.record);
    let (rulebook, ground) = (tx.rulebook()?, record.filing.ground);
    let (fuel, resources) = (guaranteed_fuel(tx, book, ground)?, file::with_siblings(tx, book.resource, day)?);
    let blocks = fuel::blocks(&storage::ruc::timeline(tx.db, &resources, day)?, day, REACH);
    let last_committed = blocks.iter().map(|(_, last)| *last).max().unwrap_or(day);
    let last_purchase_day = match ground {
        Ground::Gas => None,
        _ => Some(holidays::calendar(tx.db)?.business_day_after(last_committed, record.periods.to_buy_oil.into())),
    };
    let ledger = disputes::ledgers::latest(tx.db, dispute.key, day)?.map(|it| it.ledger);
    let revised = rulebook.revised_fuel_dispute.on(day).value;
    let allowance = record.allowances.get(&day).filter(|_| revised);
    let terms = Terms {
        fuel: fuel.as_ref(),
        ledger: ledger.as_ref(),
        last_purchase_day,
        excess_burn: rulebook.excess_burn.on(day).value,
        extra_fuel: allowance.filter(|_| dispute.attestation.is_some()).map_or(Decimal::ZERO, |it| it.extra_fuel.get()),
        penalties: allowance.map_or(Decimal::ZERO, |it| it.penalties.get()),
        true_up_change: record.true_up_changes.get(&day).copied(),
    };
    let working = terms.work_out();
    let elsewhere = match &ledger {
        Some(it) => ledgers::uses_beside(tx.db, book, Some(dispute.number), it.unit, &it.lines.purchases)?,
        None => HashMap::new(),
    };
    let live = file::live_on(tx, book.qse, book.resource, day)?;
    let beside = live.iter().find(|(_, other)| other.fuel() != ground.fuel()).map(|(id, _)| *id);
    let longest_block = blocks.iter().map(|(hours, _)| *hours).max().unwrap_or_default();
    Ok(DayReview { day, revised, fuel, longest_block, last_purchase_day, ledger, elsewhere, beside, working })
}

/// `None` without a RUC-committed hour.
pub(super) fn guaranteed_fuel(tx: &mut Tx, book: Book, ground: Ground) -> Result<Option<GuaranteedFuel>> {
    let Book { qse, resource, day } = book;
    // A move that was entered late gives the day, and the costs behind it, to another QSE.
    if representations::of(tx.db, resource)?.keeper_on(day) != Some(qse) {
        let gaps = vec![format!("{qse} is no longer on record as representing {resource} on that day.")];
        return Ok(Some(GuaranteedFuel { gaps, ..GuaranteedFuel::default() }));
    }
    let Some(inputs) = ruc::inputs(tx, resource, day)? else { return Ok(None) };
    let timeline = storage::ruc::timeline_of(tx.db, &inputs.resources, day..=day)?;
    let committed: Vec<_> = timeline.on(day).map(|it| it.at.hour()).collect();
    Ok(Some(GuaranteedFuel::of(&inputs, &committed, ground, tx.rulebook()?.revised_fuel_dispute.on(day).value)))
}

/// Those that the actor may see, earliest first.
pub(super) fn ruc_days(tx: &mut Tx, days: RangeInclusive<Day>) -> Result<Vec<(ResourceName, Day)>> {
    Ok(ruc::committed_days(tx, days)?.into_iter().rev().map(|it| (it.resource, it.day)).collect())
}
