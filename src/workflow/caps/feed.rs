//! Tells downstream systems which caps to fetch again. It may name a cap that came out the same, but never misses one.

use std::ops::RangeInclusive;

use crate::{
    platform::error::Result,
    storage::{
        caps::cap_changes::{self, CapChange},
        db::Page,
        exceptional::cases,
        market::representations,
    },
    values::{Day, QseCode, ResourceName},
    workflow::action::Tx,
};

/// For a change to an input of one Resource, or of all. Each QSE hears of its own days and cases.
pub fn note(tx: &mut Tx, resource: Option<&ResourceName>, days: &RangeInclusive<Day>) -> Result<()> {
    let Some(name) = resource else { return cap_changes::add(tx.db, &[(tx.now, None, *days.start(), *days.end())]) };
    let representation = representations::of(tx.db, name)?;
    for (tenure, _) in representation.tenures() {
        let (from, through) = (*tenure.start().max(days.start()), *tenure.end().min(days.end()));
        if let Some(qse) = representation.keeper_on(from).filter(|_| from <= through) {
            cap_changes::add(tx.db, &[(tx.now, Some((qse, name)), from, through)])?;
        }
    }
    let mut stranded = cases::heads(tx.db, resource, *days.start(), *days.end())?;
    stranded.retain(|case| representation.keeper_on(case.day) != Some(&case.qse));
    stranded.iter().try_for_each(|case| note_case(tx, &case.qse, name, case.day))
}

/// For a change to a case or an offer, which stays its own QSE's secret even if the Resource has moved.
pub fn note_case(tx: &mut Tx, qse: &QseCode, resource: &ResourceName, day: Day) -> Result<()> {
    cap_changes::add(tx.db, &[(tx.now, Some((qse, resource)), day, day)])
}

pub fn after(tx: &mut Tx, cursor: Option<i64>, size: u16) -> Result<Page<CapChange>> {
    cap_changes::after(tx.db, tx.actor.scope()?, cursor.unwrap_or(0), size)
}
