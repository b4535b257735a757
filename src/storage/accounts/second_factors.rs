//! Users' second factors, and the roles that must have one.

use diesel::{connection::SimpleConnection, prelude::*};

use crate::{
    platform::error::Result,
    rules::accounts::access::{Role, UserId},
    storage::db::{
        Db,
        schema::{second_factor_roles, second_factors},
    },
};

#[derive(Queryable, Insertable)]
#[diesel(table_name = second_factors)]
pub struct SecondFactor {
    pub user_id: UserId,
    /// In hex, as the keyring has sealed it.
    pub secret: String,
    /// `None` while it is being set up.
    pub last_step: Option<i64>,
    /// Digests, with spaces between.
    pub recovery: String,
}

pub fn load(db: &mut Db, user: UserId) -> Result<Option<SecondFactor>> {
    Ok(second_factors::table.find(user).first(db).optional()?)
}

pub fn all(db: &mut Db) -> Result<Vec<SecondFactor>> {
    Ok(second_factors::table.order(second_factors::user_id).load(db)?)
}

/// SQLite would otherwise leave the old rows readable in the free parts of its file.
pub fn overwrite_all(db: &mut Db, factors: &[SecondFactor]) -> Result<()> {
    match db {
        Db::Sqlite(_) => {
            db.batch_execute("PRAGMA secure_delete = ON; DELETE FROM second_factors; PRAGMA secure_delete = OFF")?;
        }
        Db::Postgres(_) => db.batch_execute("DELETE FROM second_factors")?,
    }
    factors.iter().try_for_each(|factor| put(db, factor))
}

/// Until SQLite's log is folded in, its files still hold what was overwritten. It needs there to be no transaction.
pub fn forget_overwritten(db: &mut Db) -> Result<()> {
    if matches!(db, Db::Sqlite(_)) {
        db.batch_execute("PRAGMA wal_checkpoint(TRUNCATE)")?;
    }
    Ok(())
}

pub fn put(db: &mut Db, factor: &SecondFactor) -> Result<()> {
    remove(db, factor.user_id)?;
    diesel::insert_into(second_factors::table).values(factor).execute(db)?;
    Ok(())
}

pub fn remove(db: &mut Db, user: UserId) -> Result<()> {
    diesel::delete(second_factors::table.find(user)).execute(db)?;
    Ok(())
}

pub fn required_roles(db: &mut Db) -> Result<Vec<Role>> {
    Ok(second_factor_roles::table.select(second_factor_roles::role).load(db)?)
}

pub fn set_required_roles(db: &mut Db, roles: &[Role]) -> Result<()> {
    diesel::delete(second_factor_roles::table).execute(db)?;
    for role in Role::ALL.iter().filter(|role| roles.contains(role)) {
        diesel::insert_into(second_factor_roles::table).values(second_factor_roles::role.eq(role)).execute(db)?;
    }
    Ok(())
}
