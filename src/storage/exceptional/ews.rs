//! What the SOAP service keeps: nonces, notifications, and trading systems' own names for cases.

use std::ops::RangeInclusive;

use diesel::prelude::*;
use itertools::Itertools;
use serde::{Deserialize, Serialize};

use crate::{
    platform::error::Result,
    rules::{accounts::access::UserId, exceptional::case::CaseId},
    storage::db::{
        Db, Json, next_id,
        rows::{self, row},
    },
    values::{Day, Instant, Line, QseCode, ResourceName},
};

diesel::table! {
    #[sql_name = "ews_nonces"]
    nonces (user_id, digest) {
        user_id -> BigInt,
        digest -> Text,
        at -> BigInt,
    }
}

diesel::table! {
    #[sql_name = "ews_notifications"]
    notifications {
        id -> BigInt,
        qse -> Text,
        at -> BigInt,
        outcomes -> Text,
        message -> Text,
    }
}

diesel::table! {
    #[sql_name = "ews_external_ids"]
    external_ids (case_id) {
        case_id -> BigInt,
        external_id -> Text,
    }
}

/// Forgets nonces up to `since`, then looks for this one.
pub fn has_nonce(db: &mut Db, user: UserId, digest: &str, since: Instant) -> Result<bool> {
    diesel::delete(nonces::table.filter(nonces::at.le(since))).execute(db)?;
    Ok(nonces::table.find((user, digest)).select(nonces::at).first::<Instant>(db).optional()?.is_some())
}

pub fn add_nonce(db: &mut Db, user: UserId, digest: &str, at: Instant) -> Result<()> {
    let row = (nonces::user_id.eq(user), nonces::digest.eq(digest), nonces::at.eq(at));
    diesel::insert_into(nonces::table).values(row).execute(db)?;
    Ok(())
}

#[derive(Debug, Clone, Copy)]
pub struct NotificationId(i64);

/// What became of one bid: all that a notification is searched by.
#[derive(Debug, Serialize, Deserialize)]
pub struct Outcome {
    pub day: Day,
    pub resource: Option<ResourceName>,
    #[serde(default)]
    pub is_offer: bool,
    pub accepted: bool,
}

pub fn add_notification(db: &mut Db, qse: &QseCode, at: Instant, outcomes: &[Outcome], message: &str) -> Result<()> {
    let id = next_id!(db, notifications);
    diesel::insert_into(notifications::table)
        .values((
            notifications::id.eq(id),
            notifications::qse.eq(qse),
            notifications::at.eq(at),
            notifications::outcomes.eq(Json::text(outcomes)?),
            notifications::message.eq(message),
        ))
        .execute(db)?;
    Ok(())
}

pub fn forget_notifications(db: &mut Db, before: Instant) -> Result<()> {
    diesel::delete(notifications::table.filter(notifications::at.lt(before))).execute(db)?;
    Ok(())
}

/// A QSE's notifications, oldest first, without their messages.
pub fn outcomes(
    db: &mut Db,
    qse: &QseCode,
    during: &RangeInclusive<Instant>,
) -> Result<Vec<(NotificationId, Vec<Outcome>)>> {
    let rows = notifications::table
        .filter(notifications::qse.eq(qse))
        .filter(notifications::at.between(during.start(), during.end()))
        .select((notifications::id, notifications::outcomes))
        .order(notifications::id)
        .load(db)?;
    Ok(rows.into_iter().map(|(id, Json(outcomes))| (NotificationId(id), outcomes)).collect())
}

pub fn message(db: &mut Db, NotificationId(id): NotificationId) -> Result<String> {
    Ok(notifications::table.find(id).select(notifications::message).first(db)?)
}

pub fn external_id(db: &mut Db, case: CaseId) -> Result<Option<Line>> {
    Ok(external_ids::table.find(case).select(external_ids::external_id).first(db).optional()?)
}

/// Of two for one case, the later stands.
pub fn put_external_ids(db: &mut Db, ids: &[(CaseId, Line)]) -> Result<()> {
    let sql = "INSERT INTO ews_external_ids SELECT * FROM {rows} WHERE TRUE
        ON CONFLICT (case_id) DO UPDATE SET external_id = excluded.external_id";
    rows::run(db, sql, ids.iter().rev().unique_by(|(case, _)| case).map(|(case, id)| row![case, id]).collect())
        .map(drop)
}
