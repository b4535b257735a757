//! For migration 0020: the lines of the receipts that were issued before it. Their channel is not known.

use std::collections::BTreeMap;

use anyhow::Result;
use diesel::{
    prelude::*,
    sql_types::{BigInt, Text},
};
use serde::{Deserialize, de::IgnoredAny};

use crate::storage::db::{
    Db, Json,
    rows::{self, row},
    statement::statement,
};

#[derive(Debug, Deserialize)]
struct Receipt {
    bids: Vec<Bid>,
}

#[derive(Debug, Deserialize)]
struct Bid {
    resource: String,
    operating_day: String,
    hours: Vec<Hour>,
}

#[derive(Debug, Deserialize)]
struct Hour {
    refusal: Option<IgnoredAny>,
}

pub fn index(db: &mut Db) -> Result<()> {
    let mut after = 0_i64;
    loop {
        let sql = "SELECT id, receipt FROM submissions WHERE id > ? ORDER BY id LIMIT 200";
        let receipts: Vec<(i64, Json<Receipt>)> = statement::<(BigInt, Text)>(sql).int(after).load(db)?;
        let Some(&(last, _)) = receipts.last() else { return Ok(()) };
        let mut lines = BTreeMap::<_, (i64, i64)>::new();
        for (id, Json(receipt)) in receipts {
            for Bid { resource, operating_day, hours } in receipt.bids {
                let (accepted, refused) = lines.entry((id, resource, operating_day)).or_default();
                *refused += i64::from(hours.is_empty());
                for hour in hours {
                    *accepted += i64::from(hour.refusal.is_none());
                    *refused += i64::from(hour.refusal.is_some());
                }
            }
        }
        let rows = lines.into_iter().map(|((id, resource, day), (yes, no))| row![id, resource, day, yes, no]);
        rows::insert(db, "receipt_lines (receipt, resource, day, accepted, refused)", rows.collect())?;
        after = last;
    }
}
