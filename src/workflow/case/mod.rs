//! The life of a case, one file for each action, and what those actions share.

pub mod assign;
pub mod attest;
pub mod bulk;
pub mod decide;
pub mod extend;
pub mod findings;
pub mod ledger;
pub mod monitor;
pub mod notes;
pub mod recheck;
pub mod remind;
pub mod requests;
mod search;
pub mod submit;
pub mod upload;
pub mod withdraw;

use std::{collections::BTreeMap, fmt, str::FromStr};

use serde::Serialize;

use super::{caps::feed, inputs::thresholds};
use crate::{
    access::Permission,
    app::Tx,
    error::{Error, Result},
    rules::{
        BadValue, Day, ResourceName,
        case::{Case, CaseId, PriceChange, State},
        eligibility::PriceToBeat,
        reminders, schema, serde_as_text,
    },
    store::{
        Page,
        case_list::{self, Cursor, Filter, Order},
        cases::{self, Place},
        costs,
        fuel_prices::{self, FuelIndex},
        inputs,
        jobs::{self, Job},
    },
};

/// The case to act on and, if the actor read it first, the version they saw.
#[derive(Debug, Clone, Copy)]
pub struct Target {
    pub id: CaseId,
    pub version: Option<i64>,
}

impl From<CaseId> for Target {
    fn from(id: CaseId) -> Self {
        Self { id, version: None }
    }
}

/// "12", or with a version "12:3".
impl FromStr for Target {
    type Err = BadValue;

    fn from_str(text: &str) -> Result<Self, BadValue> {
        let Some((id, version)) = text.split_once(':') else { return text.parse::<CaseId>().map(Self::from) };
        Ok(Self {
            id: id.parse()?,
            version: Some(version.parse().map_err(|_| BadValue::quoting(version, "is not a version"))?),
        })
    }
}

impl fmt::Display for Target {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", self.id, self.version.map(|version| format!(":{version}")).unwrap_or_default())
    }
}

serde_as_text!(Target);
schema::schema!(
    Target,
    schema::matching("^[0-9]+(:[0-9]+)?$"),
    "A case's id, or `id:version` to act only at that version."
);

pub fn get(tx: &mut Tx, id: CaseId) -> Result<Case> {
    tx.actor.see(cases::load(tx.db, id)?)
}

/// The actor's own QSE's case for a Resource and day.
pub fn own(tx: &mut Tx, resource: &ResourceName, day: Day) -> Result<Option<Case>> {
    cases::find(tx.db, tx.actor.qse()?, resource, day)
}

pub fn list(tx: &mut Tx, mut filter: Filter, order: Order, after: Option<Cursor>, size: u16) -> Result<Page<Case>> {
    if let Some(own) = tx.actor.scope()?
        && filter.qse.get_or_insert_with(|| own.clone()) != own
    {
        return Ok(Page::whole(Vec::new()));
    }
    filter.search = filter.search.map(|typed| search::normalise(&typed, tx.now.day()));
    case_list::list(tx.db, &filter, order, after, size)
}

pub fn open_counts(tx: &mut Tx) -> Result<BTreeMap<State, i64>> {
    case_list::open_counts(tx.db, tx.actor.scope()?)
}

/// For a Resource that the actor has been found to see. `None` until there is a FIP.
pub fn price_to_beat(tx: &mut Tx, resource: &ResourceName, day: Day) -> Result<Option<PriceToBeat>> {
    let rulebook = tx.rulebook()?;
    let own =
        if rulebook.resource_index.on(day).value { inputs::resource_price_on(tx.db, resource, day)? } else { None };
    let Some(fip) = own.or(fuel_prices::applying(tx.db, FuelIndex::Fip, day)?) else { return Ok(None) };
    let by_rulebook = PriceToBeat::new(&rulebook, day, fip, costs::costs_on(tx.db, resource, day)?.as_ref());
    let threshold = thresholds::in_force(tx, &rulebook, day)?.map_or(by_rulebook.threshold, |change| change.value);
    Ok(Some(PriceToBeat { threshold, ..by_rulebook }))
}

/// The case, if the actor may see it, has the `permission`, and has missed no change to it.
pub fn authorise(tx: &mut Tx, target: Target, permission: Permission) -> Result<Case> {
    let case = get(tx, target.id)?;
    tx.actor.require(permission)?;
    if target.version.is_some_and(|seen| seen != case.version) {
        let message = "Someone changed this case after you opened it. Check it as it stands now, then try again.";
        return Err(Error::conflict("case_changed", message));
    }
    Ok(case)
}

/// Like [`authorise`], for the actions that a decided or withdrawn case no longer takes.
pub fn authorise_open(tx: &mut Tx, target: Target, permission: Permission) -> Result<Case> {
    let case = authorise(tx, target, permission)?;
    match case.state(tx.now) {
        state if state.is_open() => Ok(case),
        State::Withdrawn => Err(Error::conflict("case_withdrawn", "Every price of this case has been withdrawn.")),
        _ => Err(Error::conflict("case_decided", "This case has been decided. A validator must reopen it first.")),
    }
}

/// Every change of price goes through here, so that the feed misses none.
fn change_prices(tx: &mut Tx, case: &Case, changes: &[PriceChange]) -> Result<()> {
    cases::add_price_changes(tx.db, case.id, changes)?;
    feed::note_case(tx, &case.qse, &case.resource, case.day)
}

/// Ends an action: records it, and returns the case as it now stands.
fn conclude(tx: &mut Tx, id: CaseId, action: &str, summary: impl Into<String>, detail: impl Serialize) -> Result<Case> {
    tx.record(action, Some(id), summary, detail)?;
    let mut case = cases::load(tx.db, id)?.ok_or(Error::NotFound("case"))?;
    case.version += 1;
    refile(tx, &case)?;
    // An alarm that is already due has yet to ring, and must not be pushed past.
    if jobs::due_at(tx.db, Job::Case(id))?.is_none_or(|due| due > tx.now) {
        set_alarm(tx, &case)?;
    }
    Ok(case)
}

/// Brings the case's place in lists up to date, and returns the state it was listed under.
fn refile(tx: &mut Tx, case: &Case) -> Result<State> {
    cases::file_under(tx.db, case, Place::of(case, tx.now))
}

fn set_alarm(tx: &mut Tx, case: &Case) -> Result<()> {
    jobs::set(tx.db, Job::Case(case.id), reminders::next_after(&reminders::of_case(case), tx.now))
}
