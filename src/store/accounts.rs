//! Users, their credentials, and recent attempts to sign in.

use diesel::prelude::*;

use super::{
    Db, next_id,
    schema::{attempts, credentials, users},
};
use crate::{
    access::{Role, User},
    error::Result,
    rules::{Email, Instant, Line, QseCode, case::UserId, coded_enum},
};

#[derive(Queryable)]
struct UserRow {
    id: UserId,
    email: Email,
    name: Line,
    role: Role,
    qse: Option<QseCode>,
    active: bool,
    password_hash: Option<String>,
}

impl From<UserRow> for User {
    fn from(UserRow { id, email, name, role, qse, active, password_hash }: UserRow) -> Self {
        Self { id, email, name, role, qse, active, has_password: password_hash.is_some() }
    }
}

pub fn user(db: &mut Db, id: UserId) -> Result<Option<User>> {
    Ok(users::table.find(id).first::<UserRow>(db).optional()?.map(User::from))
}

pub fn user_by_email(db: &mut Db, email: &Email) -> Result<Option<User>> {
    Ok(users::table.filter(users::email.eq(email)).first::<UserRow>(db).optional()?.map(User::from))
}

pub fn users(db: &mut Db) -> Result<Vec<User>> {
    let mut all: Vec<_> = users::table.load::<UserRow>(db)?.into_iter().map(User::from).collect();
    all.sort_by(|a, b| (&a.qse, &a.email).cmp(&(&b.qse, &b.email)));
    Ok(all)
}

pub fn active_in_role(db: &mut Db, role: Role) -> Result<Vec<User>> {
    let rows = users::table.filter(users::active).filter(users::role.eq(role)).order(users::id).load::<UserRow>(db)?;
    Ok(rows.into_iter().map(User::from).collect())
}

pub fn addresses_in_role(db: &mut Db, role: Role) -> Result<Vec<Email>> {
    Ok(active_in_role(db, role)?.into_iter().map(|user| user.email).collect())
}

pub fn addresses_of_qse(db: &mut Db, qse: &QseCode) -> Result<Vec<Email>> {
    Ok(users::table.filter(users::active).filter(users::qse.eq(qse)).select(users::email).load(db)?)
}

pub fn add_user(db: &mut Db, email: Email, name: Line, role: Role, qse: Option<QseCode>) -> Result<User> {
    let user = User { id: UserId(next_id!(db, users)), email, name, role, qse, active: true, has_password: false };
    diesel::insert_into(users::table)
        .values((
            users::id.eq(user.id),
            users::email.eq(&user.email),
            users::name.eq(&user.name),
            users::role.eq(user.role),
            users::qse.eq(&user.qse),
            users::active.eq(true),
        ))
        .execute(db)?;
    Ok(user)
}

pub fn update_user(db: &mut Db, user: &User) -> Result<()> {
    diesel::update(users::table.find(user.id))
        .set((
            users::name.eq(&user.name),
            users::role.eq(user.role),
            users::qse.eq(&user.qse),
            users::active.eq(user.active),
        ))
        .execute(db)?;
    Ok(())
}

pub fn password_hash(db: &mut Db, email: &Email) -> Result<Option<String>> {
    let active = users::table.filter(users::email.eq(email)).filter(users::active);
    Ok(active.select(users::password_hash).first(db).optional()?.flatten())
}

pub fn set_password_hash(db: &mut Db, id: UserId, hash: &str) -> Result<()> {
    diesel::update(users::table.find(id)).set(users::password_hash.eq(hash)).execute(db)?;
    Ok(())
}

coded_enum! {
    CredentialKind {
        SignIn = "sign-in", "Sign-in";
        Token = "token", "API token";
        Certificate = "certificate", "Client certificate";
        Feed = "feed", "Calendar feed";
        Link = "link", "Password link";
    }
}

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
}

pub fn add_credential(db: &mut Db, credential: &Credential) -> Result<()> {
    let own = credentials::table.filter(credentials::user_id.eq(credential.user_id));
    diesel::delete(own.filter(credentials::expires_at.le(credential.created_at))).execute(db)?;
    diesel::insert_into(credentials::table).values(credential).execute(db)?;
    Ok(())
}

/// The active user who holds this live credential.
pub fn holder(db: &mut Db, kind: CredentialKind, digest: &str, now: Instant) -> Result<Option<User>> {
    let live = credentials::digest.eq(digest).and(credentials::kind.eq(kind)).and(credentials::expires_at.gt(now));
    let holders = credentials::table.inner_join(users::table).filter(live).filter(users::active);
    Ok(holders.select(users::all_columns).first::<UserRow>(db).optional()?.map(User::from))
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
