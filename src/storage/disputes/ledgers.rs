//! Every version of each disputed day's ledger.

use diesel::prelude::*;

use self::{dispute_ledgers as t, dispute_trades as u};
use crate::{
    platform::error::Result,
    rules::{
        claims::{ClaimId, Docket},
        disputes::ledger::FuelLedger,
    },
    storage::db::{Db, Json, Stamp, next_id},
    values::{Day, Instant, QseCode, ResourceName},
};

diesel::table! {
    dispute_ledgers {
        id -> BigInt,
        claim_id -> BigInt,
        day -> Text,
        version -> BigInt,
        ledger -> Text,
        recorded_at -> BigInt,
        recorded_by -> Text,
    }
}

diesel::table! {
    dispute_trades (qse, trade, claim_id, day) {
        qse -> Text,
        trade -> Text,
        claim_id -> BigInt,
        day -> Text,
    }
}

#[derive(Debug, serde::Serialize)]
pub struct Version {
    pub version: i64,
    pub ledger: FuelLedger,
    pub recorded_at: Instant,
    pub recorded_by: String,
}

fn newest(db: &mut Db, dispute: ClaimId, day: Day, most: i64) -> Result<Vec<Version>> {
    let own = t::table.filter(t::claim_id.eq(dispute).and(t::day.eq(day))).order(t::version.desc()).limit(most);
    let rows = own.select((t::version, t::ledger, t::recorded_at, t::recorded_by)).load(db)?.into_iter();
    Ok(rows
        .map(|(version, Json(ledger), recorded_at, recorded_by)| Version { version, ledger, recorded_at, recorded_by })
        .collect())
}

pub fn latest(db: &mut Db, dispute: ClaimId, day: Day) -> Result<Option<Version>> {
    Ok(newest(db, dispute, day, 1)?.pop())
}

/// Oldest first.
pub fn versions(db: &mut Db, dispute: ClaimId, day: Day) -> Result<Vec<Version>> {
    Ok(newest(db, dispute, day, i64::MAX)?.into_iter().rev().collect())
}

pub fn add(db: &mut Db, dispute: &Docket, day: Day, version: i64, ledger: &FuelLedger, stamp: Stamp) -> Result<()> {
    let whose = (t::id.eq(next_id!(db, t)), t::claim_id.eq(dispute.key), t::day.eq(day), t::version.eq(version));
    let what = (t::ledger.eq(Json::text(ledger)?), t::recorded_at.eq(stamp.at), t::recorded_by.eq(stamp.by));
    diesel::insert_into(t::table).values((whose, what)).execute(db)?;

    diesel::delete(u::table.filter(u::claim_id.eq(dispute.key).and(u::day.eq(day)))).execute(db)?;
    for purchase in &ledger.lines.purchases {
        let row = (u::qse.eq(&dispute.qse), u::trade.eq(purchase.key()), u::claim_id.eq(dispute.key), u::day.eq(day));
        diesel::insert_into(u::table).values(row).execute(db)?;
    }
    Ok(())
}

/// A live dispute's ledger for one day.
pub struct Disputed {
    pub dispute: i64,
    pub resource: ResourceName,
    pub day: Day,
    pub ledger: FuelLedger,
}

/// The QSE's that have any of the `trades`, by their keys.
pub fn with_trades(db: &mut Db, qse: &QseCode, trades: &[String]) -> Result<Vec<Disputed>> {
    let uses = u::table.filter(u::qse.eq(qse).and(u::trade.eq_any(trades))).select((u::claim_id, u::day));
    let mut books: Vec<(ClaimId, Day)> = uses.order((u::claim_id, u::day)).load(db)?;
    books.dedup();
    let mut found = Vec::new();
    for (key, day) in books {
        let (dispute, record) = super::by_key(db, key)?;
        let ledger = if record.is_live() { latest(db, key, day)? } else { None };
        found.extend(ledger.map(|it| Disputed { dispute, resource: record.filing.resource, day, ledger: it.ledger }));
    }
    Ok(found)
}
