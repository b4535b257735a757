//! Taking prices back, inside their Adjustment Period.

use std::collections::BTreeSet;

use super::{change_prices, get, price_to_beat, recheck};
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

/// Whether or not a price is marked as sent, somebody may have sent it.
pub const CANCEL_AT_ERCOT: &str =
    "ERCOT has not been told. Cancel there too whatever was sent, before the hour's Adjustment Period closes.";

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
        changes.push(PriceChange::new(hour, Change::Withdrawn, price.wafp, tx.now));
    }
    change_prices(tx, &case, &changes)?;
    attest::void(tx, &case)?;
    let named = hours_ending(case.day, hours.iter().copied());
    let reminder = if tx.app.is_in_house() { CANCEL_AT_ERCOT } else { "" };
    let news = format!("{} withdrew {named}. {reminder}", tx.actor.name());
    mailroom::tell_owner(tx, &case, Topic::Withdrawal, news.trim_end())?;
    conclude(tx, &case, "prices.withdrawn", format!("Withdrew {named}"), hours)
}

/// In house: the prices in force for these hours never stood at ERCOT. What each replaced stands again.
pub fn strike(tx: &mut Tx, target: Target, hours: &BTreeSet<Hour>) -> Result<Case> {
    if !tx.app.is_in_house() {
        return Err(Error::NotFound("page"));
    }
    let case: Case = authorise_open(tx, target, Permission::Submit)?;
    if hours.is_empty() {
        return Err(Error::invalid("hours", "choose at least one hour to strike out"));
    }
    let struck = |&hour: &Hour| Some(PriceChange::new(hour, Change::Struck, case.prices.get(&hour)?.wafp, tx.now));
    let changes: Vec<_> = hours.iter().map(struck).collect::<Option<_>>().ok_or(Error::NotFound("price in force"))?;
    change_prices(tx, &case, &changes)?;
    if !case.has_wafps_of(&get(tx, case.id)?.prices) {
        attest::void(tx, &case)?;
    }
    let summary = format!("Struck out the record of {}", hours_ending(case.day, hours.iter().copied()));
    let case = conclude(tx, &case, "prices.struck", summary, hours)?;
    if let Some(to_beat) = price_to_beat(tx, (&case).into())? {
        recheck::recheck(tx, &case, to_beat)?;
    }
    Ok(case)
}
