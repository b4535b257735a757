//! A Resource's kind, its capacity contracts, and the cap that ERCOT sets for an RMR unit.

use std::collections::BTreeMap;

use itertools::Itertools;
use serde_json::json;

use crate::{
    access::Permission,
    app::Tx,
    error::{Error, Result},
    rules::{
        Day, Labelled, OfferCap, ResourceName,
        designation::{Designation, ResourceKind, Standing},
        notice::Announcement,
    },
    store::inputs,
    workflow::{
        notices,
        reference::{propagate, registry},
    },
};

pub fn standing(tx: &mut Tx, name: &ResourceName) -> Result<Standing> {
    registry::resource(tx, name, Permission::Read)?;
    inputs::standing(tx.db, name)
}

/// The other configurations of the Resource's Combined Cycle Train.
pub(super) fn siblings(tx: &mut Tx, name: &ResourceName) -> Result<Vec<ResourceName>> {
    let all = inputs::designations(tx.db, None)?;
    let by_resource = all.iter().map(|it| (&it.resource, &it.designation.0)).into_group_map();
    let trains: BTreeMap<_, _> = by_resource
        .into_iter()
        .filter_map(|(resource, own)| Some((resource, Standing::from_iter(own).train?)))
        .collect();
    let same = trains.iter().filter(|(other, train)| **other != name && trains.get(name) == Some(train));
    Ok(same.map(|(other, _)| (*other).clone()).collect())
}

pub fn put(tx: &mut Tx, name: &ResourceName, designation: &Designation) -> Result<Standing> {
    registry::resource(tx, name, Permission::Administer)?;
    let before = inputs::standing(tx.db, name)?;
    let (summary, from) = match designation {
        Designation::Kind { kind, train } => {
            if (*kind == ResourceKind::CombinedCycle) != train.is_some() {
                return Err(Error::invalid(
                    "train",
                    "a combined-cycle configuration names its train, and no other kind does",
                ));
            }
            (format!("Set the kind of {name} to {}", kind.label()), Day::FIRST)
        }
        &Designation::CapacityContract { from, through } => {
            check_contract(&before, from, through)?;
            (format!("Recorded a capacity contract of {name}, {from} to {through}"), from)
        }
        &Designation::RmrCap { from, cap } => {
            check_rmr_cap(tx, &before, from, cap)?;
            (format!("Set the RMR cap of {name} to ${cap} from {from}"), from)
        }
    };
    let stamp = tx.stamp();
    inputs::add_designation(tx.db, name, designation, stamp)?;
    let after = inputs::standing(tx.db, name)?;
    if after.train != before.train {
        super::filings::check_train(tx, name)?;
    }
    tx.record("resource.designated", None, summary, json!({ "resource": name, "designation": designation }))?;
    if let (&Designation::RmrCap { from, cap }, true) = (designation, after != before) {
        notices::announce(tx, &Announcement::of_rmr_cap(name, cap, from))?;
    }
    propagate(tx, Some(name), from..=Day::LAST).map(|()| after)
}

fn check_contract(before: &Standing, from: Day, through: Day) -> Result<()> {
    if through < from {
        return Err(Error::invalid("through", format!("the last day is before the first, {from}")));
    }
    let overlapped =
        before.capacity_contracts.iter().find(|&(&first, &last)| first != from && first <= through && from <= last);
    overlapped.map_or(Ok(()), |(first, last)| {
        Err(Error::invalid("through", format!("these days overlap the contract of {first} to {last}")))
    })
}

fn check_rmr_cap(tx: &mut Tx, before: &Standing, from: Day, cap: OfferCap) -> Result<()> {
    let rulebook = tx.rulebook()?;
    let swcap = rulebook.system_wide_offer_cap.on(from).value;
    if before.kind != ResourceKind::Rmr {
        Err(Error::conflict("not_rmr", "This Resource is not a Reliability Must-Run unit."))
    } else if !rulebook.rmr_cap.on(from).value {
        Err(Error::conflict(
            "rule_not_in_force",
            format!("On {from} the rulebook gives an RMR unit the same formula as any Resource."),
        ))
    } else if cap > swcap {
        Err(Error::invalid("cap", format!("${cap} is above the System-Wide Offer Cap, ${swcap}")))
    } else if from < tx.now.day() {
        Err(Error::invalid("from", "a cap cannot start before the day of its Market Notice"))
    } else {
        Ok(())
    }
}
