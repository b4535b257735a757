//! What each QSE says that ERCOT billed it. A correction is a new row, and null takes one back.

use std::{collections::BTreeMap, ops::RangeInclusive};

use diesel::prelude::*;

use crate::{
    platform::error::Result,
    rules::settlement::{
        billed::{Amounts, Billed},
        charge::ChargeType,
        runs::Run,
    },
    storage::db::{
        Db, Json, Stamp, next_id,
        rows::{self, row},
    },
    values::{Day, QseCode, ResourceName},
};

diesel::table! {
    billed_amounts {
        id -> BigInt,
        qse -> Text,
        day -> Text,
        run -> Text,
        name -> Text,
        charge_type -> Text,
        amounts -> Text,
        recorded_at -> BigInt,
        recorded_by -> Text,
    }
}
use billed_amounts as t;

type Row = (Day, Run, String, ResourceName, Json<Option<Amounts>>);

/// As last corrected.
pub fn of(db: &mut Db, qse: &QseCode, days: RangeInclusive<Day>) -> Result<Vec<Billed>> {
    let own = t::table.filter(t::qse.eq(qse)).filter(t::day.between(*days.start(), *days.end()));
    let rows: Vec<Row> = own.order(t::id).select((t::day, t::run, t::charge_type, t::name, t::amounts)).load(db)?;
    let mut standing = BTreeMap::new();
    for (day, run, charge_type, resource, Json(amounts)) in rows {
        standing.insert((day, run, charge_type.parse::<ChargeType>().map_err(anyhow::Error::new)?, resource), amounts);
    }
    let billed = |((day, run, charge_type, resource), amounts): (_, Option<_>)| {
        Some(Billed { day, run, resource, charge_type, amounts: amounts? })
    };
    Ok(standing.into_iter().filter_map(billed).collect())
}

pub fn add(db: &mut Db, qse: &QseCode, billed: &Billed, stamp: Stamp) -> Result<()> {
    insert(db, qse, billed, Some(&billed.amounts), stamp)
}

pub fn take_back(db: &mut Db, qse: &QseCode, billed: &Billed, stamp: Stamp) -> Result<()> {
    insert(db, qse, billed, None, stamp)
}

fn insert(db: &mut Db, qse: &QseCode, it: &Billed, amounts: Option<&Amounts>, stamp: Stamp) -> Result<()> {
    let (id, amounts) = (next_id!(db, t), Json::text(amounts)?);
    let row = row![id, qse, it.day, it.run, it.resource, it.charge_type.code(), amounts, stamp.at, stamp.by];
    rows::insert(db, "billed_amounts", vec![row])
}
