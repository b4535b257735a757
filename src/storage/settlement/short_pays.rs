//! Short-paid invoices, and what followed each. Taking something back is a new row.

use diesel::prelude::*;

use crate::{
    platform::error::Result,
    rules::settlement::short_pay::{ShortInvoice, Step},
    storage::db::{
        Db, Json, Stamp, next_id,
        rows::{self, row},
    },
    values::Day,
};

diesel::table! {
    short_pays {
        id -> BigInt,
        day -> Text,
        invoice -> Text,
        recorded_at -> BigInt,
        recorded_by -> Text,
    }
}

diesel::table! {
    short_pay_steps {
        id -> BigInt,
        short_pay_id -> BigInt,
        step -> Text,
        recorded_at -> BigInt,
        recorded_by -> Text,
    }
}

#[derive(Debug, Clone)]
pub struct ShortPay {
    pub id: i64,
    pub invoice: ShortInvoice,
    /// Those that stand, oldest first.
    pub steps: Vec<Step>,
    pub is_withdrawn: bool,
}

pub fn get(db: &mut Db, id: i64) -> Result<Option<ShortPay>> {
    let Some(Json(invoice)) = short_pays::table.find(id).select(short_pays::invoice).first(db).optional()? else {
        return Ok(None);
    };
    let own = short_pay_steps::table.filter(short_pay_steps::short_pay_id.eq(id)).order(short_pay_steps::id);
    let mut found = ShortPay { id, invoice, steps: Vec::new(), is_withdrawn: false };
    for Json(step) in own.select(short_pay_steps::step).load::<Json<Option<Step>>>(db)? {
        match step {
            Some(step) => found.steps.push(step),
            None => found.is_withdrawn = found.steps.pop().is_none(),
        }
    }
    Ok(Some(found))
}

/// Newest first.
pub fn ids_before(db: &mut Db, before: i64) -> Result<Vec<i64>> {
    let older = short_pays::table.filter(short_pays::id.lt(before));
    Ok(older.order(short_pays::id.desc()).select(short_pays::id).load(db)?)
}

pub fn ids_on(db: &mut Db, day: Day) -> Result<Vec<i64>> {
    Ok(short_pays::table.filter(short_pays::day.eq(day)).select(short_pays::id).load(db)?)
}

pub fn add(db: &mut Db, invoice: &ShortInvoice, stamp: Stamp) -> Result<i64> {
    let id = next_id!(db, short_pays);
    rows::insert(db, "short_pays", vec![row![id, invoice.day, Json::text(invoice)?, stamp.at, stamp.by]]).map(|()| id)
}

/// `None` takes back the last step that stands, or with none the invoice itself.
pub fn add_step(db: &mut Db, id: i64, step: Option<&Step>, stamp: Stamp) -> Result<()> {
    let row = row![next_id!(db, short_pay_steps), id, Json::text(step)?, stamp.at, stamp.by];
    rows::insert(db, "short_pay_steps", vec![row])
}
