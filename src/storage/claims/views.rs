//! Each user's saved views.

use diesel::prelude::*;

use self::saved_views as t;
use crate::{platform::error::Result, rules::accounts::access::UserId, storage::db::Db, values::Line};

diesel::table! {
    saved_views (user_id, name) {
        user_id -> BigInt,
        name -> Text,
        query -> Text,
        is_followed -> Bool,
    }
}

#[derive(Debug, Queryable)]
pub struct View {
    pub name: Line,
    /// As in the list's address.
    pub query: String,
    /// Whether "Next case" goes through it.
    pub is_followed: bool,
}

/// By name.
pub fn of(db: &mut Db, user: UserId) -> Result<Vec<View>> {
    let mut views: Vec<View> =
        t::table.filter(t::user_id.eq(user)).select((t::name, t::query, t::is_followed)).load(db)?;
    views.sort_by_key(|it| it.name.to_lowercase());
    Ok(views)
}

pub fn add(db: &mut Db, user: UserId, view: &View) -> Result<()> {
    let row =
        (t::user_id.eq(user), t::name.eq(&view.name), t::query.eq(&view.query), t::is_followed.eq(view.is_followed));
    diesel::insert_into(t::table).values(row).execute(db)?;
    Ok(())
}

pub fn remove(db: &mut Db, user: UserId, name: &Line) -> Result<()> {
    diesel::delete(t::table.find((user, name))).execute(db)?;
    Ok(())
}

/// Follows that view alone, or with `None` no view.
pub fn follow(db: &mut Db, user: UserId, name: Option<&Line>) -> Result<()> {
    diesel::update(t::table.filter(t::user_id.eq(user))).set(t::is_followed.eq(false)).execute(db)?;
    if let Some(name) = name {
        diesel::update(t::table.find((user, name))).set(t::is_followed.eq(true)).execute(db)?;
    }
    Ok(())
}
