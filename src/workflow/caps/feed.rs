//! Tells downstream systems which caps to fetch again. It may name a cap that came out the same, but never misses one.

use std::ops::RangeInclusive;

use crate::{
    app::Tx,
    error::Result,
    rules::{Day, QseCode, ResourceName},
    store::{
        Page,
        cap_changes::{self, CapChange},
        registry,
    },
};

/// For a change to an input of one Resource, or of all.
pub fn note(tx: &mut Tx, resource: Option<&ResourceName>, days: &RangeInclusive<Day>) -> Result<()> {
    let registered = resource.map(|name| registry::resource(tx.db, name)).transpose()?.flatten();
    cap_changes::add(
        tx.db,
        tx.now,
        registered.as_ref().map(|it| (&it.registration.qse, &it.name)),
        *days.start(),
        *days.end(),
    )
}

/// For a change to a case, which stays its own QSE's secret even if the Resource has moved.
pub fn note_case(tx: &mut Tx, qse: &QseCode, resource: &ResourceName, day: Day) -> Result<()> {
    cap_changes::add(tx.db, tx.now, Some((qse, resource)), day, day)
}

pub fn after(tx: &mut Tx, cursor: Option<i64>, size: u16) -> Result<Page<CapChange>> {
    cap_changes::after(tx.db, tx.actor.scope()?, cursor.unwrap_or(0), size)
}
