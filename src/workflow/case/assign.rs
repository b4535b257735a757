//! Which validator has a case.

use super::{Target, authorise_open, conclude};
use crate::{
    access::{Permission, Role, User},
    app::Tx,
    error::{Error, Result},
    rules::case::{Case, UserId},
    store::{accounts, cases, outbox::Topic},
    workflow::mailroom,
};

/// Gives the case to a validator, or to nobody.
pub fn assign(tx: &mut Tx, target: Target, to: Option<UserId>) -> Result<Case> {
    let case = authorise_open(tx, target, Permission::Validate)?;
    if case.assignee == to {
        return Ok(case);
    }
    let validator = match to {
        Some(id) => Some(
            active_validator(tx, id)?.ok_or_else(|| Error::invalid("validator", "this is not an active validator"))?,
        ),
        None => None,
    };
    cases::assign(tx.db, case.id, to)?;
    if let Some(colleague) = validator.as_ref().filter(|it| *it.email != *tx.actor.name()) {
        let news = format!("{} assigned it to you.", tx.actor.name());
        mailroom::tell_of_case(tx, std::slice::from_ref(&colleague.email), &case, Topic::Assignment, &news)?;
    }
    let summary =
        validator.map_or("Left the case unassigned".to_owned(), |it| format!("Assigned the case to {}", it.name));
    conclude(tx, case.id, "case.assigned", summary, to)
}

fn active_validator(tx: &mut Tx, id: UserId) -> Result<Option<User>> {
    Ok(accounts::user(tx.db, id)?.filter(|user| user.active && user.role == Role::Validator))
}

/// Who has the case. A validator who has since left does not.
pub fn assignee(tx: &mut Tx, case: &Case) -> Result<Option<User>> {
    case.assignee.map_or(Ok(None), |id| active_validator(tx, id))
}

/// Takes the case if nobody has it, and returns the colleague who has it, if one does.
pub(super) fn take_if_free(tx: &mut Tx, case: &Case) -> Result<Option<User>> {
    let me = tx.actor.user()?.id;
    let holder = assignee(tx, case)?;
    if holder.is_none() {
        assign(tx, case.id.into(), Some(me))?;
    }
    Ok(holder.filter(|holder| holder.id != me))
}
