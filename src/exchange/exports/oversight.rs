//! The dashboard's tables.

use super::row;
use crate::{
    platform::{
        error::{Error, Result},
        fields::Fields,
    },
    rules::accounts::access::Permission,
    sheet::{Export, Sheet},
    storage::claims::queue::Order,
    workflow::{action::Tx, exceptional::oversight},
};

/// All of them, where the page shows the first few.
pub fn write_deadlines(tx: &mut Tx, name: &str, out: &mut Export) -> Result<()> {
    tx.actor.require(Permission::Oversee)?;
    let filter = if name == "deadlines-missed" { oversight::missed(tx.now) } else { oversight::coming(tx.now) };
    super::write_cases(tx, name, &filter, Order::Due, out)
}

pub fn sheet(tx: &mut Tx, name: &str, query: &Fields) -> Result<Sheet> {
    let period = oversight::period(tx, query.optional("from")?, query.optional("through")?)?;

    let mut dashboard = || oversight::dashboard(tx, &period);
    Ok(match name {
        "market-days" => {
            let rows = dashboard()?
                .days
                .into_iter()
                .map(|it| row![it.day, it.fip.map(|fip| fip.get()), it.cases, it.top_wafp]);
            Sheet::new(name, ["operating_day", "fip", "cases", "highest_wafp"], rows.collect())
        }
        "backlog" => {
            let rows = dashboard()?.backlog.into_iter().map(|it| row![it.age, it.with_qse, it.with_ercot]);
            Sheet::new(name, ["age", "with_qse", "with_ercot"], rows.collect())
        }
        "approval-rates" => {
            let rows = dashboard()?.qses.into_iter().map(|(qse, it)| {
                row![&*qse, it.open, it.approved, it.partly_approved, it.rejected, it.approval_rate()]
            });
            Sheet::new(
                name,
                ["qse", "open", "approved", "partly_approved", "rejected", "approval_percent"],
                rows.collect(),
            )
        }
        "cap-gaps" => {
            let rows = dashboard()?.gaps.into_iter().map(|it| row![it.case.0, &*it.qse, &*it.resource, it.day, it.gap]);
            Sheet::new(name, ["case", "qse", "resource", "operating_day", "gap"], rows.collect())
        }

        _ => return Err(Error::NotFound("list")),
    })
}
