//! Credentials, by the digest of their secret, and recent attempts to sign in.

use diesel::prelude::*;

use super::users::UserRow;
use crate::{
    platform::error::Result,
    rules::accounts::{
        CredentialKind,
        access::{User, UserId},
    },
    storage::db::{
        Db, next_id,
        schema::{attempts, users},
    },
    values::Instant,
};

diesel::table! {
    credentials (digest) {
        digest -> Text,
        user_id -> BigInt,
        kind -> Text,
        label -> Text,
        created_at -> BigInt,
        expires_at -> BigInt,
        read_only -> Bool,
        confirmed_until -> Nullable<BigInt>,
    }
}
diesel::joinable!(credentials -> users (user_id));
diesel::allow_tables_to_appear_in_same_query!(credentials, users);

/// Only the secret's digest is kept, so a copy of the database lets nobody in.
#[derive(Debug, Queryable, Insertable)]
#[diesel(table_name = credentials)]
pub struct Credential {
    pub digest: String,
    pub user_id: UserId,
    pub kind: CredentialKind,
    pub label: String,
    pub created_at: Instant,
    pub expires_at: Instant,
    pub read_only: bool,
    /// Until when the sign-on provider's word stands in for a password. `None` if it has had no part in the sign-in.
    pub confirmed_until: Option<Instant>,
}

impl Credential {
    pub fn expiry(&self) -> Option<Instant> {
        Some(self.expires_at).filter(|&at| at < Instant::END)
    }
}

pub struct Holder {
    pub user: User,
    pub read_only: bool,
    pub confirmed_until: Option<Instant>,
}

pub fn add_credential(db: &mut Db, credential: &Credential) -> Result<()> {
    let own = credentials::table.filter(credentials::user_id.eq(credential.user_id));
    diesel::delete(own.filter(credentials::expires_at.le(credential.created_at))).execute(db)?;
    diesel::insert_into(credentials::table).values(credential).execute(db)?;
    Ok(())
}

/// The active user who holds this live credential.
pub fn holder(db: &mut Db, kind: CredentialKind, digest: &str, now: Instant) -> Result<Option<Holder>> {
    let live = credentials::digest.eq(digest).and(credentials::kind.eq(kind)).and(credentials::expires_at.gt(now));
    let holders = credentials::table.inner_join(users::table).filter(live).filter(users::active);
    let found = holders.select((users::all_columns, credentials::read_only, credentials::confirmed_until));
    let holder = |(user, read_only, confirmed_until)| Holder { user: User::from(user), read_only, confirmed_until };
    Ok(found.first::<(UserRow, bool, Option<Instant>)>(db).optional()?.map(holder))
}

pub fn confirm_until(db: &mut Db, digest: &str, until: Instant) -> Result<()> {
    diesel::update(credentials::table.find(digest)).set(credentials::confirmed_until.eq(until)).execute(db)?;
    Ok(())
}

pub fn credentials_of(db: &mut Db, user: UserId, now: Instant) -> Result<Vec<Credential>> {
    let live = credentials::table.filter(credentials::user_id.eq(user)).filter(credentials::expires_at.gt(now));
    Ok(live.order(credentials::created_at.desc()).load(db)?)
}

pub fn remove_credential(db: &mut Db, digest: &str) -> Result<()> {
    diesel::delete(credentials::table.find(digest)).execute(db)?;
    Ok(())
}

pub fn remove_credentials(db: &mut Db, user: UserId, kinds: &[CredentialKind]) -> Result<()> {
    let own = credentials::table.filter(credentials::user_id.eq(user));
    diesel::delete(own.filter(credentials::kind.eq_any(kinds))).execute(db)?;
    Ok(())
}

/// Forgets attempts before `since`, and returns the peers behind the rest of those on `subject`.
pub fn recent_attempts(db: &mut Db, subject: &str, since: Instant) -> Result<Vec<String>> {
    diesel::delete(attempts::table.filter(attempts::at.le(since))).execute(db)?;
    Ok(attempts::table.filter(attempts::subject.eq(subject)).select(attempts::peer).load(db)?)
}

pub fn add_attempt(db: &mut Db, subject: &str, peer: &str, at: Instant) -> Result<()> {
    let id = next_id!(db, attempts);
    diesel::insert_into(attempts::table)
        .values((attempts::id.eq(id), attempts::subject.eq(subject), attempts::peer.eq(peer), attempts::at.eq(at)))
        .execute(db)?;
    Ok(())
}

pub fn clear_attempts(db: &mut Db, subject: &str) -> Result<()> {
    diesel::delete(attempts::table.filter(attempts::subject.eq(subject))).execute(db)?;
    Ok(())
}
