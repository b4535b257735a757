//! Finding a QSE's ledgers by their trades.

pub mod invoices;

use diesel::{
    prelude::*,
    sql_types::{Nullable, Text},
};
use itertools::Itertools;

use crate::{
    platform::error::Result,
    storage::db::{BATCH, Db, schema::trade_uses as u, statement::statement},
    values::{Day, QseCode, ResourceName},
};

/// The trades of live cases, which leaves out drafts, and those of disputes.
const FILED: &str = "SELECT u.qse, u.trade, u.day FROM trade_uses u
    JOIN claims c ON c.day = u.day AND c.resource = u.resource AND c.qse = u.qse
    WHERE c.kind = 'case' AND c.state <> 'withdrawn'
    UNION ALL SELECT qse, trade, day FROM dispute_trades";
const ALL: &str = "SELECT qse, trade, day FROM trade_uses UNION ALL SELECT qse, trade, day FROM dispute_trades";

fn source(with_drafts: bool) -> &'static str {
    if with_drafts { ALL } else { FILED }
}

/// The QSEs that have filed a trade, the one with the latest day first.
pub fn filers(db: &mut Db) -> Result<Vec<QseCode>> {
    Ok(statement::<Text>(format!("SELECT qse FROM ({FILED}) t GROUP BY qse ORDER BY MAX(day) DESC, qse")).load(db)?)
}

pub fn last_day(db: &mut Db, qse: &QseCode, with_drafts: bool) -> Result<Option<Day>> {
    let sql = format!("SELECT MAX(day) FROM ({}) t WHERE qse = ?", source(with_drafts));
    Ok(statement::<Nullable<Text>>(sql).text(qse).get_result(db)?)
}

/// The keys of the trades in the ledgers of these days.
pub fn keys(db: &mut Db, qse: &QseCode, from: Day, through: Day, with_drafts: bool) -> Result<Vec<String>> {
    let sql = format!("SELECT DISTINCT trade FROM ({}) t WHERE qse = ? AND day BETWEEN ? AND ?", source(with_drafts));
    Ok(statement::<Text>(sql).text(qse).text(from).text(through).load(db)?)
}

/// The Resources and days whose ledger, a case's or a draft, has any of these trades. By day.
pub fn books(db: &mut Db, qse: &QseCode, keys: &[String]) -> Result<Vec<(Day, ResourceName)>> {
    let mut books = Vec::<(Day, ResourceName)>::new();
    for keys in keys.chunks(BATCH) {
        let uses = u::table.filter(u::qse.eq(qse).and(u::trade.eq_any(keys)));
        books.extend(uses.select((u::day, u::resource)).distinct().load::<(Day, ResourceName)>(db)?);
    }
    Ok(books.into_iter().sorted().dedup().collect())
}
