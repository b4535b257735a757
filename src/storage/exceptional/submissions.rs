//! The receipt of every submission, refused ones too.

use diesel::prelude::*;
use itertools::Itertools;
use serde::{Deserialize, Serialize};

use crate::{
    platform::error::Result,
    rules::{
        accounts::access::owned,
        exceptional::case::{CaseId, SubmissionId},
    },
    storage::db::{
        Db, Json, Page, next_id,
        rows::{self, row},
        schema::submissions as t,
    },
    values::{Day, Hour, Instant, QseCode, ResourceName, Wafp, counted, hours_ending},
};

diesel::table! {
    #[sql_name = "receipt_parts"]
    parts {
        id -> BigInt,
        receipt -> BigInt,
        bids -> Text,
    }
}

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

impl JudgedBid {
    /// "4 prices accepted (hours ending 1–4); 1 price refused (hour ending 5)"
    pub fn outcome(&self) -> String {
        if self.hours.is_empty() {
            return "refused, as no price could be read".into();
        }
        let (accepted, refused): (Vec<_>, Vec<_>) = self.hours.iter().partition(|it| it.refusal.is_none());
        let part = |verb, hours: Vec<&JudgedHour>| {
            let named = || hours_ending(self.operating_day, hours.iter().map(|it| it.hour));
            (!hours.is_empty()).then(|| format!("{} {verb} ({})", counted(hours.len(), "price"), named()))
        };
        let voided = self.voided_attestation.then(|| "the attestation is void, and must be made again".to_owned());
        [part("accepted", accepted), part("refused", refused), voided].into_iter().flatten().join("; ")
    }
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

pub fn add(db: &mut Db, receipts: &[&Receipt]) -> Result<()> {
    let rows = receipts.iter().map(|it| Ok(row![it.id, it.qse, Json::text(it)?]));
    rows::insert(db, "submissions", rows.collect::<Result<_>>()?)
}

/// Keeps further bids of a receipt that is still being made.
pub fn add_part(db: &mut Db, id: SubmissionId, bids: &[JudgedBid]) -> Result<()> {
    let part = row![next_id!(db, parts), id, Json::text(bids)?];
    rows::insert(db, "receipt_parts", vec![part])
}

/// The bids of all of a receipt's parts, in order.
pub fn parts(db: &mut Db, id: SubmissionId) -> Result<Vec<JudgedBid>> {
    let all = parts::table.filter(parts::receipt.eq(id)).order(parts::id).select(parts::bids).load(db)?;
    Ok(all.into_iter().flat_map(|Json::<Vec<JudgedBid>>(bids)| bids).collect())
}

/// Puts the whole receipt, as JSON, in the place of its parts. Returns false if that has been done already.
pub fn complete(db: &mut Db, id: SubmissionId, whole: &str) -> Result<bool> {
    let had_parts = diesel::delete(parts::table.filter(parts::receipt.eq(id))).execute(db)? > 0;
    Ok(had_parts && diesel::update(t::table.find(id)).set(t::receipt.eq(whole)).execute(db)? > 0)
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
