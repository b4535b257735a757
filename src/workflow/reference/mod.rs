//! The data that cases and caps rest on.

pub mod costs;
pub mod fuel_prices;
pub mod holidays;
pub mod offers;
pub mod registry;

use std::ops::RangeInclusive;

use super::{caps, case};
use crate::{
    app::Tx,
    error::Result,
    rules::{Day, ResourceName},
};

/// What storing a value did. Storing the same value again leaves no trace.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Effect {
    New,
    Changed,
    Unchanged,
}

impl Effect {
    pub fn of<T: PartialEq>(before: Option<&T>, after: &T) -> Self {
        match before {
            None => Self::New,
            Some(before) if before == after => Self::Unchanged,
            Some(_) => Self::Changed,
        }
    }
}

/// Carries a changed input into the caps and cases it bears on, of one Resource or of all.
pub(super) fn propagate(tx: &mut Tx, resource: Option<&ResourceName>, days: RangeInclusive<Day>) -> Result<()> {
    caps::feed::note(tx, resource, &days)?;
    case::recheck::recheck(tx, resource, days.clone())?;
    caps::validated::recalculate_all(tx, resource, days)
}
