//! The receipt of every submission, refused ones too.

use diesel::prelude::*;
use serde::{Deserialize, Serialize};

use crate::{
    platform::error::Result,
    rules::{
        accounts::access::owned,
        exceptional::case::{CaseId, SubmissionId},
    },
    storage::db::{Db, Json, Page, next_id, schema::submissions as t},
    values::{Day, Hour, Instant, QseCode, ResourceName, Wafp},
};

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Receipt {
    pub id: SubmissionId,
    pub qse: QseCode,
    pub submitted_by: String,
    pub received_at: Instant,
    pub bids: Vec<JudgedBid>,
}

owned!(Receipt, "submission");

impl Receipt {
    /// How many hours were accepted, and how many refused.
    pub fn tally(&self) -> (usize, usize) {
        let hours = || self.bids.iter().flat_map(|bid| &bid.hours);
        let accepted = hours().filter(|hour| hour.refusal.is_none()).count();
        (accepted, hours().count() - accepted)
    }
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct JudgedBid {
    pub resource: ResourceName,
    pub operating_day: Day,
    pub case: Option<CaseId>,
    pub hours: Vec<JudgedHour>,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub voided_attestation: bool,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct JudgedHour {
    pub hour: Hour,
    pub wafp: Wafp,
    pub refusal: Option<Reason>,
}

/// A refusal, in the words it was given in.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Reason {
    pub code: String,
    pub message: String,
}

pub fn free_id(db: &mut Db) -> Result<SubmissionId> {
    Ok(SubmissionId(next_id!(db, t)))
}

pub fn add(db: &mut Db, receipt: &Receipt) -> Result<()> {
    let row = (t::id.eq(receipt.id), t::qse.eq(&receipt.qse), t::receipt.eq(Json::text(receipt)?));
    diesel::insert_into(t::table).values(row).execute(db)?;
    Ok(())
}

pub fn load(db: &mut Db, id: SubmissionId) -> Result<Option<Receipt>> {
    Ok(t::table.find(id).select(t::receipt).first(db).optional()?.map(|Json(receipt)| receipt))
}

/// Newest first, for one QSE or all.
pub fn list(db: &mut Db, qse: Option<&QseCode>, before: Option<i64>, size: u16) -> Result<Page<Receipt>> {
    let mut query = t::table.filter(t::id.lt(before.unwrap_or(i64::MAX))).select(t::receipt).into_boxed();
    if let Some(qse) = qse {
        query = query.filter(t::qse.eq(qse));
    }
    let rows = query.order(t::id.desc()).limit(i64::from(size) + 1).load(db)?;
    Ok(Page::cut(rows.into_iter().map(|Json(receipt)| receipt).collect(), size, |receipt: &Receipt| {
        receipt.id.to_string()
    }))
}
