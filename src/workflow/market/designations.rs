//! A Resource's kind, its capacity contracts, and the cap that ERCOT sets for an RMR unit.

use serde_json::json;

use crate::{
    platform::error::{Error, Result},
    rules::{
        accounts::access::Permission,
        market::designation::{Designation, ResourceKind, Standing},
        notices::notice::Announcement,
    },
    storage::market::inputs,
    values::{Day, Labelled, OfferCap, ResourceName},
    workflow::{
        action::{Tx, access},
        changes::propagate,
        costs::filings,
        notices,
    },
};

pub fn standing(tx: &mut Tx, name: &ResourceName) -> Result<Standing> {
    access::resource(tx, name, Permission::Read)?;
    inputs::standing(tx.db, name, tx.now.day())
}

pub fn put(tx: &mut Tx, name: &ResourceName, designation: &Designation) -> Result<Standing> {
    access::resource(tx, name, Permission::Maintain)?;
    let day = designation.first_day().unwrap_or(tx.now.day());
    let earlier = inputs::designations(tx.db, Some(name))?;
    let earlier = || earlier.iter().map(|it| &it.designation.0);
    let (before, after) = (Standing::on(day, earlier()), Standing::on(day, earlier().chain([designation])));
    let (summary, from) = match designation {
        Designation::Kind { kind, train, from } => {
            if (*kind == ResourceKind::CombinedCycle) != train.is_some() {
                return Err(Error::invalid(
                    "train",
                    "a combined-cycle configuration names its train, and no other kind does",
                ));
            }
            let since = from.map(|day| format!(" from {day}")).unwrap_or_default();
            (format!("Set the kind of {name} to {}{since}", kind.label()), from.unwrap_or(Day::FIRST))
        }
        &Designation::CapacityContract { from, through } => {
            check_contract(&before, from, through)?;
            (format!("Recorded a capacity contract of {name}, {from} to {through}"), from)
        }
        &Designation::RmrCap { from, cap } => {
            check_rmr_cap(tx, &before, from, cap)?;
            (format!("Set the RMR cap of {name} to ${cap} from {from}"), from)
        }
        &Designation::ConstraintCap { from, cap } => {
            check_constraint_cap(tx, &before, from)?;
            (format!("Set the cap of {name} under its contract for a constraint to ${cap} from {from}"), from)
        }
    };
    if after == before {
        return standing(tx, name);
    }
    let stamp = tx.stamp();
    inputs::add_designation(tx.db, name, designation, stamp)?;

    if after.train != before.train {
        filings::check_train(tx, name)?;
    }
    tx.record("resource.designated", None, summary, json!({ "resource": name, "designation": designation }))?;
    match *designation {
        Designation::RmrCap { from, cap } => {
            notices::announce(tx, &Announcement::of_rmr_cap(name, cap, from)).map(drop)?
        }
        Designation::ConstraintCap { from, cap } => {
            notices::announce(tx, &Announcement::of_constraint_cap(name, cap, from)).map(drop)?
        }
        Designation::Kind { .. } | Designation::CapacityContract { .. } => {}
    }
    propagate(tx, Some(name), from..=Day::LAST)?;
    standing(tx, name)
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
    } else {
        check_notice(tx, from)
    }
}

fn check_constraint_cap(tx: &mut Tx, before: &Standing, from: Day) -> Result<()> {
    if !before.is_contracted_on(from) {
        let message =
            format!("Protocol 4.4.9.4.1(1)(b) needs a capacity contract, and this Resource has none on {from}.");
        Err(Error::conflict("not_contracted", message))
    } else if !tx.rulebook()?.constraint_cap.on(from).value {
        Err(Error::conflict(
            "rule_not_in_force",
            format!("On {from} the rulebook treats every capacity contract alike."),
        ))
    } else {
        check_notice(tx, from)
    }
}

fn check_notice(tx: &Tx, from: Day) -> Result<()> {
    (from >= tx.now.day())
        .then_some(())
        .ok_or_else(|| Error::invalid("from", "a cap cannot start before the day of its Market Notice"))
}
