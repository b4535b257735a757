//! "Next case": going through a list without coming back to it.

use super::{Query, Sort, views};
use crate::{
    platform::error::{Error, Result},
    rules::{
        accounts::access::{Permission, Role},
        claims::{ClaimId, ClaimRef, State},
    },
    storage::kinds::of_kind,
    workflow::{action::Tx, claims},
};

/// How far down a list it goes before starting over.
const REACH: u16 = 500;

/// The address of each list in the actor's own queue, the more pressing first.
fn own_queue(tx: &Tx) -> Result<Vec<String>> {
    let user = tx.actor.user()?;
    let open: String = State::OPEN.iter().map(|state| format!("state={state}&")).collect();
    Ok(match user.role {
        _ if tx.actor.may(Permission::Submit) || tx.app.is_in_house() => vec!["turn=qse".into()],
        Role::Validator => vec![format!("turn=ercot&assignee={}", user.id), "turn=ercot&assignee=none".into()],
        Role::Monitor => vec![format!("{open}referred=true")],
        _ => vec![open],
    })
}

/// The claim that follows `after` in the list `asked` for, or else in the view that the actor follows or their queue.
pub fn find(tx: &mut Tx, after: Option<ClaimRef>, asked: Option<String>) -> Result<Option<ClaimRef>> {
    let followed = views::list(tx)?.into_iter().find(|it| it.is_followed).map(|it| it.query);
    let addresses = asked.or(followed).map_or_else(|| own_queue(tx), |address| Ok(vec![address]))?;
    let (mut line, mut sort) = (Vec::new(), Sort::Due);
    for address in addresses {
        let query = Query::at(&address)?;
        line.extend(super::names(tx, &query, None, REACH)?.0.items);
        sort = query.sort;
    }
    let Some(after) = after else { return Ok(line.first().copied()) };
    let following = match line.iter().position(|it| *it == after) {
        Some(place) => line.get(place + 1).copied(),
        None if sort == Sort::Stake => None,
        None => resume(tx, &line, after, sort)?,
    };
    Ok(following.or(line.into_iter().find(|it| *it != after)))
}

/// A claim that has been dealt with has left the list, and its deadline is gone. Going on by the order in which claims
/// were opened keeps those that were passed over from coming up again at once.
fn resume(tx: &mut Tx, line: &[ClaimRef], after: ClaimRef, sort: Sort) -> Result<Option<ClaimRef>> {
    let left: ClaimId = match of_kind!(after.kind, C => claims::get::<C>(tx, after.number).map(|it| it.key)) {
        Err(Error::NotFound(_)) => return Ok(None),
        key => key?,
    };
    let is_beyond = |key| if sort == Sort::Newest { key < left } else { key > left };
    Ok(super::rows::claims(tx, line)?.iter().find(|it| is_beyond(it.key)).map(|it| ClaimRef::from(&***it)))
}
