//! The receipt of every submission, refused ones too.

use diesel::prelude::*;
use itertools::Itertools;
use serde::{Deserialize, Serialize};

use super::receipt_lines;
use crate::{
    platform::error::Result,
    rules::{
        accounts::access::owned,
        exceptional::{
            case::{CaseId, Change, PriceChange, Prices, SubmissionId},
            history,
        },
    },
    storage::db::{
        Db, Json, next_id,
        rows::{self, row},
        schema::submissions as t,
    },
    values::{Day, Hour, Instant, QseCode, ResourceName, Wafp, coded_enum, counted, hours_ending},
};

diesel::table! {
    #[sql_name = "receipt_parts"]
    parts {
        id -> BigInt,
        receipt -> BigInt,
        bids -> Text,
    }
}

coded_enum! {
    /// How a submission came.
    Channel {
        Form = "form", "Page";
        File = "file", "File";
        Api = "api", "API";
        Soap = "soap", "SOAP";
    }
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Receipt {
    pub id: SubmissionId,
    pub qse: QseCode,
    pub submitted_by: String,
    pub received_at: Instant,
    /// Release 0.3 did not keep it.
    #[serde(default)]
    pub channel: Option<Channel>,
    pub bids: Vec<JudgedBid>,
}

owned!(Receipt, "submission");

impl Receipt {
    /// Whether it is a QSE's own record, of which ERCOT knows nothing.
    pub fn is_in_house(&self) -> bool {
        self.bids.iter().any(|bid| bid.is_in_house)
    }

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
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub is_in_house: bool,
    /// When it went to ERCOT, as a QSE recorded that in house.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub sent_at: Option<Instant>,
    /// Its `sent_at` takes the place of the one on record for these prices.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub corrects_time: bool,
}

impl JudgedBid {
    /// What it does to a case that has these `prices`. The case's `history` is needed only with a `sent_at`.
    ///
    /// The same price again changes nothing, so a retry neither restarts a clock nor voids an attestation.
    pub fn changes(&self, prices: &Prices, history: &[PriceChange], at: Instant) -> Vec<PriceChange> {
        let mut changes = Vec::new();
        for &JudgedHour { hour, wafp, suspended_at, .. } in self.hours.iter().filter(|it| it.refusal.is_none()) {
            let made = |change, sent_at| PriceChange { sent_at, ..PriceChange::new(hour, change, wafp, at) };
            let same = prices.get(&hour).filter(|price| price.wafp == wafp);
            let is_repeat = match self.sent_at {
                None => same.is_some_and(|price| !price.suspended),
                Some(sent_at) if self.corrects_time => same.is_some_and(|it| it.is_sent && it.submitted_at == sent_at),
                Some(sent_at) => history::is_recorded(history, hour, wafp, sent_at),
            };
            if !is_repeat {
                changes.extend(same.filter(|_| self.corrects_time).map(|_| made(Change::Struck, None)));
                changes.push(made(Change::Accepted, self.sent_at));
                changes.extend(suspended_at.map(|at| made(Change::Suspended, Some(at))));
            }
        }
        changes
    }

    /// "4 prices accepted (hours ending 1–4); 1 price refused (hour ending 5)"
    pub fn outcome(&self) -> String {
        if self.hours.is_empty() {
            return "refused, as no price could be read".into();
        }
        let (accepted, refused): (Vec<_>, Vec<_>) = self.hours.iter().partition(|it| it.refusal.is_none());
        let part = |verb: &str, hours: Vec<&JudgedHour>| {
            let named = || hours_ending(self.operating_day, hours.iter().map(|it| it.hour));
            (!hours.is_empty()).then(|| format!("{} {verb} ({})", counted(hours.len(), "price"), named()))
        };
        let voided = self.voided_attestation.then(|| "the attestation is void, and must be made again".to_owned());
        let taken = match (self.is_in_house, self.sent_at) {
            (false, _) => "accepted".to_owned(),
            (true, None) => "saved to send to ERCOT".to_owned(),
            (true, Some(at)) => format!("recorded as sent at {}", at.short()),
        };
        [part(&taken, accepted), part("refused", refused), voided].into_iter().flatten().join("; ")
    }
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct JudgedHour {
    pub hour: Hour,
    pub wafp: Wafp,
    pub refusal: Option<Reason>,
    /// Of a price recorded after it was sent: when a later FIP put it under the threshold, before its hour.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub suspended_at: Option<Instant>,
    /// Of the same: a later price or withdrawal was on record already, and stands.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub is_overtaken: bool,
}

impl JudgedHour {
    pub fn new(hour: Hour, wafp: Wafp, refusal: Option<Reason>) -> Self {
        Self { hour, wafp, refusal, suspended_at: None, is_overtaken: false }
    }

    /// What there is to say of an hour that passed.
    pub fn remark(&self) -> Option<&'static str> {
        if self.is_overtaken {
            Some("A later price or withdrawal for this hour stands.")
        } else {
            self.suspended_at.map(|_| "A later FIP put it under the threshold, so it is suspended.")
        }
    }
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
    rows::insert(db, "submissions", rows.collect::<Result<_>>()?)?;
    receipt_lines::add(db, receipts)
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
