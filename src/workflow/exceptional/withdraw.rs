//! Taking prices back, inside their Adjustment Period.

use std::collections::BTreeSet;

use super::change_prices;
use crate::{
    platform::error::{Error, Result},
    rules::{
        accounts::access::Permission,
        exceptional::{
            case::{Case, Change, PriceChange},
            eligibility,
        },
        mail::Topic,
    },
    values::{Hour, hours_ending},
    workflow::{
        action::Tx,
        claims::{Target, attest, authorise_open, conclude},
        mail::mailroom,
    },
};

pub fn withdraw(tx: &mut Tx, target: Target, hours: &BTreeSet<Hour>) -> Result<Case> {
    let case: Case = authorise_open(tx, target, Permission::Submit)?;
    if hours.is_empty() {
        return Err(Error::invalid("hours", "choose at least one hour to withdraw"));
    }
    let mut changes = Vec::new();
    for &hour in hours {
        let (operating_hour, price) =
            case.hours().find(|(it, _)| it.hour() == hour).ok_or(Error::NotFound("price in force"))?;
        eligibility::check_adjustment_period(operating_hour, tx.now)
            .map_err(|refusal| Error::conflict(refusal.code(), format!("Hour ending {hour}: {refusal}")))?;
        changes.push(PriceChange { hour, change: Change::Withdrawn, wafp: price.wafp, at: tx.now, receipt: None });
    }
    change_prices(tx, &case, &changes)?;
    attest::void(tx, &case)?;
    let named = hours_ending(case.day, hours.iter().copied());
    mailroom::tell_owner(tx, &case, Topic::Withdrawal, &format!("{} withdrew {named}.", tx.actor.name()))?;
    conclude(tx, &case, "prices.withdrawn", format!("Withdrew {named}"), hours)
}
