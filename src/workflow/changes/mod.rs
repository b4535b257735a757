//! What follows when an input changes.

pub mod revisit;
pub mod series;
pub mod what_if;

use std::ops::RangeInclusive;

use crate::{
    platform::error::Result,
    values::{Day, ResourceName},
    workflow::{action::Tx, caps},
};

/// Carries a changed input into the caps and claims it bears on, of one Resource or of all.
/// The cases follow at the action's end, before it is answered.
pub fn propagate(tx: &mut Tx, resource: Option<&ResourceName>, days: RangeInclusive<Day>) -> Result<()> {
    caps::feed::note(tx, resource, &days)?;
    revisit::undertake(tx, resource, days)
}
