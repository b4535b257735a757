//! What is done to a case and to no other claim, one file for each action.

pub mod bulk;
pub mod decide;
pub mod findings;
pub mod ledger;
pub mod monitor;
pub mod oversight;
pub mod recheck;
pub mod submit;
pub mod withdraw;

use crate::{
    platform::error::Result,
    rules::{
        exceptional::{
            case::{Case, CaseId, PriceChange},
            eligibility::PriceToBeat,
        },
        market::FuelIndex,
        rulebook::threshold,
    },
    storage::{
        claims::queue::{Cursor, Filter, Order},
        db::Page,
        exceptional::{cases, ledgers::Book},
        market::{fuel_prices, inputs},
        rulebook,
    },
    values::{Day, ResourceName},
    workflow::{
        action::Tx,
        caps::{feed, sight},
        claims,
    },
};

pub fn get(tx: &mut Tx, id: CaseId) -> Result<Case> {
    claims::get(tx, id.0)
}

pub fn list(tx: &mut Tx, filter: Filter, order: Order, after: Option<Cursor>, size: u16) -> Result<Page<Case>> {
    claims::queue::of_kind(tx, filter, order, after, size)
}

/// As the book's QSE may know it. `None` until there is a FIP.
pub fn price_to_beat(tx: &mut Tx, Book { qse, resource, day }: Book) -> Result<Option<PriceToBeat>> {
    let rulebook = tx.rulebook()?;
    let own =
        if rulebook.resource_index.on(day).value { inputs::resource_price_on(tx.db, resource, day)? } else { None };
    let Some(fip) = own.or(fuel_prices::applying(tx.db, FuelIndex::Fip, day)?) else { return Ok(None) };
    let by_rulebook = PriceToBeat::new(&rulebook, day, fip, sight::costs(tx.db, qse, resource, day)?.as_ref());
    let changes = rulebook::threshold_changes(tx.db)?;
    let threshold = threshold::in_force(&changes, &rulebook, day).map_or(by_rulebook.threshold, |change| change.value);
    Ok(Some(PriceToBeat { threshold, ..by_rulebook }))
}

/// The actor's own QSE's case for a Resource and day.
pub fn own(tx: &mut Tx, resource: &ResourceName, day: Day) -> Result<Option<Case>> {
    cases::find(tx.db, tx.actor.qse()?, resource, day)
}

/// Every change of price goes through here, so that the feed misses none.
fn change_prices(tx: &mut Tx, case: &Case, changes: &[PriceChange]) -> Result<()> {
    cases::add_price_changes(tx.db, case.id, changes)?;
    feed::note_case(tx, &case.qse, &case.resource, case.day)
}
