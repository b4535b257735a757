//! What follows when an input changes.

pub mod what_if;

use std::ops::RangeInclusive;

use crate::{
    platform::error::Result,
    storage::{claims::dockets, db::BATCH, exceptional::case_records},
    values::{Day, ResourceName},
    workflow::{action::Tx, caps, exceptional::recheck},
};

/// Carries a changed input into the caps and claims it bears on, of one Resource or of all.
pub fn propagate(tx: &mut Tx, resource: Option<&ResourceName>, days: RangeInclusive<Day>) -> Result<()> {
    caps::feed::note(tx, resource, &days)?;
    recheck::recheck(tx, resource, days.clone())?;
    for ids in case_records::ever_decided(tx.db, resource, &days)?.chunks(BATCH) {
        for case in dockets::load_all(tx.db, ids)? {
            caps::validated::recalculate(tx, &case)?;
            recheck::recheck_approval(tx, &case)?;
        }
    }
    Ok(())
}
