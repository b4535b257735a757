//! The dashboard's tables.

use super::{STRETCH, cases, row};
use crate::{
    platform::{
        error::{Error, Result},
        fields::Fields,
    },
    rules::accounts::access::Permission,
    sheet::Sheet,
    storage::claims::queue::{Filter, Order},
    workflow::{
        action::{Tx, whole},
        exceptional::{self, oversight},
    },
};

/// All of them, where the page shows the first few.
fn deadlines(tx: &mut Tx, name: &str, filter: &Filter) -> Result<Sheet> {
    tx.actor.require(Permission::Oversee)?;
    let due = whole(|after| exceptional::list(tx, filter.clone(), Order::Due, after, STRETCH))?;
    Ok(Sheet { name: name.to_owned(), ..cases::summaries(&due, tx.now) })
}

pub fn sheet(tx: &mut Tx, name: &str, query: &Fields) -> Result<Sheet> {
    let period = oversight::period(tx, query.optional("from")?, query.optional("through")?)?;
    let now = tx.now;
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
        "deadlines-coming" => deadlines(tx, name, &oversight::coming(now))?,
        "deadlines-missed" => deadlines(tx, name, &oversight::missed(now))?,
        _ => return Err(Error::NotFound("list")),
    })
}
