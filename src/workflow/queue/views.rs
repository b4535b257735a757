//! Saved views. They are their user's alone and bear on no claim, so the audit trail does not note them.

use super::Query;
use crate::{
    platform::{
        error::{Error, Result},
        fields::Fields,
    },
    rules::accounts::access::{Permission, UserId},
    storage::claims::views::{self, View},
    values::Line,
    workflow::action::Tx,
};

const MOST_VIEWS: usize = 20;
const MOST_NAME: usize = 40;
const MOST_ADDRESS: usize = 2000;

fn owner(tx: &Tx) -> Result<UserId> {
    tx.actor.require(Permission::Read)?;
    Ok(tx.actor.user()?.id)
}

pub fn list(tx: &mut Tx) -> Result<Vec<View>> {
    let user = owner(tx)?;
    views::of(tx.db, user)
}

/// A name that is in use takes the new filters.
pub fn save(tx: &mut Tx, name: Line, filters: &Fields) -> Result<View> {
    let (user, query) = (owner(tx)?, Query::address(filters));
    Query::at(&query)?;
    if name.chars().count() > MOST_NAME {
        return Err(Error::invalid("name", format!("use at most {MOST_NAME} characters")));
    } else if query.len() > MOST_ADDRESS {
        return Err(Error::invalid("q", "this search is too long to save"));
    }
    let all = list(tx)?;
    let earlier = all.iter().find(|it| it.name.to_lowercase() == name.to_lowercase());
    match earlier {
        Some(earlier) => views::remove(tx.db, user, &earlier.name)?,
        None if all.len() >= MOST_VIEWS => {
            return Err(Error::conflict("too_many_views", format!("You have {MOST_VIEWS} views. Remove one first.")));
        }
        None => {}
    }
    let view = View { name, query, is_followed: earlier.is_some_and(|it| it.is_followed) };
    views::add(tx.db, user, &view).map(|()| view)
}

pub fn remove(tx: &mut Tx, name: &Line) -> Result<()> {
    let user = owner(tx)?;
    views::remove(tx.db, user, name)
}

/// Makes "Next case" go through that view, or with `None` through the user's own queue.
pub fn follow(tx: &mut Tx, name: Option<&Line>) -> Result<()> {
    let user = owner(tx)?;
    if let Some(name) = name
        && !list(tx)?.iter().any(|it| it.name == *name)
    {
        return Err(Error::NotFound("view"));
    }
    views::follow(tx.db, user, name)
}
