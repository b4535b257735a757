//! Who each user is to the sign-on provider.

use diesel::prelude::*;

use crate::{platform::error::Result, rules::accounts::access::UserId, storage::db::Db};

diesel::table! {
    identities (user_id) {
        user_id -> BigInt,
        issuer -> Text,
        subject -> Text,
    }
}

pub fn user(db: &mut Db, issuer: &str, subject: &str) -> Result<Option<UserId>> {
    let theirs = identities::table.filter(identities::issuer.eq(issuer)).filter(identities::subject.eq(subject));
    Ok(theirs.select(identities::user_id).first(db).optional()?)
}

pub fn users_of(db: &mut Db, issuer: &str) -> Result<Vec<UserId>> {
    Ok(identities::table.filter(identities::issuer.eq(issuer)).select(identities::user_id).load(db)?)
}

pub fn put(db: &mut Db, user: UserId, issuer: &str, subject: &str) -> Result<()> {
    remove(db, user)?;
    let row = (identities::user_id.eq(user), identities::issuer.eq(issuer), identities::subject.eq(subject));
    diesel::insert_into(identities::table).values(row).execute(db)?;
    Ok(())
}

/// Returns whether there was one.
pub fn remove(db: &mut Db, user: UserId) -> Result<bool> {
    Ok(diesel::delete(identities::table.find(user)).execute(db)? > 0)
}
