//! Users.

use diesel::prelude::*;

use crate::{
    platform::error::Result,
    rules::accounts::access::{Role, User, UserId},
    storage::db::{Db, next_id, schema::users},
    values::{Email, Line, QseCode},
};

#[derive(Queryable)]
pub(super) struct UserRow {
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

pub fn addresses_of_qses(db: &mut Db, qses: &[&QseCode]) -> Result<Vec<(Option<QseCode>, Email)>> {
    let theirs = users::table.filter(users::active).filter(users::qse.eq_any(qses.iter().map(|qse| &***qse)));
    Ok(theirs.select((users::qse, users::email)).load(db)?)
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

/// `None` once the user is deactivated, or has another role.
pub fn address_of_entity(db: &mut Db, id: UserId) -> Result<Option<Email>> {
    Ok(user(db, id)?.filter(|it| it.active && it.role == Role::ResourceEntity).map(|it| it.email))
}
