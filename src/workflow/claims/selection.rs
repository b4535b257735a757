//! Several claims at once.

use itertools::Itertools;

use crate::{
    platform::error::{Error, Result},
    rules::accounts::access::Permission,
    storage::claims::dockets::Stored,
    workflow::action::Tx,
};

pub const MOST_SELECTED: u16 = 200;

pub fn check_size<C: Stored>(count: usize) -> Result<()> {
    let refusal = || Error::invalid(format!("{}s", C::NOUN), format!("choose from 1 to {MOST_SELECTED} {}s", C::NOUN));
    (1..=usize::from(MOST_SELECTED)).contains(&count).then_some(()).ok_or_else(refusal)
}

pub fn select<C: Stored>(tx: &mut Tx, numbers: &[i64]) -> Result<Vec<C>> {
    tx.actor.require(C::KIND.needs(Permission::Read))?;
    check_size::<C>(numbers.len())?;
    numbers.iter().unique().map(|number| super::get(tx, *number)).collect()
}
