//! Revising a zonal Agreement's estimated fuel price, 6.8.3.3(3): the owner proposes, and ERCOT approves.

use super::{records::Entry, unit::Unit};
use crate::{
    platform::error::{Error, Result},
    rules::{
        accounts::access::{Permission, Role},
        mail::Topic,
        rmr::records::{PriceProposal, RevisedPrice},
    },
    storage,
    values::{Day, FuelPrice, Line, ResourceName},
    workflow::{
        action::{Effect, Tx, access, facts},
        mail::mailroom,
    },
};

fn require_zonal(unit: &Unit, day: Day) -> Result<()> {
    if unit.agreement_on(day)?.1.is_zonal() {
        return Ok(());
    }
    Err(Error::conflict("not_zonal", "Only a zonal Agreement has an estimated fuel price to revise."))
}

fn page(name: &ResourceName, day: Day) -> String {
    format!("/resources/{name}/rmr/{}", day.month())
}

pub fn propose(
    tx: &mut Tx,
    name: &ResourceName,
    day: Day,
    fuel_price: FuelPrice,
    reason: Line,
) -> Result<PriceProposal> {
    let qse = access::representative(tx, name, day)?.clone();
    require_zonal(&Unit::load(tx, name, Permission::Submit)?, day)?;
    let what = format!("a revised fuel price for {name} from {day}");
    let proposal = PriceProposal { qse, fuel_price, reason };
    if facts::put(tx, name, day, Some(&proposal), format!("Proposed {what}"))? != Effect::Unchanged {
        let news = format!("{} proposes {what}.", proposal.qse);
        mailroom::tell_role(tx, Role::Validator, Topic::Rmr, &news, &page(name, day))?;
    }
    Ok(proposal)
}

fn proposal(tx: &mut Tx, name: &ResourceName, day: Day) -> Result<Option<PriceProposal>> {
    let scope = tx.actor.scope()?;
    let standing = storage::market::facts::on::<PriceProposal>(tx.db, name, day)?;
    Ok(standing.filter(|it| scope.is_none_or(|own| *own == it.qse)))
}

/// A validator declines it, or its QSE withdraws it.
pub fn dismiss(tx: &mut Tx, name: &ResourceName, day: Day) -> Result<()> {
    let by_owner = tx.actor.may(Permission::Submit);
    Unit::load(tx, name, if by_owner { Permission::Submit } else { Permission::Validate })?;
    let PriceProposal { qse, .. } = proposal(tx, name, day)?.ok_or(Error::NotFound("proposed price"))?;
    let what = format!("the fuel price proposed for {name} from {day}");
    let summary = format!("{} {what}", if by_owner { tx.app.words("Withdrew", "Removed") } else { "Declined" });
    facts::put::<PriceProposal>(tx, name, day, None, summary)?;
    if by_owner {
        Ok(())
    } else {
        mailroom::tell_qse(tx, &qse, Topic::Rmr, &format!("{} declined {what}.", mailroom::ercot(tx)), &page(name, day))
    }
}

/// The approval names the price, so that what is approved is what the validator saw.
impl Entry for RevisedPrice {
    const NOUN: &str = "revised fuel price";
    const BY: Permission = Permission::Validate;

    fn checked(self, tx: &mut Tx, unit: &Unit, day: Day) -> Result<Self> {
        let name = &unit.name;
        require_zonal(unit, day)?;
        if proposal(tx, name, day)?.is_some_and(|it| it.fuel_price == self.fuel_price) {
            let summary = format!("Approved the fuel price proposed for {name} from {day}");
            facts::put::<PriceProposal>(tx, name, day, None, summary)?;
        } else if storage::market::facts::on(tx.db, name, day)? != Some(self) {
            return Err(Error::conflict("not_proposed", format!("The QSE has not proposed this price from {day}.")));
        }
        Ok(self)
    }
}
