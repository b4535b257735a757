//! Which validator has a claim.

use super::{Target, authorise_open, conclude};
use crate::{
    platform::error::{Error, Result},
    rules::{
        accounts::access::{Owned, Permission, Role, User, UserId},
        claims::{Claim, Docket},
        mail::Topic,
    },
    storage::{
        accounts::users,
        claims::dockets::{self, Stored},
        kinds::of_kind,
    },
    workflow::{action::Tx, mail::mailroom},
};

/// Gives the claim to a validator, or to nobody.
pub fn assign<C: Stored>(tx: &mut Tx, target: Target, to: Option<UserId>) -> Result<C> {
    let claim: C = authorise_open(tx, target, Permission::Validate)?;
    if tx.app.is_in_house() && to.is_some() {
        return Err(Error::conflict("in_house", "ERCOT's validators are not users of a QSE's own installation."));
    } else if claim.assignee == to {
        return Ok(claim);
    }
    let Some(id) = to else { return hand_over(tx, &claim, None, format!("Left the {} unassigned", C::NOUN)) };
    let validator =
        active_validator(tx, id)?.ok_or_else(|| Error::invalid("validator", "this is not an active validator"))?;
    if *validator.email != *tx.actor.name() {
        let news = format!("{} assigned it to you.", tx.actor.name());
        mailroom::tell_of_claim(tx, &[validator.email], &claim, Topic::Assignment, &news)?;
    }
    hand_over(tx, &claim, to, format!("Assigned the {} to {}", C::NOUN, validator.name))
}

fn hand_over<C: Stored>(tx: &mut Tx, claim: &C, to: Option<UserId>, summary: String) -> Result<C> {
    dockets::assign(tx.db, claim.key, to)?;
    conclude(tx, claim, &format!("{}.assigned", C::KIND), summary, to)
}

/// Puts the open claims of someone who is no longer a validator back in the common queue.
pub fn release(tx: &mut Tx, user: &User) -> Result<()> {
    if active_validator(tx, user.id)?.is_some() {
        return Ok(());
    }
    for head in dockets::assigned_to(tx.db, user.id)? {
        of_kind!(head.kind, C => {
            let claim: C = super::get(tx, head.number)?;
            let summary = format!("Left the {} unassigned, as {} no longer validates", C::NOUN, user.name);
            hand_over(tx, &claim, None, summary)?;
        });
    }
    Ok(())
}

fn active_validator(tx: &mut Tx, id: UserId) -> Result<Option<User>> {
    Ok(users::user(tx.db, id)?.filter(|user| user.active && user.role == Role::Validator))
}

/// Who has the claim. A validator who has left since deciding it does not.
pub fn assignee(tx: &mut Tx, claim: &Docket) -> Result<Option<User>> {
    claim.assignee.map_or(Ok(None), |id| active_validator(tx, id))
}

/// Tells whoever has the claim or, if nobody does, every validator. In house there is nobody to tell.
pub fn tell_validator(tx: &mut Tx, claim: &impl Claim, topic: Topic, news: &str) -> Result<()> {
    if tx.app.is_in_house() {
        return Ok(());
    }
    let recipients = match assignee(tx, claim)? {
        Some(validator) => vec![validator.email],
        None => users::addresses_in_role(tx.db, Role::Validator)?,
    };
    mailroom::tell_of_claim(tx, &recipients, claim, topic, news)
}

/// Takes the claim if nobody has it, and returns the colleague who has it, if one does.
pub(super) fn take_if_free<C: Stored>(tx: &mut Tx, claim: &C) -> Result<Option<User>> {
    if tx.app.is_in_house() {
        return Ok(None);
    }
    let me = tx.actor.user()?.id;
    let holder = assignee(tx, claim)?;
    if holder.is_none() {
        assign::<C>(tx, claim.number.into(), Some(me))?;
    }
    Ok(holder.filter(|holder| holder.id != me))
}

/// The open claim, which the actor now has. One that a colleague has is refused.
pub fn take_to_decide<C: Stored>(tx: &mut Tx, target: Target) -> Result<C> {
    let claim = authorise_open(tx, target, Permission::Validate)?;
    take_if_free(tx, &claim)?.map_or(Ok(claim), |colleague| {
        let message = format!("{} has this {}. Assign it to yourself before you decide it.", colleague.name, C::NOUN);
        Err(Error::conflict("assigned_to_another", message))
    })
}
