//! ERCOT's holidays, which Business Days skip.

use serde_json::json;

use crate::{
    platform::error::Result,
    rules::accounts::access::Permission,
    storage::market::holidays,
    values::{Day, Line},
    workflow::{action::Tx, claims::requests, notices, rmr, settlement::schedule},
};

pub fn of_year(tx: &mut Tx, year: i32) -> Result<Vec<(Day, String)>> {
    tx.actor.require(Permission::Read)?;
    Ok(holidays::calendar(tx.db)?.holidays(year).into_iter().map(|(day, name)| (day, name.to_owned())).collect())
}

/// Makes `day` a holiday called `name`, or without a name an ordinary day.
pub fn correct(tx: &mut Tx, day: Day, name: Option<&Line>) -> Result<()> {
    tx.actor.require(Permission::Maintain)?;
    holidays::correct(tx.db, day, name)?;
    let summary = name.map_or(format!("Made {day} an ordinary day"), |name| format!("Made {day} a holiday: {name}"));
    tx.record("holiday.corrected", None, summary, json!({ "day": day, "name": name }))?;
    schedule::follow_rules(tx)?;
    rmr::follow(tx)?;
    notices::reschedule(tx)?;
    requests::follow_calendar(tx)
}
